#pragma once

#include <cstddef>
#include <cstdint>

namespace bnner {

// The numbers from `start` up to, but not including, `end`.
struct Range {
    uint32_t start = 0, end = 0;

    uint32_t size() const { return end - start; }
    Range moved_by(uint32_t distance) const { return {start + distance, end + distance}; }
};

// Consecutive items that something else owns.
template <class Item>
class Span {
  public:
    Span(Item* first, size_t size) : first_(first), size_(size) {}

    Item* begin() const { return first_; }
    Item* end() const { return first_ + size_; }
    size_t size() const { return size_; }
    Item& operator[](size_t at) const { return first_[at]; }
    Item& back() const { return first_[size_ - 1]; }
    Span part(Range range) const { return {first_ + range.start, range.size()}; }

  private:
    Item* first_;
    size_t size_;
};

}  // namespace bnner
