// Finds the tokens of text/tokeniser.py. Plain words and marks are decided here, and the rest by its pattern.
#pragma once

#include "../base/batch.h"

namespace bnner {

// What a character allows the scanner to decide. The tokeniser sets these.
enum Trait : uint8_t {
    SPACE = 1,
    BREAKS_LINE = 2,
    STARTS_WORD = 4,
    CONTINUES_WORD = 8,
    DIGIT = 16,
    STANDS_ALONE = 32,     // A token that starts with it ends with it.
    ENDS_PLAIN_WORD = 64,  // One that does not start like an address or end in a digit.
    ENDS_ANY_WORD = 128,
};

class Scanner {
  public:
    Scanner(std::string traits, py::object match, size_t longest_word)
        : traits_(std::move(traits)), match_(std::move(match)), longest_word_(longest_word) {}

    // Adds the text and its tokens to the batch, and calls `on_line` with each line's range of tokens.
    template <class OnLine>
    void scan(py::handle text, Batch& batch, OnLine on_line) const {
        with_codes(text, [&](const auto* codes, size_t size) {
            char* out = batch.room_for_codes(size);
            const char* origin = batch.utf8.text().data();
            auto line_start = uint32_t(batch.tokens.size());
            const auto end_line = [&] {
                const auto line_end = uint32_t(batch.tokens.size());
                if (line_start < line_end) on_line(Range{line_start, line_end});
                line_start = line_end;
            };
            for (size_t at = 0; at < size;) {
                const uint8_t traits = traits_of(codes[at]);
                const size_t end = traits & SPACE ? at : token_end(text, codes, at, size);
                if (end == at) {
                    out = put_code(out, codes[at++]);
                    if (traits & BREAKS_LINE) end_line();
                    continue;
                }
                Token& token = batch.tokens.emplace_back();
                token.codes = {uint32_t(at), uint32_t(end)};
                token.bytes.start = uint32_t(out - origin);
                while (at < end) out = put_code(out, codes[at++]);
                token.bytes.end = uint32_t(out - origin);
            }
            batch.utf8.end_at(out);
            end_line();
        });
    }

  private:
    uint8_t traits_of(uint32_t code) const { return code < traits_.size() ? traits_[code] : 0; }

    // `start` itself if no token starts there.
    template <class Code>
    size_t token_end(py::handle text, const Code* codes, size_t start, size_t size) const {
        const uint8_t first = traits_of(codes[start]);
        size_t end = start + 1;
        if (first & STANDS_ALONE) return end;
        if (codes[start] == '.' && (end == size || codes[end] != '.')) return end;
        if (first & STARTS_WORD) {
            const size_t limit = std::min(size, start + longest_word_);
            while (end < limit && traits_of(codes[end]) & CONTINUES_WORD) end++;
            const bool is_plain = codes[start] >= 0x80 && !(traits_of(codes[end - 1]) & DIGIT);
            if (end == size || traits_of(codes[end]) & (is_plain ? ENDS_PLAIN_WORD : ENDS_ANY_WORD)) return end;
        }
        return matched_end(text, start, size);
    }

    size_t matched_end(py::handle text, size_t start, size_t size) const {
        const py::object found = match_(text, start);
        if (found.is_none()) return start;
        const auto end = found.attr(end_name_)().cast<size_t>();
        require(start < end && end <= size, "the pattern matched no text");
        return end;
    }

    std::string traits_;
    py::object match_;
    py::str end_name_{"end"};
    size_t longest_word_;
};

}  // namespace bnner
