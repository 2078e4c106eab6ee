// Each token's score for each label of one linear model, in a sentence whose words are in the cache.
#pragma once

#include "context_feature.h"

namespace bnner {

class Scorer {
  public:
    Scorer(const StageWeights& weights, WordScores& words, RowPart part, const TagNames& tags)
        : words_(words), part_(part) {
        for (const TemplateWeights& each : weights.templates) {
            if (!each.is_of_one_word() && each.size()) context_.emplace_back(each, weights, words, tags);
        }
    }

    size_t width() const { return part_.width; }

    // A row for each token. `upcoming` tokens have their words' rows fetched meanwhile, which would cost more than the
    // sums.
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

  private:
    // Before the start, `at` has wrapped round.
    int32_t slot_at(Span<Token> sentence, size_t at) const {
        return at < sentence.size() ? sentence[at].slot : words_.edge_slot();
    }

    const WordScores& words_;
    RowPart part_;
    std::vector<ContextFeature> context_;
};

}  // namespace bnner
