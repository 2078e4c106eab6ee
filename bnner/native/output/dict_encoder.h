// Records as a list of Python dicts.
#pragma once

#include "schema.h"

namespace bnner {

class DictEncoder {
  public:
    bool is_full() const { return records_.size() >= PIECE_RECORDS; }
    py::object result() const { return records_; }

    void begin_sentence(Text) {}
    void end_sentence() {}
    void begin_record() { open_.push_back({py::dict()}); }
    void field(size_t, const Constant& name) { open_.back().key = name.object; }
    void end_record() { close(); }
    void begin_array(size_t count) { open_.push_back({py::list(count)}); }
    void item(size_t index) { open_.back().index = index; }
    void end_array() { close(); }

    void presence(bool is_present) {
        if (!is_present) put(py::none());
    }

    void constant(const Constant& value) { put(value.object); }
    void excerpt(const Excerpt& value) {
        put(owned(PyUnicode_Substring(value.document.ptr(), value.start, value.end)));
    }
    void string(Text value) { put(to_python(value)); }
    void integer(int64_t value) { put(py::int_(value)); }
    void real(double value) { put(py::float_(value)); }

    // A document's sentences do not share one dict.
    void object(py::handle value, const Type& type) {
        if (type.kind != Type::MAP) return put(py::reinterpret_borrow<py::object>(value));
        py::dict copy;
        if (PyDict_Update(copy.ptr(), value.ptr())) throw py::error_already_set();
        put(std::move(copy));
    }

  private:
    static constexpr size_t PIECE_RECORDS = 64;

    // A dict, with the key that is being filled, or else a list and its index.
    struct Container {
        py::object object;
        py::handle key{};
        size_t index = 0;
    };

    void close() {
        py::object finished = std::move(open_.back().object);
        open_.pop_back();
        put(std::move(finished));
    }

    void put(py::object value) {
        if (open_.empty()) return records_.append(value);
        const Container& container = open_.back();
        const int failed = container.key
                               ? PyDict_SetItem(container.object.ptr(), container.key.ptr(), value.ptr())
                               : PyList_SetItem(container.object.ptr(), container.index, value.release().ptr());
        if (failed) throw py::error_already_set();
    }

    py::list records_;
    std::vector<Container> open_;
};

}  // namespace bnner
