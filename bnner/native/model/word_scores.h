// Most features depend on one word. Their weights are summed once for each word, into a row that has a part for
// every member of every stage, and every place in its window. A token's scores are then a few additions.
#pragma once

#include "../base/large_array.h"
#include "attributes.h"
#include "vector_weights.h"
#include "weights.h"

namespace bnner {

// Where a member's scores are in a word's row.
struct RowPart {
    size_t start, width;
    int reach;

    // For the token that has the word at `offset`.
    size_t place(int offset) const { return start + (offset + reach) * width; }
    size_t end() const { return place(reach + 1); }
};

class WordScores {
  public:
    WordScores(const std::vector<const StageWeights*>& members, const std::map<std::string, Attribute>& attributes,
               Text edge, size_t slots)
        : edge_slot_(int32_t(slots)),
          parts_(parts_of(members)),
          width_(width_of(members)),
          vector_weights_(width_),
          rows_((slots + 1) * width_) {
        for (const auto& [name, attribute] : attributes)
            features_.emplace(name, Feature{attribute, ValueNumbers(edge)});
        std::map<std::string, std::vector<ValueWeight>> weights;
        for (size_t member = 0; member < members.size(); member++) gather(*members[member], parts_[member], weights);
        float* edge_row = &rows_[slots * width_];
        std::fill_n(edge_row, width_, 0);
        for (auto& [name, feature] : features_) {
            feature.column = Column(weights[name], feature.numbers.size(), width_);
            feature.column.add_to(edge_row, ValueNumbers::EDGE, RowWidth<LANES>{width_});
        }
    }

    static size_t width_of(const std::vector<const StageWeights*>& members) {
        require(!members.empty(), "the model has no weights");
        return parts_of(members).back().end();
    }

    const RowPart& part(size_t member) const { return parts_.at(member); }
    int32_t edge_slot() const { return edge_slot_; }
    const float* row(int32_t slot) const { return &rows_[slot * width_]; }

    void prefetch(int32_t slot) const {
        for (size_t at = 0; at < width_; at += 16) __builtin_prefetch(row(slot) + at);
    }

    const ValueNumbers& numbers(const std::string& attribute) const { return features_.at(attribute).numbers; }

    // For features of several words: the attribute's value number in each slot, kept up from now on.
    const int32_t* values_by_slot(const std::string& attribute) {
        std::vector<int32_t>& values = features_.at(attribute).by_slot;
        values.resize(edge_slot_);
        return values.data();
    }

    // A new word misses the processor's cache in every table. Taken a table at a time, many words wait together.
    void learn(const std::vector<int32_t>& slots, const std::vector<Word>& words, const Analyser& analyser) {
        if (scratch_.size() < words.size()) scratch_.resize(words.size());
        std::vector<Text> values(words.size());
        std::vector<Values> columns;
        for (auto& [name, feature] : features_) {
            for (size_t at = 0; at < words.size(); at++)
                values[at] = feature.attribute(words[at], analyser, scratch_[at]);
            columns.push_back({feature.column, feature.numbers.of(values)});
            for (size_t at = 0; at < words.size(); at++) {
                feature.column.prefetch_entry(columns.back().numbers[at]);
                if (!feature.by_slot.empty()) feature.by_slot[slots[at]] = columns.back().numbers[at];
            }
        }
        with_width(width_, [&](auto width) { sum_rows(slots, words, columns, analyser, width); });
    }

  private:
    struct Feature {
        Attribute attribute;
        ValueNumbers numbers;
        Column column{};
        std::vector<int32_t> by_slot{};
    };

    // Of one attribute, for each of the words that are being learned.
    struct Values {
        const Column& column;
        std::vector<int32_t> numbers;
    };

    template <class Width>
    void sum_rows(const std::vector<int32_t>& slots, const std::vector<Word>& words, const std::vector<Values>& columns,
                  const Analyser& analyser, Width width) {
        for (size_t at = 0; at < words.size(); at++) {
            if (at + 1 < words.size()) {
                prefetch(slots[at + 1]);
                for (const Values& each : columns) each.column.prefetch_cells(each.numbers[at + 1]);
            }
            float *own = &rows_[slots[at] * width_], vector[DIMENSIONS];
            if (analyser.vector_of(words[at], vector)) {
                vector_weights_.set_product(own, vector, width);
            } else {
                std::fill_n(own, width_, 0);
            }
            for (const Values& each : columns) each.column.add_to(own, each.numbers[at], width);
        }
    }

    static std::vector<RowPart> parts_of(const std::vector<const StageWeights*>& members) {
        std::vector<RowPart> parts;
        for (const StageWeights* member : members) {
            int reach = 0;
            for (const TemplateWeights& each : member->templates) {
                if (each.is_of_one_word()) reach = std::max(reach, std::abs(each.parts[0].offset));
            }
            parts.push_back({parts.empty() ? 0 : parts.back().end(), row_width(member->labels()), reach});
        }
        return parts;
    }

    void gather(const StageWeights& member, const RowPart& part,
                std::map<std::string, std::vector<ValueWeight>>& weights) {
        std::map<std::string, std::vector<int32_t>> numbers;
        for (const auto& [name, values] : member.values) {
            if (features_.count(name)) numbers[name] = features_.at(name).numbers.add(values);
        }
        for (const TemplateWeights& each : member.templates) {
            if (!each.is_of_one_word()) continue;
            const auto& [name, offset] = each.parts[0];
            const std::vector<int32_t>& number_of = numbers[name];
            std::vector<ValueWeight>& own = weights[name];
            for (size_t at = 0; at < each.size(); at++) {
                const Cell cell{uint32_t(part.place(offset) + each.label(at)), each.weights.data()[at]};
                if (each.is_of_vector) {
                    vector_weights_.add(each.value(at, 0), cell);
                } else {
                    own.push_back({number_of.at(each.value(at, 0)), cell});
                }
            }
        }
    }

    int32_t edge_slot_;
    std::vector<RowPart> parts_;
    size_t width_;
    std::map<std::string, Feature> features_;
    VectorWeights vector_weights_;
    LargeArray<float> rows_;
    std::vector<std::string> scratch_;
};

}  // namespace bnner
