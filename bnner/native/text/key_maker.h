// The keys of text/normaliser.py. Most tokens can be converted a letter at a time, and the rest are asked of it.
#pragma once

#include <map>

#include "../base/python.h"

namespace bnner {

class KeyMaker {
  public:
    // A token is asked of `keys` if it has a character that is not in `letters`, or one of the `special_pairs`.
    KeyMaker(const std::map<uint32_t, std::string>& letters,
             const std::vector<std::pair<uint32_t, uint32_t>>& special_pairs, py::object keys)
        : keys_(std::move(keys)) {
        for (const auto& [code, key] : letters) {
            require(code <= 0x10FFFF, "a letter is no character");
            numbers_.resize(code + 1, NO_LETTER);
            numbers_[code] = uint32_t(letter_keys_.size());
            letter_keys_.push_back(key);
        }
        is_special_.resize(letter_keys_.size() * letter_keys_.size());
        for (const auto& [first, second] : special_pairs) is_special_[pair(number_of(first), number_of(second))] = true;
    }

    std::vector<std::string> keys_of(const std::vector<Text>& tokens) const {
        std::vector<std::string> keys(tokens.size());
        std::vector<size_t> asked;
        py::list questions;
        for (size_t at = 0; at < tokens.size(); at++) {
            if (convert(tokens[at], keys[at])) continue;
            asked.push_back(at);
            questions.append(to_python(tokens[at]));
        }
        if (asked.empty()) return keys;
        const py::list answers = keys_(questions);
        require(answers.size() == asked.size(), "a token holds a line break");
        for (size_t at = 0; at < asked.size(); at++) keys[asked[at]] = utf8_of(answers[at]);
        return keys;
    }

  private:
    static constexpr uint32_t NO_LETTER = 0;

    uint32_t number_of(uint32_t code) const { return code < numbers_.size() ? numbers_[code] : NO_LETTER; }
    size_t pair(uint32_t first, uint32_t second) const { return first * letter_keys_.size() + second; }

    bool convert(Text token, std::string& key) const {
        key.reserve(token.size());
        uint32_t previous = NO_LETTER;
        for (size_t at = 0; at < token.size();) {
            const uint32_t letter = number_of(take_code(token, at));
            if (letter == NO_LETTER || is_special_[pair(previous, letter)]) return false;
            for (const char byte : letter_keys_[letter]) key += byte;
            previous = letter;
        }
        return true;
    }

    py::object keys_;
    std::vector<uint32_t> numbers_;  // By code point.
    std::vector<std::string> letter_keys_{""};
    std::vector<bool> is_special_;
};

}  // namespace bnner
