// The best labels of one sentence. The search is exact: it passes over a label only where that cannot win.
#pragma once

#include <algorithm>
#include <vector>

#include "lanes.h"

namespace bnner {

class Viterbi {
  public:
    // `transitions` has a row for each label, of its weight before each other label.
    Viterbi(const float* transitions, size_t labels)
        : labels_(labels), width_(row_width(labels)), onward_(labels * width_, IMPOSSIBLE), catch_up_(onward_) {
        for (size_t from = 0; from < labels; from++)
            std::copy_n(transitions + from * labels, labels, &onward_[from * width_]);
        for (size_t leader = 0; leader < labels; leader++) {
            for (size_t rival = 0; rival < labels; rival++) {
                float& most = catch_up_[leader * width_ + rival];
                for (size_t to = 0; to < labels; to++)
                    most = std::max(most, move(rival, to) - move(leader, to) + ROUNDING);
            }
        }
    }

    // `scores` has a row for each of the tokens, of which there is at least one, and is overwritten.
    template <class Width>
    void decode(float* scores, size_t tokens, Width width, uint32_t* path) {
        if (contenders_.size() < tokens * labels_) contenders_.resize(tokens * labels_);
        if (bounds_.size() <= tokens) bounds_.resize(tokens + 1);
        std::fill(scores + labels_, scores + width, IMPOSSIBLE);
        for (size_t token = 0; token + 1 < tokens; token++) step(scores + token * width, token, width);
        path[tokens - 1] = leader_of(scores + (tokens - 1) * width, width);
        for (size_t token = tokens - 1; token--;)
            path[token] = best_before(scores + token * width, token, path[token + 1]);
    }

  private:
    // More than sums of this size can be out by.
    static constexpr float ROUNDING = 0.01f;

    float move(size_t from, size_t to) const { return onward_[from * width_ + to]; }

    // The first of equals, as in CRFsuite.
    template <class Width>
    uint32_t leader_of(const float* row, Width width) const {
        const float top = greatest_in(row, width);
        size_t leader = labels_ - 1;
        for_each_place(
            width, [&](size_t at) { return lanes_at(row + at) == top; },
            [&](size_t at) { leader = std::min(leader, at); });
        return uint32_t(leader);
    }

    // Notes the token's contenders, and adds the best way from them to each label of the next row.
    template <class Width>
    void step(float* row, size_t token, Width width) {
        const uint32_t leader = leader_of(row, width);
        const float lead = row[leader], *catch_up = &catch_up_[leader * width];
        uint32_t *const first = &contenders_[bounds_[token]], *end = first;
        for_each_place(
            width, [&](size_t at) { return lanes_at(row + at) + lanes_at(catch_up + at) >= lead; },
            [&](size_t label) {
                if (label < labels_) *end++ = uint32_t(label);
            });
        if (end == first) *end++ = leader;  // Only if a score is not a number.
        bounds_[token + 1] = bounds_[token] + (end - first);

        constexpr size_t MOST_REGISTERS = 12;
        for (size_t start = 0; start < width; start += MOST_REGISTERS * LANES) {
            const size_t count = std::min(MOST_REGISTERS, (width - start) / LANES);
            Lanes best[MOST_REGISTERS];
            for (size_t at = 0; at < count; at++) best[at] = Lanes{} + IMPOSSIBLE;
            for (const uint32_t* from = first; from < end; from++) {
                const float* moves = &onward_[*from * width + start];
                for (size_t at = 0; at < count; at++)
                    best[at] = greater(best[at], row[*from] + lanes_at(moves + at * LANES));
            }
            for (size_t at = 0; at < count; at++) lanes_at(row + width + start + at * LANES) += best[at];
        }
    }

    uint32_t best_before(const float* row, size_t token, uint32_t next) const {
        uint32_t best = contenders_[bounds_[token]];
        float top = row[best] + move(best, next);
        for (size_t at = bounds_[token] + 1; at < bounds_[token + 1]; at++) {
            const uint32_t label = contenders_[at];
            const float score = row[label] + move(label, next);
            best = score > top ? label : best;
            top = score > top ? score : top;
        }
        return best;
    }

    size_t labels_, width_;
    std::vector<float> onward_;
    std::vector<float> catch_up_;  // By leader and rival: the most that the next transition can give the rival.
    std::vector<uint32_t> contenders_;
    std::vector<size_t> bounds_{0};  // Where each token's contenders start.
};

}  // namespace bnner
