// Records as lines of JSON, byte for byte as orjson writes them.
#pragma once

#include <charconv>

#include "../base/buffer.h"
#include "schema.h"

namespace bnner {

class JsonEncoder {
  public:
    JsonEncoder() { out_.room_for(PIECE_BYTES); }

    bool is_full() const { return out_.size() >= PIECE_BYTES; }
    py::object result() const { return py::bytes(out_.text()); }

    // Every excerpt until `end_sentence` is a part of this text.
    void begin_sentence(Text text) {
        require_encodable(text);
        has_escapes_ = has_escapes(text);
    }

    void end_sentence() { out_.add('\n'); }
    void begin_record() { out_.add('{'); }
    void end_record() { out_.add('}'); }
    void begin_array(size_t) { out_.add('['); }
    void end_array() { out_.add(']'); }
    void begin_map(size_t) { out_.add('{'); }
    void end_map() { out_.add('}'); }

    void item(size_t index) {
        if (index) out_.add(',');
    }

    void field(size_t index, const Constant& name) {
        item(index);
        constant(name);
        out_.add(':');
    }

    void key(size_t index, Text name) {
        item(index);
        string(name);
        out_.add(':');
    }

    void presence(bool is_present) {
        if (!is_present) out_.add("null");
    }

    void constant(const Constant& value) { out_.add_buffered(value.json.text()); }

    void excerpt(const Excerpt& value) {
        if (has_escapes_) return string(value.utf8);
        out_.add('"');
        out_.add_buffered(value.utf8);
        out_.add('"');
    }

    void string(Text value) {
        out_.add('"');
        if (has_escapes(value)) {
            for (const char byte : value) needs_escape(byte) ? escape(byte) : out_.add(byte);
        } else {
            out_.add(value);
        }
        out_.add('"');
    }

    void object(py::handle value, const Type& type) { encode_object(*this, value, type); }

    void integer(int64_t value) {
        constexpr size_t MOST_DIGITS = 20;
        char* start = out_.room_for(MOST_DIGITS);
        out_.end_at(std::to_chars(start, start + MOST_DIGITS, value).ptr);
    }

    void real(double value) {
        const std::unique_ptr<char, void (*)(void*)> digits(
            PyOS_double_to_string(value, 'r', 0, Py_DTSF_ADD_DOT_0, nullptr), PyMem_Free);
        if (!digits) throw py::error_already_set();
        out_.add(digits.get());
    }

  private:
    static constexpr size_t PIECE_BYTES = 1 << 18;

    static bool needs_escape(uint8_t byte) { return (byte < 0x20) | (byte == '"') | (byte == '\\'); }

    static bool has_escapes(Text text) {
        uint8_t found = 0;
        for (const char byte : text) found |= needs_escape(byte);
        return found;
    }

    void escape(char byte) {
        constexpr Text SPECIAL = "\"\\\b\f\n\r\t", SHORT_FORMS = "\"\\bfnrt", HEXADECIMAL = "0123456789abcdef";
        out_.add('\\');
        if (const size_t at = SPECIAL.find(byte); at != SPECIAL.npos) return out_.add(SHORT_FORMS[at]);
        out_.add("u00");
        out_.add(HEXADECIMAL[byte >> 4]);
        out_.add(HEXADECIMAL[byte & 15]);
    }

    Buffer out_;
    bool has_escapes_ = false;
};

}  // namespace bnner
