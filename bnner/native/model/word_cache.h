// Gives each recent word a numbered slot, under which the steps keep whatever depends on the word alone.
#pragma once

#include <unordered_map>

#include "../base/batch.h"
#include "../base/large_array.h"

namespace bnner {

class WordCache {
  public:
    explicit WordCache(size_t capacity) : capacity_(capacity), entries_(capacity) {
        require(capacity > 0 && capacity < 1 << 28, "the cache's capacity is out of range");
        size_t places = 16;
        while (places < 2 * capacity) places *= 2;
        mask_ = uint32_t(places - 1);
        places_ = LargeArray<Place>(places);
        clear();
    }

    size_t capacity() const { return capacity_; }

    void clear() {
        std::fill_n(&places_[0], mask_ + 1, Place{});
        long_tails_.clear();
        filled_ = hand_ = 0;
    }

    // Sets each token's slot, which holds until the next call. Returns a token of each word that is new.
    std::vector<const Token*> look_up(const Batch& batch, Span<Token> tokens) {
        block_++;
        hashes_.assign(tokens.size() + 2 * AHEAD, 0);
        for (size_t at = 0; at < tokens.size(); at++) hashes_[at] = hash_of_word(batch.text_of(tokens[at]));
        std::vector<const Token*> added;
        for (size_t at = 0; at < tokens.size(); at++) {
            // The place and the entry are each a cache miss, so both are asked for well before their turn.
            __builtin_prefetch(&places_[hashes_[at + 2 * AHEAD] & mask_]);
            __builtin_prefetch(&entries_[std::max(places_[hashes_[at + AHEAD] & mask_].slot, 0)]);
            Token& token = tokens[at];
            token.slot = find(batch.text_of(token), hashes_[at]);
            if (token.slot == NONE) {
                token.slot = add(batch.text_of(token), hashes_[at]);
                added.push_back(&token);
            } else {
                Entry& entry = entries_[token.slot];
                entry.uses += entry.uses < UINT8_MAX;
                entry.last_block = block_;
            }
        }
        return added;
    }

  private:
    static constexpr size_t AHEAD = 8;

    struct Place {
        uint32_t hash = 0;
        int32_t slot = NONE;
    };

    struct alignas(64) Entry {
        Head head;
        uint32_t hash, last_block, size;
        uint8_t uses;
        char tail[19];  // A longer one is in `long_tails_`.
    };

    static uint32_t hash_of_word(Text word) {
        const Head head(word);
        uint64_t hash = word.size() > SHORT_TEXT ? hash_of(word.substr(SHORT_TEXT)) : word.size();
        for (const uint64_t part : head.parts) hash = mix(hash, part);
        return uint32_t(hash);
    }

    static bool has_long_tail(const Entry& entry) { return entry.size > SHORT_TEXT + sizeof entry.tail; }

    bool holds(int32_t slot, Text word) const {
        const Entry& entry = entries_[slot];
        if (entry.size != word.size() || !(entry.head == Head(word))) return false;
        if (word.size() <= SHORT_TEXT) return true;
        const Text tail = word.substr(SHORT_TEXT);
        return tail == (has_long_tail(entry) ? long_tails_.at(slot) : Text(entry.tail, tail.size()));
    }

    int32_t find(Text word, uint32_t hash) const {
        for (uint32_t at = hash & mask_;; at = (at + 1) & mask_) {
            const Place place = places_[at];
            if (place.slot == NONE || (place.hash == hash && holds(place.slot, word))) return place.slot;
        }
    }

    int32_t add(Text word, uint32_t hash) {
        const int32_t slot = filled_ < capacity_ ? int32_t(filled_++) : evict();
        Entry& entry = entries_[slot] = {Head(word), hash, block_, uint32_t(word.size()), 0, {}};
        if (has_long_tail(entry)) {
            long_tails_[slot] = word.substr(SHORT_TEXT);
        } else if (word.size() > SHORT_TEXT) {
            word.substr(SHORT_TEXT).copy(entry.tail, sizeof entry.tail);
        }
        uint32_t at = hash & mask_;
        while (places_[at].slot != NONE) at = (at + 1) & mask_;
        places_[at] = {hash, slot};
        return slot;
    }

    // A hand goes round the slots and halves their counts, so a word that was seen once is the first to go.
    int32_t evict() {
        for (size_t in_use = 0; in_use < capacity_;) {
            const auto slot = int32_t(hand_);
            hand_ = hand_ + 1 < capacity_ ? hand_ + 1 : 0;
            Entry& entry = entries_[slot];
            in_use = entry.last_block == block_ ? in_use + 1 : 0;
            if (!in_use && !entry.uses) {
                remove(slot);
                return slot;
            }
            entry.uses /= 2;
        }
        throw std::length_error("the word cache is too small for one block");
    }

    // Later words move back into the gap, so that every search still ends at the first empty place.
    void remove(int32_t slot) {
        if (has_long_tail(entries_[slot])) long_tails_.erase(slot);
        uint32_t gap = entries_[slot].hash & mask_;
        while (places_[gap].slot != slot) gap = (gap + 1) & mask_;
        for (uint32_t at = (gap + 1) & mask_; places_[at].slot != NONE; at = (at + 1) & mask_) {
            const uint32_t from_home = (at - places_[at].hash) & mask_, from_gap = (at - gap) & mask_;
            if (from_home >= from_gap) {
                places_[gap] = places_[at];
                gap = at;
            }
        }
        places_[gap] = Place{};
    }

    size_t capacity_, filled_ = 0, hand_ = 0;
    uint32_t mask_ = 0, block_ = 0;
    LargeArray<Entry> entries_;
    LargeArray<Place> places_;
    std::unordered_map<int32_t, std::string> long_tails_;
    std::vector<uint32_t> hashes_;
};

}  // namespace bnner
