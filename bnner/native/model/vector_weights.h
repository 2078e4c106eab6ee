// The weights of a word vector's dimensions, as places in a word's row of scores.
#pragma once

#include "analyser.h"
#include "column.h"

namespace bnner {

class VectorWeights {
  public:
    explicit VectorWeights(size_t width) : chunks_(rounded_up(width, CHUNK) / CHUNK) {}

    void add(size_t dimension, Cell cell) {
        require(dimension < DIMENSIONS, "a weight has no dimension");
        Chunk& chunk = chunks_[cell.place / CHUNK];
        chunk.dimensions = std::max(chunk.dimensions, dimension + 1);
        chunk.weights[dimension][cell.place % CHUNK] += cell.weight;
    }

    template <class Width>
    void set_product(float* row, const float* vector, Width width) const {
        for (size_t start = 0; start < width; start += CHUNK) {
            const Chunk& chunk = chunks_[start / CHUNK];
            typename Width::Wide sums[CHUNK / Width::STEP] = {};
            for (size_t dimension = 0; dimension < chunk.dimensions; dimension++) {
                for (size_t at = 0; at < CHUNK; at += width.STEP)
                    sums[at / width.STEP] += vector[dimension] * width.at(chunk.weights[dimension] + at);
            }
            for (size_t at = 0; at < CHUNK && start + at < width; at += width.STEP)
                width.at(row + start + at) = sums[at / width.STEP];
        }
    }

  private:
    static constexpr size_t CHUNK = 32;

    // For CHUNK places of the row. Far places use only the first dimensions.
    struct Chunk {
        alignas(ROW_ALIGNMENT) float weights[DIMENSIONS][CHUNK] = {};
        size_t dimensions = 0;
    };

    std::vector<Chunk> chunks_;
};

}  // namespace bnner
