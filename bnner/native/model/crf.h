// A conditional random field, applied to one sentence.
#pragma once

#include "marginals.h"
#include "scorer.h"
#include "viterbi.h"

namespace bnner {

class Crf {
  public:
    Crf(const StageWeights& weights, Scorer scorer)
        : scorer_(std::move(scorer)),
          viterbi_(weights.transitions.data(), weights.labels()),
          marginals_(weights.transitions.data(), weights.labels()) {}

    size_t width() const { return scorer_.width(); }

    void label(Span<Token> sentence, Span<Token> upcoming, uint32_t* path) {
        with_width(width(), [&](auto width) {
            viterbi_.decode(scorer_.score(sentence, upcoming, scores_, width), sentence.size(), width, path);
        });
    }

    // A row of `width` for each token, with the probability of each label.
    const float* probabilities(Span<Token> sentence) {
        with_width(width(), [&](auto width) {
            marginals_.replace(scorer_.score(sentence, {nullptr, 0}, probabilities_, width), sentence.size(), width);
        });
        return probabilities_.data();
    }

  private:
    Scorer scorer_;
    Viterbi viterbi_;
    Marginals marginals_;
    Rows scores_, probabilities_;
};

}  // namespace bnner
