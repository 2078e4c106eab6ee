#pragma once

#include <memory>

#include "utf8.h"

namespace bnner {

// So many bytes can be read from any place in a Buffer. Most words fit, and are then handled without a branch on
// their length, which the processor could not foresee.
constexpr size_t SHORT_TEXT = 32;

// Bytes that grow at the end. Unlike a std::string, it can make room without clearing it.
class Buffer {
  public:
    size_t size() const { return size_; }
    Text text() const { return {bytes_.get(), size_}; }

    // Where up to `count` more bytes may be written. `end_at` then says how far they went.
    char* room_for(size_t count) {
        if (size_ + count + SHORT_TEXT > capacity_) grow(size_ + count + SHORT_TEXT);
        return bytes_.get() + size_;
    }

    void end_at(const char* end) { size_ = end - bytes_.get(); }

    void add(char byte) {
        char* out = room_for(1);
        *out = byte;
        end_at(out + 1);
    }

    void add(Text text) { end_at(std::copy(text.begin(), text.end(), room_for(text.size()))); }

    // As `add`, for text that is itself in a Buffer.
    void add_buffered(Text text) {
        if (text.size() > SHORT_TEXT) return add(text);
        char* out = room_for(text.size());
        std::memcpy(out, text.data(), SHORT_TEXT);
        end_at(out + text.size());
    }

  private:
    __attribute__((noinline)) void grow(size_t needed) {
        std::unique_ptr<char[]> larger(new char[2 * needed]);
        std::copy_n(bytes_.get(), size_, larger.get());
        bytes_ = std::move(larger);
        capacity_ = 2 * needed;
    }

    std::unique_ptr<char[]> bytes_;
    size_t size_ = 0, capacity_ = 0;
};

// The start of a text that is in a Buffer, filled up with zeros.
struct Head {
    static constexpr size_t PARTS = SHORT_TEXT / 8;

    Head() = default;

    explicit Head(Text text) {
        static constexpr uint64_t MASKS[2 * PARTS] = {~0ull, ~0ull, ~0ull, ~0ull};
        const char* mask = reinterpret_cast<const char*>(MASKS) + SHORT_TEXT - std::min(text.size(), SHORT_TEXT);
        for (size_t at = 0; at < PARTS; at++)
            parts[at] = load<uint64_t>(text.data() + 8 * at) & load<uint64_t>(mask + 8 * at);
    }

    bool operator==(const Head& other) const {
        uint64_t differences = 0;
        for (size_t at = 0; at < PARTS; at++) differences |= parts[at] ^ other.parts[at];
        return !differences;
    }

    uint64_t parts[PARTS];
};

}  // namespace bnner
