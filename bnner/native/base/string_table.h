#pragma once

#include <vector>

#include "python.h"

namespace bnner {

constexpr int32_t NONE = -1;

// Numbers strings from 0, in the order in which they are added.
class StringTable {
  public:
    StringTable() : places_(16) {}

    // Of two equal strings, the later one is found.
    explicit StringTable(const py::list& strings) : StringTable() {
        for (py::handle string : strings) {
            append_utf8(bytes_, string);
            bounds_.push_back(bytes_.size());
        }
        index_all();
    }

    size_t size() const { return bounds_.size() - 1; }
    Text operator[](size_t number) const {
        return {bytes_.data() + bounds_[number], bounds_[number + 1] - bounds_[number]};
    }
    int32_t find(Text text) const { return places_[place_of(text, hash_of(text))].number; }
    void prefetch(Text text) const { __builtin_prefetch(&places_[hash_of(text) >> 32 & (places_.size() - 1)]); }
    bool has(Text text) const { return find(text) != NONE; }

    int32_t find_or_add(Text text) {
        const uint64_t hash = hash_of(text);
        Place& place = places_[place_of(text, hash)];
        if (place.number != NONE) return place.number;
        place = {uint32_t(hash), int32_t(size())};
        bytes_ += text;
        bounds_.push_back(bytes_.size());
        if (2 * size() > places_.size()) index_all();
        return int32_t(size() - 1);
    }

  private:
    struct Place {
        uint32_t hash = 0;
        int32_t number = NONE;
    };

    // Where the text is, or would go.
    size_t place_of(Text text, uint64_t hash) const {
        const size_t mask = places_.size() - 1;
        for (size_t at = hash >> 32 & mask;; at = (at + 1) & mask) {
            const Place& place = places_[at];
            if (place.number == NONE || (place.hash == uint32_t(hash) && (*this)[place.number] == text)) return at;
        }
    }

    void index_all() {
        size_t count = places_.size();
        while (count < 2 * size()) count *= 2;
        places_.assign(count, Place{});
        for (size_t number = 0; number < size(); number++) {
            const uint64_t hash = hash_of((*this)[number]);
            places_[place_of((*this)[number], hash)] = {uint32_t(hash), int32_t(number)};
        }
    }

    std::string bytes_;
    std::vector<size_t> bounds_{0};
    std::vector<Place> places_;
};

}  // namespace bnner
