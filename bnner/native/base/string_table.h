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
        std::string bytes;
        for (py::handle string : strings) {
            bytes.clear();
            append_utf8(bytes, string);
            append(bytes);
        }
        index_all();
    }

    size_t size() const { return starts_.size(); }
    Text operator[](size_t number) const { return text_at(starts_[number]); }
    int32_t find(Text text) const { return number_at(places_[place_of(text, hash_of(text))].start); }
    bool has(Text text) const { return find(text) != NONE; }

    // A search of a large table waits for memory twice. Taken a step at a time, many searches wait together.
    std::vector<int32_t> find_all(const std::vector<Text>& texts) const {
        std::vector<uint64_t> hashes(texts.size());
        std::transform(texts.begin(), texts.end(), hashes.begin(), hash_of);
        for (const uint64_t hash : hashes) __builtin_prefetch(&places_[home_of(hash)]);
        for (const uint64_t hash : hashes) __builtin_prefetch(bytes_.data() + places_[home_of(hash)].start);
        std::vector<int32_t> numbers(texts.size());
        for (size_t at = 0; at < texts.size(); at++)
            numbers[at] = number_at(places_[place_of(texts[at], hashes[at])].start);
        return numbers;
    }

    int32_t find_or_add(Text text) {
        const uint64_t hash = hash_of(text);
        Place& place = places_[place_of(text, hash)];
        if (place.start) return number_at(place.start);
        place = {uint32_t(hash), append(text)};
        if (2 * size() > places_.size()) index_all();
        return int32_t(size() - 1);
    }

  private:
    // Stands just before its string, so that one wait for memory brings both.
    struct Header {
        int32_t number;
        uint32_t size;
    };

    struct Place {
        uint32_t hash = 0;
        uint32_t start = 0;  // Of the string in `bytes_`, or 0 if the place is empty.
    };

    Header header_at(uint32_t start) const { return load<Header>(bytes_.data() + start - sizeof(Header)); }
    Text text_at(uint32_t start) const { return {bytes_.data() + start, header_at(start).size}; }
    int32_t number_at(uint32_t start) const { return start ? header_at(start).number : NONE; }
    size_t home_of(uint64_t hash) const { return hash >> 32 & (places_.size() - 1); }

    uint32_t append(Text text) {
        require(bytes_.size() + sizeof(Header) + text.size() <= UINT32_MAX, "a list of words is too large");
        const Header header{int32_t(size()), uint32_t(text.size())};
        bytes_.append(reinterpret_cast<const char*>(&header), sizeof header);
        starts_.push_back(uint32_t(bytes_.size()));
        bytes_ += text;
        return starts_.back();
    }

    // Where the text is, or would go.
    size_t place_of(Text text, uint64_t hash) const {
        const size_t mask = places_.size() - 1;
        for (size_t at = home_of(hash);; at = (at + 1) & mask) {
            const Place& place = places_[at];
            if (!place.start || (place.hash == uint32_t(hash) && text_at(place.start) == text)) return at;
        }
    }

    void index_all() {
        size_t count = places_.size();
        while (count < 2 * size()) count *= 2;
        places_.assign(count, Place{});
        for (const uint32_t start : starts_) {
            const uint64_t hash = hash_of(text_at(start));
            places_[place_of(text_at(start), hash)] = {uint32_t(hash), start};
        }
    }

    std::string bytes_;
    std::vector<uint32_t> starts_;
    std::vector<Place> places_;
};

}  // namespace bnner
