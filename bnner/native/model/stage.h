// One stage of a model: a single engine, or several that vote as in model/engines/vote.py.
#pragma once

#include <variant>

#include "classifier.h"
#include "crf.h"

namespace bnner {

struct Member {
    StageWeights weights;
    std::optional<ClassifierSearch> search;  // A CRF has none.
};

struct Ballot {
    std::vector<std::vector<float>> votes;  // By member; then by its label and the stage's.
    PathWeights paths;
};

struct StagePlan {
    std::vector<Member> members;
    std::optional<Ballot> ballot;
};

class Stage {
  public:
    // The members' scores are in the parts of `words` from `first_part` on.
    Stage(const StagePlan& plan, WordScores& words, size_t first_part, const TagNames& tags) : ballot_(plan.ballot) {
        require(!plan.members.empty() && plan.members.size() == (ballot_ ? ballot_->votes.size() : 1),
                "a stage has too many or too few members");
        labels_ = ballot_ ? ballot_->paths.labels() : plan.members[0].weights.labels();
        for (const auto& [weights, search] : plan.members) {
            require(!ballot_ || ballot_->votes[engines_.size()].size() == weights.labels() * labels_,
                    "the votes do not fit the labels");
            Scorer scorer(weights, words, words.part(first_part + engines_.size()), tags);
            if (search) {
                engines_.emplace_back(Classifier(weights, std::move(scorer), *search));
            } else {
                engines_.emplace_back(Crf(weights, std::move(scorer)));
            }
        }
    }

    size_t labels() const { return labels_; }

    // Null unless the stage is a single CRF, which alone has probabilities.
    Crf* crf() { return ballot_ ? nullptr : std::get_if<Crf>(&engines_[0]); }

    const uint32_t* best_labels(Span<Token> sentence, Span<Token> upcoming) {
        if (path_.size() < sentence.size()) path_.resize(sentence.size());
        if (ballot_) {
            vote(sentence, upcoming);
        } else {
            ask(0, sentence, upcoming);
        }
        return path_.data();
    }

  private:
    void ask(size_t member, Span<Token> sentence, Span<Token> upcoming) {
        std::visit([&](auto& engine) { engine.label(sentence, upcoming, path_.data()); }, engines_[member]);
    }

    void vote(Span<Token> sentence, Span<Token> upcoming) {
        std::vector<float> tally(sentence.size() * labels_);
        for (size_t member = 0; member < engines_.size(); member++) {
            ask(member, sentence, upcoming);
            upcoming = {nullptr, 0};
            for (size_t token = 0; token < sentence.size(); token++) {
                const float* votes = &ballot_->votes[member][path_[token] * labels_];
                for (size_t label = 0; label < labels_; label++) tally[token * labels_ + label] += votes[label];
            }
        }
        std::vector<double> scores(tally.begin(), tally.end());
        ballot_->paths.best_path(scores.data(), sentence.size(), path_.data());
    }

    std::vector<std::variant<Crf, Classifier>> engines_;
    std::optional<Ballot> ballot_;
    size_t labels_;
    std::vector<uint32_t> path_;
};

}  // namespace bnner
