// What the vocabulary says of a word, as in model/analyser.py.
#pragma once

#include "../text/endings.h"

namespace bnner {

constexpr size_t DIMENSIONS = 96;

struct Word {
    Text key, stem;
    int32_t own_row;  // In the vocabulary.
    int32_t row;      // Its own, or else that of its longest seen stem.

    // Of the word, or else of its stem.
    int32_t number_in(const StringTable& table) const {
        const int32_t own = table.find(key);
        return own != NONE || stem == key ? own : table.find(stem);
    }
};

class Analyser {
  public:
    // `codes` and `centres` are empty where there are no vectors.
    Analyser(const py::list& words, Array<int32_t> frequency, Array<int32_t> roots, Array<uint8_t> codes,
             Array<float> centres, Endings noun_endings, Endings guessed_endings)
        : words_(words),
          frequency_(std::move(frequency)),
          roots_(std::move(roots)),
          codes_(std::move(codes)),
          centres_(std::move(centres)),
          noun_endings_(std::move(noun_endings)),
          guessed_endings_(std::move(guessed_endings)) {
        require(size_t(frequency_.size()) == size() && size_t(roots_.size()) == size(),
                "the vocabulary's columns differ in length");
        require(all_below(roots_, size()), "a root is not in the vocabulary");
        if (!codes_.size()) return;
        require(centres_.ndim() == 3 && centres_.shape(0) * centres_.shape(2) == DIMENSIONS &&
                    size_t(codes_.size()) == size() * centres_.shape(0) && all_below(codes_, centres_.shape(1)),
                "the vectors do not fit the vocabulary");
    }

    size_t size() const { return words_.size(); }
    int32_t frequency(const Word& word) const { return word.own_row == NONE ? 0 : frequency_.data()[word.own_row]; }

    int32_t count_of(Text key) const { return frequency({key, key, words_.find(key), NONE}); }

    std::vector<Word> analyse(const std::vector<Text>& keys) const {
        const std::vector<int32_t> own_rows = words_.find_all(keys);
        std::vector<Word> words;
        words.reserve(keys.size());
        for (size_t at = 0; at < keys.size(); at++) {
            const int32_t row = own_rows[at] != NONE ? own_rows[at] : noun_endings_.stem_in(words_, keys[at]);
            words.push_back({keys[at], keys[at], own_rows[at], row});
            if (row == NONE) continue;
            __builtin_prefetch(roots_.data() + row);
            if (codes_.size()) __builtin_prefetch(codes_.data() + row * centres_.shape(0));
        }
        for (Word& word : words) word.stem = stem_of(word);
        return words;
    }

    // Writes its DIMENSIONS numbers, if the word has a vector.
    bool vector_of(const Word& word, float* vector) const {
        if (word.row == NONE || !codes_.size()) return false;
        const size_t groups = centres_.shape(0), choices = centres_.shape(1), width = centres_.shape(2);
        const uint8_t* codes = codes_.data() + word.row * groups;
        for (size_t group = 0; group < groups; group++) {
            const float* centre = centres_.data() + (group * choices + codes[group]) * width;
            for (size_t at = 0; at < width; at++) *vector++ = centre[at];
        }
        return true;
    }

  private:
    Text stem_of(const Word& word) const {
        if (word.row != NONE) return words_[roots_.data()[word.row]];
        Text shortest = word.key;
        if (size()) return shortest;
        guessed_endings_.find_stem(word.key, [&](Text stem) {
            shortest = stem;
            return false;
        });
        return shortest;
    }

    template <class Number>
    static bool all_below(const Array<Number>& numbers, size_t limit) {
        return std::all_of(numbers.data(), numbers.data() + numbers.size(),
                           [=](Number each) { return size_t(each) < limit; });
    }

    StringTable words_;
    Array<int32_t> frequency_, roots_;
    Array<uint8_t> codes_;
    Array<float> centres_;
    Endings noun_endings_, guessed_endings_;
};

}  // namespace bnner
