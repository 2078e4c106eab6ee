// Most features depend on one word. Their weights are summed once for each word, into a row that has a part for
// every stage and every place in its window. A token's scores are then a few additions.
#pragma once

#include <cstring>

#include "../base/large_array.h"
#include "attributes.h"
#include "lanes.h"
#include "weights.h"

namespace bnner {

// Where a stage's scores are in a word's row.
struct RowPart {
    size_t start, width;
    int reach;

    // For the token that has the word at `offset`.
    size_t place(int offset) const { return start + (offset + reach) * width; }
};

class WordScores {
  public:
    WordScores(const std::vector<StageWeights>& stages, const std::map<std::string, Attribute>& attributes, Text edge,
               size_t slots)
        : edge_slot_(int32_t(slots)) {
        for (const StageWeights& stage : stages) add_part(stage);
        for (const auto& [name, attribute] : attributes) columns_.emplace(name, Column{attribute, ValueNumbers(edge)});
        dense_.resize(rounded_up(width_, CHUNK) / CHUNK);
        std::map<std::string, std::vector<Weight>> weights;
        for (size_t stage = 0; stage < stages.size(); stage++) gather(stages[stage], parts_[stage], weights);
        rows_ = LargeArray<float>((slots + 1) * width_);
        float* edge_row = &rows_[slots * width_];
        std::fill_n(edge_row, width_, 0);
        for (auto& [name, column] : columns_) {
            column.index(weights[name]);
            column.add_to(edge_row, ValueNumbers::EDGE);
        }
    }

    const RowPart& part(size_t stage) const { return parts_.at(stage); }
    int32_t edge_slot() const { return edge_slot_; }
    const float* row(int32_t slot) const { return &rows_[slot * width_]; }

    void prefetch(int32_t slot) const {
        for (size_t at = 0; at < width_; at += 16) __builtin_prefetch(row(slot) + at);
    }

    const ValueNumbers& numbers(const std::string& attribute) const { return columns_.at(attribute).numbers; }

    // For features of several words: the attribute's value number in each slot, kept up from now on.
    const int32_t* values_by_slot(const std::string& attribute) {
        std::vector<int32_t>& values = columns_.at(attribute).by_slot;
        values.resize(edge_slot_);
        return values.data();
    }

    // A new word misses the processor's cache in every table. Taken a table at a time, many words wait together.
    void learn(const std::vector<int32_t>& slots, const std::vector<Word>& words, const Analyser& analyser) {
        for (auto& [name, column] : columns_) {
            column.fresh.resize(words.size());
            for (size_t at = 0; at < words.size(); at++) {
                column.fresh[at] = column.numbers.of(column.attribute(words[at], analyser, scratch_));
                __builtin_prefetch(&column.bounds[column.fresh[at]]);
                if (!column.by_slot.empty()) column.by_slot[slots[at]] = column.fresh[at];
            }
        }
        for (size_t at = 0; at < words.size(); at++) {
            if (at + 1 < words.size()) {
                prefetch(slots[at + 1]);
                for (auto& [name, column] : columns_) column.prefetch(column.fresh[at + 1]);
            }
            float *own = &rows_[slots[at] * width_], vector[DIMENSIONS];
            if (analyser.vector_of(words[at], vector)) {
                set_product(own, vector);
            } else {
                std::fill_n(own, width_, 0);
            }
            for (auto& [name, column] : columns_) column.add_to(own, column.fresh[at]);
        }
    }

  private:
    static constexpr size_t CHUNK = 8 * LANES;

    struct Cell {
        uint32_t place;
        float weight;
    };

    struct Weight {
        int32_t value;
        Cell cell;
    };

    // One attribute's weights, by value.
    struct Column {
        Attribute attribute;
        ValueNumbers numbers;
        std::vector<uint32_t> bounds{};
        std::vector<Cell> cells{};
        std::vector<int32_t> by_slot{};
        std::vector<int32_t> fresh{};  // Of the words that are being learned.

        void prefetch(int32_t value) const { __builtin_prefetch(cells.data() + bounds[value]); }

        void index(const std::vector<Weight>& weights) {
            bounds.assign(numbers.size() + 1, 0);
            for (const Weight& each : weights) bounds[each.value]++;
            for (size_t value = 1; value < bounds.size(); value++) bounds[value] += bounds[value - 1];
            cells.resize(weights.size());
            for (auto each = weights.rbegin(); each != weights.rend(); ++each)
                cells[--bounds[each->value]] = each->cell;
        }

        void add_to(float* row, int32_t value) const {
            for (uint32_t at = bounds[value], end = bounds[value + 1]; at < end; at++)
                row[cells[at].place] += cells[at].weight;
        }
    };

    // The vector's weights for CHUNK places of the row. Far places use only its first dimensions.
    struct DenseChunk {
        size_t dimensions = 0;
        float weights[DIMENSIONS][CHUNK] = {};
    };

    void add_part(const StageWeights& stage) {
        int reach = 0;
        for (const TemplateWeights& each : stage.templates) {
            if (each.is_of_one_word()) reach = std::max(reach, std::abs(each.parts[0].offset));
        }
        parts_.push_back({width_, row_width(stage.labels()), reach});
        width_ = parts_.back().place(reach + 1);
    }

    void gather(const StageWeights& stage, const RowPart& part, std::map<std::string, std::vector<Weight>>& weights) {
        std::map<std::string, std::vector<int32_t>> numbers;
        for (const auto& [name, values] : stage.values) {
            if (columns_.count(name)) numbers[name] = columns_.at(name).numbers.add(values);
        }
        for (const TemplateWeights& each : stage.templates) {
            if (!each.is_of_one_word()) continue;
            const auto& [name, offset] = each.parts[0];
            const std::vector<int32_t>& number_of = numbers[name];
            std::vector<Weight>& own = weights[name];
            for (size_t at = 0; at < each.size(); at++) {
                const Cell cell{uint32_t(part.place(offset) + each.label(at)), each.weights.data()[at]};
                if (each.is_of_vector) {
                    add_dense(each.value(at, 0), cell);
                } else {
                    own.push_back({number_of.at(each.value(at, 0)), cell});
                }
            }
        }
    }

    void add_dense(size_t dimension, Cell cell) {
        require(dimension < DIMENSIONS, "a weight has no dimension");
        DenseChunk& chunk = dense_[cell.place / CHUNK];
        chunk.dimensions = std::max(chunk.dimensions, dimension + 1);
        chunk.weights[dimension][cell.place % CHUNK] += cell.weight;
    }

    // The costliest step for a new word. Wider registers make the same sums in the same order.
    void set_product(float* row, const float* vector) const {
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx2")) return set_product_with_avx2(row, vector);
#endif
        set_product_in<Lanes>(row, vector);
    }

#ifdef __x86_64__
    [[gnu::target("avx2")]] void set_product_with_avx2(float* row, const float* vector) const {
        typedef float WideLanes __attribute__((vector_size(32)));
        set_product_in<WideLanes>(row, vector);
    }
#endif

    template <class Register>
    [[gnu::always_inline]] void set_product_in(float* row, const float* vector) const {
        constexpr size_t WIDTH = sizeof(Register) / sizeof(float);
        for (size_t start = 0; start < width_; start += CHUNK) {
            const DenseChunk& chunk = dense_[start / CHUNK];
            Register sums[CHUNK / WIDTH] = {};
            for (size_t dimension = 0; dimension < chunk.dimensions; dimension++) {
                for (size_t at = 0; at < CHUNK / WIDTH; at++) {
                    Register weights;
                    std::memcpy(&weights, chunk.weights[dimension] + at * WIDTH, sizeof weights);
                    sums[at] += vector[dimension] * weights;
                }
            }
            std::memcpy(row + start, sums, std::min(CHUNK, width_ - start) * sizeof(float));
        }
    }

    int32_t edge_slot_;
    size_t width_ = 0;
    std::vector<RowPart> parts_;
    std::map<std::string, Column> columns_;
    std::vector<DenseChunk> dense_;
    LargeArray<float> rows_;
    std::string scratch_;
};

}  // namespace bnner
