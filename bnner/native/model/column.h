// The weights of one attribute's values, as places in a word's row of scores.
#pragma once

#include <vector>

#include "lanes.h"

namespace bnner {

struct Cell {
    uint32_t place;
    float weight;
};

struct ValueWeight {
    int32_t value;
    Cell cell;
};

class Column {
  public:
    Column() = default;

    Column(const std::vector<ValueWeight>& weights, size_t values, size_t width) : entries_(values + 1) {
        std::vector<uint32_t> counts(values);
        for (const ValueWeight& each : weights) counts[each.value]++;
        for (size_t value = 0; value < values; value++) {
            const bool is_full = counts[value] * CELLS_PER_ADDITION >= width;
            if (is_full) {
                entries_[value].full_row = int32_t(full_rows_.size() / width);
                full_rows_.resize(full_rows_.size() + width);
            }
            entries_[value + 1].first_cell = entries_[value].first_cell + (is_full ? 0 : counts[value]);
        }
        cells_.resize(entries_[values].first_cell);
        for (const auto& [value, cell] : weights) {
            if (const int32_t row = entries_[value].full_row; row != NO_ROW) {
                full_rows_[row * width + cell.place] += cell.weight;
            } else {
                cells_[entries_[value + 1].first_cell - counts[value]--] = cell;
            }
        }
    }

    void prefetch_entry(int32_t value) const { __builtin_prefetch(&entries_[value]); }
    void prefetch_cells(int32_t value) const { __builtin_prefetch(cells_.data() + entries_[value].first_cell); }

    template <class Width>
    void add_to(float* row, int32_t value, Width width) const {
        const Entry entry = entries_[value];
        if (entry.full_row != NO_ROW) return add_row(row, &full_rows_[entry.full_row * width], width);
        for (uint32_t at = entry.first_cell, end = entries_[value + 1].first_cell; at < end; at++)
            row[cells_[at].place] += cells_[at].weight;
    }

  private:
    static constexpr int32_t NO_ROW = -1;
    static constexpr size_t CELLS_PER_ADDITION = 6;

    // A common value has so many weights that a whole row is quicker to add than its cells.
    struct Entry {
        uint32_t first_cell = 0;
        int32_t full_row = NO_ROW;
    };

    std::vector<Entry> entries_;
    std::vector<Cell> cells_;
    Rows full_rows_;
};

}  // namespace bnner
