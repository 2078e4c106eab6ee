// Settles doubtful mentions by the confident names of their document, as tagging/plain/carry.py does.
#pragma once

#include "chances.h"

namespace bnner {

class Carrier {
  public:
    Carrier(int32_t person, double confident, double possible, Evidence evidence)
        : person_(person), confident_(confident), possible_(possible), evidence_(evidence) {}

    void make_room(size_t slots) { stems_.resize(slots); }
    void learn(int32_t slot, const Word& word) { stems_[slot] = hash_of(word.stem); }

    // Most names stand once in their document. They settle nothing, so the CRF need not be asked about them.
    void count_stems(Span<Token> window) {
        for (const uint32_t bucket : used_) counts_[bucket] = NEVER;
        used_.clear();
        for (const Token& token : window) __builtin_prefetch(&stems_[token.slot]);
        for (const Token& token : window) {
            const uint32_t bucket = bucket_of(token);
            if (!counts_[bucket]) used_.push_back(bucket);
            counts_[bucket] = counts_[bucket] ? RECURS : ONCE;
        }
    }

    // False only if its confidence can change nothing.
    bool may_matter(const Entity& entity, Span<Token> sentence) const {
        const Span<Token> own = sentence.part(entity.tokens);
        const auto recurs = [&](const Token& token) { return counts_[bucket_of(token)] != ONCE; };
        return (own.size() == 1 || entity.type == person_) && std::any_of(own.begin(), own.end(), recurs);
    }

    void find_sources(Batch& batch, Span<Sentence> window) {
        if (!sources_.empty()) sources_ = {};
        size_t number = 0;
        for (const Sentence& sentence : window) {
            for (const Entity& entity : sentence.entities) {
                if (entity.confidence < confident_ || !may_matter(entity, batch.tokens_of(sentence))) continue;
                const Source source{number++, entity.type};
                for (const Token& token : batch.tokens_of(sentence).part(entity.tokens)) {
                    sources_.emplace(stems_[token.slot], source);
                    counts_[bucket_of(token)] = IN_SOURCE;
                }
            }
        }
    }

    void apply(Sentence& sentence, Span<Token> tokens, Chances& chances) const {
        std::vector<Entity> carried;
        const Source* previous = nullptr;
        for (uint32_t at = 0; at < tokens.size() && !sources_.empty(); at++) {
            const bool may_be_there = counts_[bucket_of(tokens[at])] == IN_SOURCE;
            const auto found = may_be_there ? sources_.find(stems_[tokens[at].slot]) : sources_.end();
            const Source* source =
                found != sources_.end() && is_doubtful(sentence, at, chances) ? &found->second : nullptr;
            if (source && previous && source->number == previous->number && source->type == person_) {
                carried.back().tokens.end++;
            } else if (source) {
                carried.push_back({{at, at + 1}, source->type});
            }
            if (source) remove_entities(sentence, [&](const Entity& entity) { return entity.tokens.start == at; });
            previous = source;
        }
        for (Entity& entity : carried) {
            entity.confidence = evidence_.update(chances.of_span(entity.tokens, entity.type));
            insert_entity(sentence, std::move(entity));
        }
    }

  private:
    struct Source {
        size_t number;
        int32_t type;
    };

    enum Count : uint8_t { NEVER, ONCE, RECURS, IN_SOURCE };
    static constexpr size_t BUCKETS = 1 << 15;

    uint32_t bucket_of(const Token& token) const { return uint32_t((stems_[token.slot] >> 32) % BUCKETS); }

    bool is_doubtful(const Sentence& sentence, uint32_t token, Chances& chances) const {
        const Entity* entity = entity_at(sentence, token);
        const bool is_settled = entity && (entity->confidence >= confident_ || entity->tokens.size() > 1);
        return !is_settled && chances.in_entity(token) >= possible_;
    }

    int32_t person_;
    double confident_, possible_;
    Evidence evidence_;
    std::vector<uint64_t> stems_;
    std::vector<Count> counts_ =
        std::vector<Count>(BUCKETS, NEVER);  // Stems that share a bucket only cost some needless work.
    std::vector<uint32_t> used_;
    std::unordered_map<uint64_t, Source> sources_;  // By stem: the first confident name in the window that has it.
};

}  // namespace bnner
