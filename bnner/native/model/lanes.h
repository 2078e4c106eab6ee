// Rows of scores, four at a time. Every x86-64 and ARM64 processor has such vectors, so all give the same tags.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace bnner {

constexpr size_t LANES = 4;
constexpr float IMPOSSIBLE = -1e30f;

typedef float Lanes __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t IntLanes __attribute__((vector_size(4 * LANES)));

inline Lanes& lanes_at(float* floats) { return *reinterpret_cast<Lanes*>(floats); }
inline const Lanes& lanes_at(const float* floats) { return *reinterpret_cast<const Lanes*>(floats); }
inline Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }
inline size_t rounded_up(size_t count, size_t unit) { return (count + unit - 1) / unit * unit; }

// A row has a score for each label, and then padding.
inline size_t row_width(size_t labels) { return rounded_up(labels, 16); }

// Calls `work(width)`, with a constant if the width is a usual one, so that the compiler unrolls its loops.
template <class Work>
void with_width(size_t width, Work work) {
    if (width == 16) return work(std::integral_constant<size_t, 16>());
    if (width == 32) return work(std::integral_constant<size_t, 32>());
    if (width == 48) return work(std::integral_constant<size_t, 48>());
    work(width);
}

template <class Width>
void add_row(float* __restrict sum, const float* __restrict row, Width width) {
    for (size_t at = 0; at < width; at += LANES) lanes_at(sum + at) += lanes_at(row + at);
}

template <class Width>
float greatest_in(const float* row, Width width) {
    Lanes even = lanes_at(row), odd = lanes_at(row + LANES);
    for (size_t at = 2 * LANES; at < width; at += 2 * LANES) {
        even = greater(even, lanes_at(row + at));
        odd = greater(odd, lanes_at(row + at + LANES));
    }
    const Lanes tops = greater(even, odd);
    const Lanes pairs = greater(tops, Lanes{tops[2], tops[3], tops[0], tops[1]});
    return pairs[0] > pairs[1] ? pairs[0] : pairs[1];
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
