// Text is UTF-8 throughout. A lone surrogate is encoded like any other code point, as by Python's `surrogatepass`.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace bnner {

using Text = std::string_view;

constexpr size_t MAX_BYTES_PER_CODE = 4;

inline char* put_code(char* out, uint32_t code) {
    if (code < 0x80) {
        *out++ = char(code);
        return out;
    }
    if (code < 0x800) {
        *out++ = char(0xC0 | code >> 6);
    } else if (code < 0x10000) {
        *out++ = char(0xE0 | code >> 12);
        *out++ = char(0x80 | (code >> 6 & 63));
    } else {
        *out++ = char(0xF0 | code >> 18);
        *out++ = char(0x80 | (code >> 12 & 63));
        *out++ = char(0x80 | (code >> 6 & 63));
    }
    *out++ = char(0x80 | (code & 63));
    return out;
}

inline bool continues_code(char byte) { return (byte & 0xC0) == 0x80; }

// The code point that starts at `at`, which moves past it.
inline uint32_t take_code(Text text, size_t& at) {
    uint32_t code = uint8_t(text[at++]);
    if (code < 0x80) return code;
    code &= code < 0xE0 ? 0x1F : code < 0xF0 ? 0x0F : 0x07;
    while (at < text.size() && continues_code(text[at])) code = code << 6 | (text[at++] & 63);
    return code;
}

inline size_t count_codes(Text text) { return text.size() - std::count_if(text.begin(), text.end(), continues_code); }

inline Text first_codes(Text text, size_t count) {
    size_t end = 0;
    for (; count && end < text.size(); count--) take_code(text, end);
    return text.substr(0, end);
}

inline Text last_codes(Text text, size_t count) {
    size_t start = text.size();
    while (count && start) count -= !continues_code(text[--start]);
    return text.substr(start);
}

template <class Number>
Number load(const char* bytes) {
    Number number;
    std::memcpy(&number, bytes, sizeof number);
    return number;
}

inline uint64_t mix(uint64_t hash, uint64_t more) {
    const __uint128_t product = __uint128_t(hash ^ more) * 0x9E3779B97F4A7C15;
    return uint64_t(product) ^ uint64_t(product >> 64);
}

inline uint64_t hash_of(Text text) {
    const char* bytes = text.data();
    const size_t size = text.size();
    uint64_t hash = mix(0xCBF29CE484222325, size);
    if (size >= 8) {
        for (size_t at = 0; at + 8 < size; at += 8) hash = mix(hash, load<uint64_t>(bytes + at));
        return mix(hash, load<uint64_t>(bytes + size - 8));
    }
    if (size >= 4) return mix(hash, uint64_t(load<uint32_t>(bytes)) << 32 | load<uint32_t>(bytes + size - 4));
    if (size == 0) return hash;
    return mix(hash, uint8_t(bytes[0]) << 16 | uint8_t(bytes[size / 2]) << 8 | uint8_t(bytes[size - 1]));
}

}  // namespace bnner
