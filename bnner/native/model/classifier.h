// Maximum entropy and the SVM, as in model/engines/classifier.py.
#pragma once

#include <cmath>

#include "scorer.h"
#include "search.h"

namespace bnner {

struct ClassifierSearch {
    PathWeights paths;
    bool is_greedy, is_backward;
};

class Classifier {
  public:
    Classifier(const StageWeights& weights, Scorer scorer, ClassifierSearch search)
        : scorer_(std::move(scorer)), search_(std::move(search)), labels_(weights.labels()) {
        require(search_.paths.labels() == labels_, "the search does not fit the labels");
        for (size_t to = 0; to < labels_; to++) {
            for (size_t from = 0; from < labels_; from++)
                odds_into_.push_back(std::exp(weights.transitions.data()[from * labels_ + to]));
        }
    }

    void label(Span<Token> sentence, Span<Token> upcoming, uint32_t* path) {
        const size_t tokens = sentence.size();
        with_width(scorer_.width(), [&](auto width) { scorer_.score(sentence, upcoming, rows_, width); });
        scores_.resize(tokens * labels_);
        for (size_t token = 0; token < tokens; token++) {
            const size_t turn = search_.is_backward ? tokens - 1 - token : token;
            std::copy_n(&rows_[token * scorer_.width()], labels_, &scores_[turn * labels_]);
        }
        if (search_.is_greedy) {
            search_.paths.greedy_path(scores_.data(), tokens, path);
        } else {
            for (size_t token = 1; token < tokens; token++)
                normalise(&scores_[(token - 1) * labels_], &scores_[token * labels_]);
            search_.paths.best_path(scores_.data(), tokens, path);
        }
        if (search_.is_backward) std::reverse(path, path + tokens);
    }

  private:
    // A token's total depends on the label before it, so it counts as part of that label's score.
    void normalise(double* before, const double* row) {
        const double top = *std::max_element(row, row + labels_);
        totals_.assign(labels_, 0);
        for (size_t to = 0; to < labels_; to++) {
            const float odds = std::exp(float(row[to] - top));
            for (size_t from = 0; from < labels_; from++) totals_[from] += odds * odds_into_[to * labels_ + from];
        }
        for (size_t from = 0; from < labels_; from++) before[from] -= std::log(totals_[from]);
    }

    Scorer scorer_;
    ClassifierSearch search_;
    size_t labels_;
    std::vector<float> odds_into_, totals_;
    Rows rows_;
    std::vector<double> scores_;
};

}  // namespace bnner
