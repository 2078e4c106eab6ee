// The common attributes of model/attributes.py. Any other is asked of that module.
#pragma once

#include <functional>

#include "analyser.h"

namespace bnner {

// Gives a word's value, or no text if it has none. The value may be made in `scratch`.
using Attribute = std::function<Text(const Word& word, const Analyser& analyser, std::string& scratch)>;

inline Text shape_of(Text key, std::string& shape) {
    constexpr size_t MOST_DIGITS = 5;
    shape.clear();
    char previous = 0;
    size_t run = 0;
    for (size_t at = 0; at < key.size();) {
        const size_t start = at;
        const uint32_t code = take_code(key, at);
        const char kind = code >= 'a' && code <= 'z'       ? 'a'
                          : code >= 0x600 && code <= 0xDFF ? 'x'
                          : code == '0'                    ? '0'
                                                           : 0;
        run = kind == previous ? run + 1 : 1;
        previous = kind;
        if (!kind) shape += key.substr(start, at - start);
        if (kind && run <= (kind == '0' ? MOST_DIGITS : 1)) shape += kind;
    }
    return shape;
}

inline Text ending_of(const Word& word) {
    if (word.key.substr(0, word.stem.size()) != word.stem) return "~";
    return word.key.size() == word.stem.size() ? "=" : word.key.substr(word.stem.size());
}

// Half the binary logarithm, rounded down.
inline int rarity_of(int32_t frequency) { return (63 - __builtin_clzll(uint64_t(uint32_t(frequency)) + 1)) / 2; }

// One that needs no table. It is empty if the name is not known here.
inline Attribute computed_attribute(const std::string& name, size_t size) {
    constexpr size_t LONG_WORD = 10;
    using Scratch = std::string&;
    if (name == "bias") return [](const Word&, const Analyser&, Scratch) { return Text("1"); };
    if (name == "word") return [](const Word& word, const Analyser&, Scratch) { return word.key; };
    if (name == "stem") return [](const Word& word, const Analyser&, Scratch) { return word.stem; };
    if (name == "ending") return [](const Word& word, const Analyser&, Scratch) { return ending_of(word); };
    if (name == "prefix")
        return [size](const Word& word, const Analyser&, Scratch) { return first_codes(word.key, size); };
    if (name == "suffix")
        return [size](const Word& word, const Analyser&, Scratch) { return last_codes(word.key, size); };
    if (name == "shape")
        return [](const Word& word, const Analyser&, Scratch scratch) { return shape_of(word.key, scratch); };
    if (name == "length") {
        return [=](const Word& word, const Analyser&, Scratch scratch) {
            return Text(scratch = std::to_string(std::min(count_codes(word.key), size_t{LONG_WORD})));
        };
    }
    if (name == "rarity") {
        return [](const Word& word, const Analyser& analyser, Scratch scratch) {
            return Text(scratch = std::to_string(rarity_of(analyser.frequency(word))));
        };
    }
    return {};
}

// A column of the vocabulary, such as the word's class or cluster.
inline Attribute column_attribute(const Array<int32_t>& column, const py::list& values) {
    return [column, table = StringTable(values)](const Word& word, const Analyser&, std::string&) {
        const size_t value = word.row != NONE && word.row < column.size() ? column.data()[word.row] : NONE;
        return value < table.size() ? table[value] : Text();
    };
}

// What a list gives for the word, or else for its stem.
inline Attribute listed_attribute(const py::dict& listed) {
    return [words = StringTable(py::list(listed.attr("keys")())),
            values = StringTable(py::list(listed.attr("values")()))](const Word& word, const Analyser&, std::string&) {
        const size_t number = word.number_in(words);
        return number < values.size() ? values[number] : Text();
    };
}

inline Attribute asked_attribute(const py::object& value_of_key) {
    return [value_of_key](const Word& word, const Analyser&, std::string& scratch) {
        return Text(scratch = utf8_of(value_of_key(to_python(word.key))));
    };
}

}  // namespace bnner
