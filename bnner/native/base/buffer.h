#pragma once

#include <memory>

#include "utf8.h"

namespace bnner {

// Bytes that grow at the end. Unlike a std::string, it can make room without clearing it.
class Buffer {
  public:
    size_t size() const { return size_; }
    Text text() const { return {bytes_.get(), size_}; }

    // Where up to `count` more bytes may be written. `end_at` then says how far they went.
    char* room_for(size_t count) {
        if (size_ + count > capacity_) grow(size_ + count);
        return bytes_.get() + size_;
    }

    void end_at(const char* end) { size_ = end - bytes_.get(); }

    void add(char byte) {
        *room_for(1) = byte;
        size_++;
    }

    void add(Text text) { end_at(std::copy(text.begin(), text.end(), room_for(text.size()))); }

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

}  // namespace bnner
