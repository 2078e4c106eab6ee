#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace bnner {

// Plain data that is read at random. It is not cleared, so the part that is never written takes no memory.
template <class Item>
class LargeArray {
  public:
    LargeArray() = default;

    explicit LargeArray(size_t size) {
        void* memory = nullptr;
        if (posix_memalign(&memory, HUGE_PAGE, size * sizeof(Item))) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        madvise(memory, size * sizeof(Item), MADV_HUGEPAGE);
#endif
        items_.reset(static_cast<Item*>(memory));
    }

    Item& operator[](size_t at) const { return items_.get()[at]; }

  private:
    static constexpr size_t HUGE_PAGE = 2 << 20;

    struct Free {
        void operator()(Item* items) const { std::free(items); }
    };

    std::unique_ptr<Item, Free> items_;
};

}  // namespace bnner
