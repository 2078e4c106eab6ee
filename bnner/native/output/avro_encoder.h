// Records in Avro's binary encoding: the content of one block, before it is compressed.
#pragma once

#include "../base/buffer.h"
#include "schema.h"

namespace bnner {

class AvroEncoder {
  public:
    AvroEncoder() { out_.room_for(BLOCK_BYTES); }

    bool is_full() const { return out_.size() >= BLOCK_BYTES; }
    py::object result() const { return py::bytes(out_.text()); }

    void begin_sentence(Text text) { require_encodable(text); }
    void end_sentence() {}
    void begin_record() {}
    void field(size_t, const Constant&) {}
    void end_record() {}

    // An array or a map is its count, its items and a count of 0; or, if it is empty, just the last.
    void begin_array(size_t count) {
        if (count) integer(int64_t(count));
    }

    void item(size_t) {}
    void end_array() { integer(0); }
    void begin_map(size_t count) { begin_array(count); }
    void key(size_t, Text name) { string(name); }
    void end_map() { end_array(); }

    void presence(bool is_present) { integer(is_present); }
    void constant(const Constant& value) { buffered_string(value.utf8.text()); }
    void excerpt(const Excerpt& value) { buffered_string(value.utf8); }
    void object(py::handle value, const Type& type) { encode_object(*this, value, type); }

    void string(Text value) {
        integer(int64_t(value.size()));
        out_.add(value);
    }

    // In zigzag form, seven bits at a time.
    void integer(int64_t value) {
        uint64_t bits = uint64_t(value) << 1 ^ uint64_t(value >> 63);
        for (; bits >= 0x80; bits >>= 7) out_.add(char(bits | 0x80));
        out_.add(char(bits));
    }

    void real(double value) {
        const auto bits = load<uint64_t>(reinterpret_cast<const char*>(&value));
        for (int shift = 0; shift < 64; shift += 8) out_.add(char(bits >> shift));
    }

  private:
    static constexpr size_t BLOCK_BYTES = 1 << 18;

    void buffered_string(Text value) {
        integer(int64_t(value.size()));
        out_.add_buffered(value);
    }

    Buffer out_;
};

}  // namespace bnner
