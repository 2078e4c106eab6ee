// Strings and arrays on their way from and to Python.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <stdexcept>
#include <string>

#include "utf8.h"

namespace bnner {

namespace py = pybind11;

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;

inline void require(bool condition, const char* fault) {
    if (!condition) throw std::invalid_argument(fault);
}

inline py::object owned(PyObject* created) {
    if (!created) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(created);
}

inline py::object to_python(Text text) {
    return owned(PyUnicode_DecodeUTF8(text.data(), Py_ssize_t(text.size()), "surrogatepass"));
}

// Calls `work(codes, count)` with the string's own array of code points, whichever their width.
template <class Work>
void with_codes(py::handle string, Work work) {
    PyObject* object = string.ptr();
    if (!PyUnicode_Check(object))
        throw py::type_error(std::string("expected a string, not ") + Py_TYPE(object)->tp_name);
    const Py_ssize_t count = PyUnicode_GetLength(object);
    if (count < 0) throw py::error_already_set();
    switch (PyUnicode_KIND(object)) {
        case PyUnicode_1BYTE_KIND:
            return work(PyUnicode_1BYTE_DATA(object), size_t(count));
        case PyUnicode_2BYTE_KIND:
            return work(PyUnicode_2BYTE_DATA(object), size_t(count));
        default:
            return work(PyUnicode_4BYTE_DATA(object), size_t(count));
    }
}

inline void append_utf8(std::string& bytes, py::handle string) {
    with_codes(string, [&](const auto* codes, size_t count) {
        const size_t start = bytes.size();
        bytes.resize(start + count * MAX_BYTES_PER_CODE);
        char* out = bytes.data() + start;
        for (size_t at = 0; at < count; at++) out = put_code(out, codes[at]);
        bytes.resize(out - bytes.data());
    });
}

inline std::string utf8_of(py::handle string) {
    std::string bytes;
    append_utf8(bytes, string);
    return bytes;
}

}  // namespace bnner
