// Marks the stretches of a sentence that may hold a quantity, so that Python need not read the rest of it.
// They are kept short, since the reading of each is cached.
#pragma once

#include "../base/batch.h"
#include "../model/analyser.h"

namespace bnner {

class Spotter {
  public:
    // `use_of` is asked only about a key that is one of `words` with any ending, or starts with one of `numerals`.
    Spotter(const py::list& words, Endings endings, const py::list& numerals, py::object use_of)
        : words_(words), numerals_(numerals), endings_(std::move(endings)), use_of_(std::move(use_of)) {
        for (size_t number = 0; number < numerals_.size(); number++) {
            for (size_t size = 1; size <= count_codes(numerals_[number]); size++)
                beginnings_.find_or_add(first_codes(numerals_[number], size));
        }
    }

    void make_room(size_t slots) { uses_.resize(slots); }

    void learn(int32_t slot, const Word& word) {
        const Text key = word.key;
        const bool is_asked = words_.has(key) || endings_.stem_in(words_, key) != NONE || starts_with_numeral(key);
        uses_[slot] = is_asked ? Use(use_of_(to_python(key)).cast<uint8_t>()) : OTHER;
    }

    void mark(Sentence& sentence, Span<Token> tokens) const {
        const auto use = [&](uint32_t at) { return uses_[tokens[at].slot]; };
        const auto touches_previous = [&](uint32_t at) {
            return at > 0 && tokens[at - 1].codes.end == tokens[at].codes.start;
        };
        for (uint32_t at = 0; at < tokens.size(); at++) {
            if (use(at) != ANCHOR) continue;
            Range stretch{at, at};
            while (stretch.start > 0 && use(stretch.start - 1) == LEADER) stretch.start--;
            // A hyphen is a minus sign, unless it touches a word: `Dhaka-8` is a name.
            if (touches_previous(stretch.start) && use(stretch.start - 1) != OTHER)
                stretch.start -= touches_previous(stretch.start - 1) ? 2 : 1;
            for (; at < tokens.size() && use(at) != OTHER; at++) {
                if (use(at) != LINK) stretch.end = at + 1;
            }
            sentence.stretches.push_back(stretch);
        }
    }

  private:
    enum Use : uint8_t { OTHER, LINK, FOLLOWER, LEADER, ANCHOR };  // As in quantities/words.py.

    bool starts_with_numeral(Text key) const {
        for (size_t at = 0; at < key.size();) {
            take_code(key, at);
            if (!beginnings_.has(key.substr(0, at))) return false;
            if (numerals_.has(key.substr(0, at))) return true;
        }
        return false;
    }

    StringTable words_, numerals_;
    StringTable beginnings_;  // Of the numerals.
    Endings endings_;
    py::object use_of_;
    std::vector<Use> uses_;
};

}  // namespace bnner
