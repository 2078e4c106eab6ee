// One stage of a model, applied to a sentence whose words are in the cache.
#pragma once

#include "context_feature.h"
#include "marginals.h"
#include "viterbi.h"

namespace bnner {

class Crf {
  public:
    Crf(const StageWeights& weights, WordScores& words, RowPart part, const TagNames& tags)
        : words_(words),
          part_(part),
          viterbi_(weights.transitions.data(), weights.labels()),
          marginals_(weights.transitions.data(), weights.labels()) {
        for (const TemplateWeights& each : weights.templates) {
            if (!each.is_of_one_word() && each.size()) context_.emplace_back(each, weights, words, tags);
        }
    }

    size_t width() const { return part_.width; }

    // Each token's label. `upcoming` tokens have their words' rows fetched meanwhile, which would cost more than the
    // sums.
    const uint32_t* best_labels(Span<Token> sentence, Span<Token> upcoming) {
        if (path_.size() < sentence.size()) path_.resize(sentence.size());
        with_width(part_.width, [&](auto width) {
            viterbi_.decode(score(sentence, upcoming, scores_, width), sentence.size(), width, path_.data());
        });
        return path_.data();
    }

    // A row of `width` for each token, with the probability of each label.
    const float* probabilities(Span<Token> sentence) {
        with_width(part_.width, [&](auto width) {
            marginals_.replace(score(sentence, {nullptr, 0}, probabilities_, width), sentence.size(), width);
        });
        return probabilities_.data();
    }

  private:
    template <class Width>
    float* score(Span<Token> sentence, Span<Token> upcoming, Rows& scores, Width width) const {
        if (scores.size() < sentence.size() * width) scores.resize(sentence.size() * width);
        for (size_t token = 0; token < sentence.size(); token++) {
            if (token < upcoming.size()) words_.prefetch(upcoming[token].slot);
            float* __restrict sum = &scores[token * width];
            copy_row(sum, words_.row(sentence[token].slot) + part_.place(0), width);
            for (int distance = 1; distance <= part_.reach; distance++) {
                add_row(sum, words_.row(slot_at(sentence, token - distance)) + part_.place(-distance), width);
                add_row(sum, words_.row(slot_at(sentence, token + distance)) + part_.place(distance), width);
            }
        }
        for (const ContextFeature& feature : context_) feature.add_to(scores.data(), sentence, width);
        return scores.data();
    }

    // Before the start, `at` has wrapped round.
    int32_t slot_at(Span<Token> sentence, size_t at) const {
        return at < sentence.size() ? sentence[at].slot : words_.edge_slot();
    }

    const WordScores& words_;
    RowPart part_;
    std::vector<ContextFeature> context_;
    Viterbi viterbi_;
    Marginals marginals_;
    Rows scores_, probabilities_;
    std::vector<uint32_t> path_;
};

}  // namespace bnner
