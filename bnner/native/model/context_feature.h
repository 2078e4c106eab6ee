// The weights of a template that no single word decides: a POS or WIKI tag, or several words together.
#pragma once

#include <unordered_map>

#include "../base/batch.h"
#include "word_scores.h"

namespace bnner {

// The names of the values that `Token::pos` and `Token::wiki` stand for, and of the value beyond a sentence's ends.
struct TagNames {
    std::vector<std::string> pos, wiki;
    std::string edge;
};

class ContextFeature {
  public:
    ContextFeature(const TemplateWeights& weights, const StageWeights& stage, WordScores& words, const TagNames& tags)
        : width_(row_width(stage.labels())), rows_(width_) {
        std::vector<std::vector<int32_t>> numbers;
        for (const TemplatePart& part : weights.parts)
            numbers.push_back(add_part(part, stage.values.at(part.attribute), words, tags));
        if (keys_ <= MOST_LISTED_KEYS) row_of_key_.resize(keys_);
        for (size_t at = 0; at < weights.size(); at++) {
            uint64_t key = 0;
            for (size_t part = 0; part < parts_.size(); part++)
                key += numbers[part].at(weights.value(at, part)) * parts_[part].stride;
            uint32_t& row = row_of_key_.empty() ? hashed_rows_[key] : row_of_key_[key];
            if (!row) {
                row = uint32_t(rows_.size() / width_);
                rows_.resize(rows_.size() + width_);
            }
            rows_[row * width_ + weights.label(at)] += weights.weights.data()[at];
        }
    }

    template <class Width>
    void add_to(float* scores, Span<Token> sentence, Width width) const {
        for (size_t token = 0; token < sentence.size(); token++) {
            uint64_t key = 0;
            for (const Part& part : parts_) {
                const size_t near = token + part.offset;  // Before the start, this wraps round.
                key += (near < sentence.size() ? part.value_at(sentence[near]) : ValueNumbers::EDGE) * part.stride;
            }
            add_row(scores + token * width, &rows_[row_of(key) * width], width);
        }
    }

  private:
    static constexpr uint64_t MOST_LISTED_KEYS = 1 << 16;

    struct Part {
        int offset;
        uint64_t stride;
        const int32_t* by_slot = nullptr;  // For a word's attribute; else the next two are for a tag.
        int32_t Token::* tag = nullptr;
        std::vector<int32_t> by_tag{};  // From NONE on.

        int32_t value_at(const Token& token) const { return by_slot ? by_slot[token.slot] : by_tag[token.*tag - NONE]; }
    };

    // Returns the number of each of the stage's values.
    std::vector<int32_t> add_part(const TemplatePart& named, const py::list& values, WordScores& words,
                                  const TagNames& tags) {
        Part& part = parts_.emplace_back(Part{named.offset, keys_});
        const bool is_pos = named.attribute == "pos", is_tag = is_pos || named.attribute == "wiki";
        ValueNumbers tag_numbers(tags.edge);
        if (is_tag) {
            tag_numbers.add(values);
            part.tag = is_pos ? &Token::pos : &Token::wiki;
            part.by_tag.push_back(ValueNumbers::UNKNOWN);
            for (const std::string& name : is_pos ? tags.pos : tags.wiki) part.by_tag.push_back(tag_numbers.of(name));
        } else {
            part.by_slot = words.values_by_slot(named.attribute);
        }
        const ValueNumbers& numbers = is_tag ? tag_numbers : words.numbers(named.attribute);
        require(!__builtin_mul_overflow(keys_, numbers.size(), &keys_), "a template has too many parts");
        std::vector<int32_t> own;
        for (py::handle value : values) own.push_back(numbers.of(utf8_of(value)));
        return own;
    }

    // Row 0 is all zeros.
    size_t row_of(uint64_t key) const {
        if (!row_of_key_.empty()) return row_of_key_[key];
        const auto found = hashed_rows_.find(key);
        return found == hashed_rows_.end() ? 0 : found->second;
    }

    size_t width_;
    uint64_t keys_ = 1;  // How many there can be.
    std::vector<Part> parts_;
    Rows rows_;
    std::vector<uint32_t> row_of_key_;
    std::unordered_map<uint64_t, uint32_t> hashed_rows_;
};

}  // namespace bnner
