// How likely an entity is to be right, as in tagging/plain/chances.py.
#pragma once

#include "../model/crf.h"
#include "labels.h"

namespace bnner {

// See tagging/evidence.py.
struct Evidence {
    double slope, intercept;

    double update(double chance) const {
        constexpr double LEAST = 1e-6;
        chance = std::clamp(chance, LEAST, 1 - LEAST);
        return 1 / (1 + std::exp(-slope * std::log(chance / (1 - chance)) - intercept));
    }
};

// What the CRF believes of one sentence. Most are never asked about, so it is worked out on the first question.
class Chances {
  public:
    // Without a CRF, it must never be asked.
    Chances(Crf* crf, const std::vector<Label>& labels, Span<Token> sentence)
        : crf_(crf), labels_(labels), sentence_(sentence) {}

    double in_entity(uint32_t token) {
        return total(token, [](const Label& label) { return label.type != NONE; });
    }

    double of_span(Range tokens, int32_t type) {
        double least = 1;
        for (uint32_t token = tokens.start; token < tokens.end; token++) {
            const bool is_first = token == tokens.start, is_last = token + 1 == tokens.end;
            const char prefix = is_first && is_last ? 'S' : is_first ? 'B' : is_last ? 'E' : 'I';
            least = std::min(
                least, total(token, [&](const Label& label) { return label.type == type && label.prefix == prefix; }));
        }
        return least;
    }

    double of_type(Range tokens, int32_t type) {
        double least = 1;
        for (uint32_t token = tokens.start; token < tokens.end; token++) {
            least = std::min(least, total(token, [&](const Label& label) { return label.type == type; }));
        }
        return least;
    }

  private:
    template <class Test>
    double total(uint32_t token, Test counts) {
        if (!rows_) rows_ = crf_->probabilities(sentence_);
        double sum = 0;
        for (size_t label = 0; label < labels_.size(); label++) {
            if (counts(labels_[label])) sum += rows_[token * crf_->width() + label];
        }
        return sum;
    }

    Crf* crf_;  // It holds the rows, so only one sentence's chances can be in use at a time.
    const std::vector<Label>& labels_;
    Span<Token> sentence_;
    const float* rows_ = nullptr;
};

}  // namespace bnner
