// Rows of scores, several at a time. Every processor makes the same sums in the same order, so all give the same tags.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

#include "../base/utf8.h"

namespace bnner {

constexpr size_t LANES = 4, ROW_UNIT = 16;
constexpr float IMPOSSIBLE = -1e30f;

typedef float Lanes __attribute__((vector_size(4 * LANES), may_alias));
typedef int32_t IntLanes __attribute__((vector_size(4 * LANES)));

inline Lanes& lanes_at(float* floats) { return *reinterpret_cast<Lanes*>(floats); }
inline const Lanes& lanes_at(const float* floats) { return *reinterpret_cast<const Lanes*>(floats); }
inline Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }
inline size_t rounded_up(size_t count, size_t unit) { return (count + unit - 1) / unit * unit; }

// A row has a score for each label, and then padding.
inline size_t row_width(size_t labels) { return rounded_up(labels, ROW_UNIT); }

// Every row starts at a multiple of this, as loading it into registers requires.
constexpr size_t ROW_ALIGNMENT = ROW_UNIT * sizeof(float);

template <class Item>
struct RowAllocator {
    using value_type = Item;

    RowAllocator() = default;
    template <class Other>
    RowAllocator(const RowAllocator<Other>&) {}

    Item* allocate(size_t count) {
        return static_cast<Item*>(operator new(count * sizeof(Item), std::align_val_t{ROW_ALIGNMENT}));
    }
    void deallocate(Item* items, size_t) { operator delete(items, std::align_val_t{ROW_ALIGNMENT}); }
    bool operator==(const RowAllocator&) const { return true; }
    bool operator!=(const RowAllocator&) const { return false; }
};

using Rows = std::vector<float, RowAllocator<float>>;

// A row's width, with the registers that it is worked in. A FIXED one lets the compiler unroll its loops.
template <size_t COUNT, size_t FIXED = 0>
struct RowWidth {
    static constexpr size_t STEP = COUNT;
    typedef float Wide __attribute__((vector_size(4 * COUNT), may_alias));
    typedef int32_t WideInts __attribute__((vector_size(4 * COUNT)));

    static Wide& at(float* floats) { return *reinterpret_cast<Wide*>(floats); }
    static const Wide& at(const float* floats) { return *reinterpret_cast<const Wide*>(floats); }
    operator size_t() const { return FIXED ? FIXED : given; }

    size_t given;
};

template <size_t COUNT, class Work>
void with_lanes(size_t width, Work work) {
    if (width == 16) return work(RowWidth<COUNT, 16>{width});
    if (width == 32) return work(RowWidth<COUNT, 32>{width});
    if (width == 48) return work(RowWidth<COUNT, 48>{width});
    work(RowWidth<COUNT>{width});
}

#ifdef __x86_64__
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(size_t width, Work work) {
    with_lanes<2 * LANES>(width, work);
}
#endif

// Tests turn this off, to take the path of a processor that has none.
inline bool may_use_wide_registers = true;

// Calls `work(RowWidth)`, compiled for the widest registers that this processor has.
template <class Work>
void with_width(size_t width, Work work) {
#ifdef __x86_64__
    if (may_use_wide_registers && __builtin_cpu_supports("avx2")) return with_avx2(width, work);
#endif
    with_lanes<LANES>(width, work);
}

template <class Width>
void copy_row(float* __restrict copy, const float* __restrict row, Width width) {
    for (size_t at = 0; at < width; at += width.STEP) width.at(copy + at) = width.at(row + at);
}

template <class Width>
void add_row(float* __restrict sum, const float* __restrict row, Width width) {
    for (size_t at = 0; at < width; at += width.STEP) width.at(sum + at) += width.at(row + at);
}

// Of all the lanes that `lanes(first place)` gives.
template <class Width, class Source>
float greatest_of(Width width, Source lanes) {
    Lanes even = lanes(0), odd = lanes(LANES);
    for (size_t at = 2 * LANES; at < width; at += 2 * LANES) {
        even = greater(even, lanes(at));
        odd = greater(odd, lanes(at + LANES));
    }
    const Lanes tops = greater(even, odd);
    const Lanes pairs = greater(tops, Lanes{tops[2], tops[3], tops[0], tops[1]});
    return pairs[0] > pairs[1] ? pairs[0] : pairs[1];
}

template <class Width>
float greatest_in(const float* row, Width width) {
    return greatest_of(width, [&](size_t at) { return lanes_at(row + at); });
}

// Each score's last bits make way for its place, so that one search finds both.
template <class Width>
size_t place_of_about_greatest(const float* row, Width width) {
    constexpr int32_t PLACE_BITS = 0x3FF;
    const float top = greatest_of(width, [&](size_t at) {
        return Lanes((IntLanes(lanes_at(row + at)) & ~PLACE_BITS) | (IntLanes{0, 1, 2, 3} + int32_t(at)));
    });
    return load<int32_t>(reinterpret_cast<const char*>(&top)) & PLACE_BITS;
}

// Calls `visit` with each place, in order, at which `test(first place of some lanes)` holds.
template <class Width, class Test, class Visit>
void for_each_place(Width width, Test test, Visit visit) {
    constexpr size_t GROUP = 32;
    for (size_t first = 0; first < width; first += GROUP) {
        typedef uint32_t Bits __attribute__((vector_size(4 * LANES)));
        Bits found = {};
        for (size_t at = 0; at < GROUP && first + at < width; at += LANES)
            found |= Bits(test(first + at)) & Bits{1, 2, 4, 8} << at;
        for (uint32_t bits = found[0] | found[1] | found[2] | found[3]; bits; bits &= bits - 1)
            visit(first + __builtin_ctz(bits));
    }
}

}  // namespace bnner
