// The rules of text/sentence_ends.py. The two that need a word's normal form are asked of it.
#pragma once

#include <map>

#include "../base/batch.h"

namespace bnner {

enum class MarkRole : uint8_t { WORD, END, CLOSER, QUOTE, PAUSE };

struct Mark {
    MarkRole role = MarkRole::WORD;
    uint32_t normal_form = 0;
};

class SentenceEnds {
  public:
    SentenceEnds(const std::map<uint32_t, Mark>& marks, size_t longest_aside, size_t most_trailing,
                 py::object dot_parts_sentences, py::object follows_quotation)
        : longest_aside_(longest_aside),
          most_trailing_(most_trailing),
          dot_parts_sentences_(std::move(dot_parts_sentences)),
          follows_quotation_(std::move(follows_quotation)) {
        for (const auto& [code, mark] : marks) {
            require(code <= 0x10FFFF, "a mark is no character");
            marks_.resize(code + 1);
            marks_[code] = mark;
        }
    }

    // Calls `on_sentence` with the range of each sentence among the tokens of one line.
    template <class OnSentence>
    void split(py::handle text, Span<Token> tokens, OnSentence on_sentence) const {
        const Line line{text, tokens};
        uint32_t start = 0;
        bool has_ended = false;
        for (uint32_t at = 0; at < tokens.size(); at++) {
            if (has_ended && !trails(line, at)) {
                on_sentence(Range{start, at});
                start = at;
                has_ended = false;
            }
            if (mark(line, at).role == MarkRole::END && is_end(line, at)) has_ended = true;
        }
        on_sentence(Range{start, uint32_t(tokens.size())});
    }

  private:
    struct Line {
        py::handle text;
        Span<Token> tokens;

        uint32_t code(size_t place) const { return PyUnicode_READ_CHAR(text.ptr(), place); }
        bool is(size_t at, uint32_t character) const {
            return tokens[at].codes.size() == 1 && code(tokens[at].codes.start) == character;
        }
        bool touches_previous(size_t at) const {
            return at && at < tokens.size() && tokens[at - 1].codes.end == tokens[at].codes.start;
        }
        py::object word(size_t at) const {
            return owned(PyUnicode_Substring(text.ptr(), tokens[at].codes.start, tokens[at].codes.end));
        }

        bool is_item_number(size_t at) const {
            const Range codes = tokens[at].codes;
            return codes.size() <= 2 && Py_UNICODE_ISDECIMAL(code(codes.start)) &&
                   Py_UNICODE_ISDECIMAL(code(codes.end - 1));
        }
    };

    Mark mark_of(uint32_t code) const { return code < marks_.size() ? marks_[code] : Mark{}; }

    Mark mark(const Line& line, size_t at) const {
        if (at >= line.tokens.size() || line.tokens[at].codes.size() != 1) return {};
        return mark_of(line.code(line.tokens[at].codes.start));
    }

    bool opens_word(const Line& line, size_t at) const {
        return line.touches_previous(at + 1) && mark(line, at + 1).role == MarkRole::WORD;
    }

    bool trails(const Line& line, size_t at) const {
        const MarkRole role = mark(line, at).role;
        if (role == MarkRole::QUOTE) return line.touches_previous(at) && !opens_word(line, at);
        return role != MarkRole::WORD;
    }

    bool is_end(const Line& line, size_t at) const {
        const bool is_dot = line.is(at, '.');
        if (at && (is_dot || at == 1) && line.is_item_number(at - 1)) return false;
        if (is_dot && opens_word(line, at))
            return at && dot_parts_sentences_(line.word(at - 1), line.word(at + 1)).cast<bool>();
        return mark(line, at + 1).role == MarkRole::WORD || !sentence_goes_on(line, at);
    }

    bool sentence_goes_on(const Line& line, size_t at) const {
        std::u32string marks(1, mark(line, at).normal_form);
        size_t after = at + 1;
        for (; trails(line, after) && after - at <= most_trailing_; after++) marks += mark(line, after).normal_form;
        if (after == line.tokens.size()) return false;
        const char32_t last = marks.back();
        if ((last == ')' || last == ']') && marks.find_first_not_of(U"?!") == marks.size() - 1)
            return is_in_aside(line, at);
        const size_t closer = marks.find_last_not_of(U",;");
        if (closer == marks.npos || (marks[closer] != '\'' && marks[closer] != '"')) return false;
        return last == ',' || last == ';' ||
               follows_quotation_(line.word(after), line.touches_previous(after)).cast<bool>();
    }

    bool is_in_aside(const Line& line, size_t at) const {
        for (size_t distance = 1; distance < longest_aside_ && distance <= at; distance++) {
            const size_t opening = at - distance;
            if (line.is(opening, '(') || line.is(opening, '[')) {
                return opening && mark_of(line.code(line.tokens[opening - 1].codes.end - 1)).role != MarkRole::END;
            }
        }
        return false;
    }

    std::vector<Mark> marks_;
    size_t longest_aside_, most_trailing_;
    py::object dot_parts_sentences_, follows_quotation_;
};

}  // namespace bnner
