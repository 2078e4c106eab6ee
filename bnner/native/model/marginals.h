// The probability of each label at each token of one sentence, by the forward-backward algorithm.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "lanes.h"

namespace bnner {

class Marginals {
  public:
    Marginals(const float* transitions, size_t labels)
        : labels_(labels), onward_(labels * row_width(labels)), backward_(onward_), ones_(row_width(labels)) {
        const size_t width = row_width(labels);
        const float top = *std::max_element(transitions, transitions + labels * labels);
        std::fill_n(ones_.begin(), labels, 1);
        for (size_t from = 0; from < labels; from++) {
            for (size_t to = 0; to < labels; to++) {
                const float weight = std::max(transitions[from * labels + to] - top, LEAST_EXPONENT);
                onward_[from * width + to] = backward_[to * width + from] = std::exp(weight);
            }
        }
    }

    // Replaces each token's row of scores by its probabilities.
    template <class Width>
    void replace(float* scores, size_t tokens, Width width) {
        if (work_.size() < (tokens + 2) * width) work_.resize((tokens + 2) * width);
        float *forward = work_.data(), *reach = forward + tokens * width, *weighted = reach + width;
        for (size_t token = 0; token < tokens; token++) exponentiate(scores + token * width, width);
        for (size_t token = 0; token < tokens; token++) {
            if (token) multiply(reach, forward + (token - 1) * width, onward_.data(), width);
            scaled_product(forward + token * width, token ? reach : ones_.data(), scores + token * width, width);
        }
        const float* backward = ones_.data();
        for (size_t token = tokens; token--;) {
            float* row = scores + token * width;
            scaled_product(weighted, backward, row, width);
            scaled_product(row, backward, forward + token * width, width);
            multiply(reach, weighted, backward_.data(), width);
            backward = reach;
        }
    }

  private:
    // Nothing becomes 0, so no later sum does, and products stay clear of subnormal numbers, which are slow.
    static constexpr float LEAST_EXPONENT = -28;

    // row = exp(row - its greatest), to about seven digits.
    template <class Width>
    void exponentiate(float* row, Width width) const {
        std::fill(row + labels_, row + width, IMPOSSIBLE);
        const float top = greatest_in(row, width);
        for (size_t at = 0; at < width; at += LANES) {
            const Lanes x = greater(lanes_at(row + at) - top, Lanes{} + LEAST_EXPONENT);
            const IntLanes power = __builtin_convertvector(x * 1.44269504f - 0.5f, IntLanes);
            const Lanes whole = __builtin_convertvector(power, Lanes);
            const Lanes rest = x - whole * 0.693359375f + whole * 2.1219444e-4f;
            const Lanes series =
                1 / 2.f + rest * (1 / 6.f + rest * (1 / 24.f + rest * (1 / 120.f + rest * (1 / 720.f))));
            lanes_at(row + at) = Lanes((power + 127) << 23) * (1 + rest * (1 + rest * series));
        }
    }

    // product = vector x matrix
    template <class Width>
    void multiply(float* product, const float* vector, const float* matrix, Width width) const {
        for (size_t start = 0; start < width; start += ROW_UNIT) {
            typename Width::Wide sums[ROW_UNIT / Width::STEP] = {};
            for (size_t from = 0; from < labels_; from++) {
                for (size_t at = 0; at < ROW_UNIT; at += width.STEP)
                    sums[at / width.STEP] += vector[from] * width.at(matrix + from * width + start + at);
            }
            for (size_t at = 0; at < ROW_UNIT; at += width.STEP) width.at(product + start + at) = sums[at / width.STEP];
        }
    }

    // result = a * b, scaled so that it sums to 1.
    template <class Width>
    static void scaled_product(float* result, const float* a, const float* b, Width width) {
        Lanes sums = {};
        for (size_t at = 0; at < width; at += LANES) sums += lanes_at(a + at) * lanes_at(b + at);
        const float scale = 1 / ((sums[0] + sums[1]) + (sums[2] + sums[3]));
        for (size_t at = 0; at < width; at += LANES)
            lanes_at(result + at) = lanes_at(a + at) * lanes_at(b + at) * scale;
    }

    size_t labels_;
    Rows onward_, backward_;  // exp(transitions), and its transpose. Padding is 0.
    Rows ones_, work_;
};

}  // namespace bnner
