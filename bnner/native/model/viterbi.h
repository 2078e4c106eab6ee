// The best labels of one sentence. The search is exact: it passes over a label only where that cannot win.
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <vector>

#include "lanes.h"

namespace bnner {

class Viterbi {
  public:
    // `transitions` has a row for each label, of its weight before each other label.
    Viterbi(const float* transitions, size_t labels)
        : labels_(labels),
          width_(row_width(labels)),
          onward_(labels * width_, IMPOSSIBLE),
          catch_up_(onward_),
          contenders_(labels) {
        std::iota(contenders_.begin(), contenders_.end(), 0);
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
    // Of equal paths it takes the same one as CRFsuite.
    template <class Width>
    void decode(float* scores, size_t tokens, Width width, uint32_t* path) {
        if (origins_.size() < tokens * width) origins_.resize(tokens * width);
        std::fill(scores + labels_, scores + width, IMPOSSIBLE);
        for (size_t token = 1; token < tokens; token++) {
            float* before = scores + (token - 1) * width;
            // With few labels, trying them all is quicker than choosing among them.
            const size_t count = width == ROW_UNIT ? labels_ : choose_contenders(before, width);
            step(before, count, &origins_[token * width], width);
        }
        const float* last = scores + (tokens - 1) * width;
        path[tokens - 1] = uint32_t(std::max_element(last, last + labels_) - last);
        for (size_t token = tokens - 1; token; token--) path[token - 1] = origins_[token * width + path[token]];
    }

  private:
    // More than sums of this size can be out by.
    static constexpr float ROUNDING = 0.01f;

    float move(size_t from, size_t to) const { return onward_[from * width_ + to]; }

    // Those that one transition could bring level with the leader. The search stays exact if that is
    // not quite the best label.
    template <class Width>
    size_t choose_contenders(const float* row, Width width) {
        const size_t leader = std::min(place_of_about_greatest(row, width), labels_ - 1);
        const float lead = row[leader], *catch_up = &catch_up_[leader * width];
        size_t count = 0;
        for_each_place(
            width, [&](size_t at) { return lanes_at(row + at) + lanes_at(catch_up + at) >= lead; },
            [&](size_t label) {
                if (label < labels_) contenders_[count++] = int32_t(label);
            });
        return count;
    }

    // Adds the best way from the contenders to each label of the next row, and notes where it came from.
    template <class Width>
    void step(float* row, size_t contenders, int32_t* origins, Width width) const {
        using Wide = typename Width::Wide;
        using Labels = typename Width::WideInts;
        constexpr size_t MOST_REGISTERS = 4;
        for (size_t start = 0; start < width; start += MOST_REGISTERS * width.STEP) {
            const size_t count = std::min(MOST_REGISTERS, (width - start) / width.STEP);
            Wide best[MOST_REGISTERS];
            Labels origin[MOST_REGISTERS] = {};
            for (size_t at = 0; at < count; at++) best[at] = Wide{} + IMPOSSIBLE;
            for (size_t number = 0; number < contenders; number++) {
                const int32_t from = contenders_[number];
                const float* moves = &onward_[from * width + start];
                for (size_t at = 0; at < count; at++) {
                    const Wide way = row[from] + width.at(moves + at * width.STEP);
                    // Contenders come in order, so the latest to improve is the greatest.
                    const Labels improver = (way > best[at]) & from;
                    origin[at] = origin[at] > improver ? origin[at] : improver;
                    best[at] = best[at] > way ? best[at] : way;
                }
            }
            for (size_t at = 0; at < count; at++) {
                width.at(row + width + start + at * width.STEP) += best[at];
                std::memcpy(origins + start + at * width.STEP, &origin[at], sizeof origin[at]);
            }
        }
    }

    size_t labels_, width_;
    Rows onward_;
    Rows catch_up_;                    // By leader and rival: the most that the next transition can give the rival.
    std::vector<int32_t> contenders_;  // All the labels, until some are chosen.
    std::vector<int32_t> origins_;     // By token and label: the label before it on its best path.
};

}  // namespace bnner
