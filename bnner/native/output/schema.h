// The record's declaration in output/schema.py, in the form that the writers walk.
#pragma once

#include <vector>

#include "../base/buffer.h"
#include "../base/python.h"

namespace bnner {

// A string that is written again and again, such as a tag or a field's name.
struct Constant {
    explicit Constant(py::handle string) : object(py::reinterpret_borrow<py::object>(string)) {
        utf8.add(utf8_of(string));
        json.add(py::module_::import("orjson").attr("dumps")(string).cast<std::string>());
    }

    py::object object;
    Buffer utf8, json;
};

struct Field;

// A type of Avro. A union is of null, first, and one other type.
struct Type {
    enum Kind { STRING, INT, DOUBLE, ARRAY, MAP, RECORD, NULLABLE };

    explicit Type(py::handle schema);

    Kind kind;
    std::vector<Type> inner;  // The one type of an array's items, a map's values or a union's value.
    std::vector<Field> fields;
};

struct Field {
    Constant name;
    Type type;
};

inline Type::Type(py::handle schema) {
    if (py::isinstance<py::list>(schema)) {
        require(py::len(schema) == 2 && utf8_of(schema[py::int_(0)]) == "null", "a union must be of null and one type");
        kind = NULLABLE;
        inner.emplace_back(schema[py::int_(1)]);
        return;
    }
    const bool is_plain = py::isinstance<py::str>(schema);
    const std::string name = is_plain ? utf8_of(schema) : utf8_of(schema["type"]);
    if (name == "array" || name == "map") {
        kind = name == "array" ? ARRAY : MAP;
        inner.emplace_back(schema[kind == ARRAY ? "items" : "values"]);
    } else if (name == "record") {
        kind = RECORD;
        for (py::handle field : py::list(schema["fields"]))
            fields.push_back({Constant(field["name"]), Type(field["type"])});
    } else {
        require(name == "string" || name == "int" || name == "double", "the schema has a type that cannot be written");
        kind = name == "string" ? STRING : name == "int" ? INT : DOUBLE;
    }
}

// A stretch of a document's text, in both of the forms that an encoder may want.
struct Excerpt {
    Text utf8;  // In the batch's Buffer.
    py::handle document;
    size_t start, end;
};

// Gives a Python value of the type to an encoder of bytes.
template <class Encoder>
void encode_object(Encoder& out, py::handle value, const Type& type) {
    size_t count = 0;
    switch (type.kind) {
        case Type::STRING: {
            Py_ssize_t size = 0;
            const char* bytes = PyUnicode_AsUTF8AndSize(value.ptr(), &size);
            if (!bytes) throw py::error_already_set();
            return out.string(Text(bytes, size));
        }
        case Type::INT:
            return out.integer(value.cast<int32_t>());
        case Type::DOUBLE:
            return out.real(value.cast<double>());
        case Type::NULLABLE:
            out.presence(!value.is_none());
            if (!value.is_none()) encode_object(out, value, type.inner[0]);
            return;
        case Type::ARRAY: {
            const py::list items = py::reinterpret_borrow<py::object>(value);
            out.begin_array(items.size());
            for (py::handle item : items) {
                out.item(count++);
                encode_object(out, item, type.inner[0]);
            }
            return out.end_array();
        }
        case Type::MAP: {
            const py::dict entries = py::reinterpret_borrow<py::object>(value);
            out.begin_map(entries.size());
            for (const auto& [key, item] : entries) {
                out.key(count++, utf8_of(key));
                encode_object(out, item, type.inner[0]);
            }
            return out.end_map();
        }
        case Type::RECORD:
            out.begin_record();
            for (const Field& field : type.fields) {
                out.field(count++, field.name);
                encode_object(out, value[field.name.object], field.type);
            }
            return out.end_record();
    }
}

// The three bytes of a surrogate start with these two.
inline void require_encodable(Text text) {
    for (size_t at = text.find('\xED'); at != text.npos; at = text.find('\xED', at + 1)) {
        require(uint8_t(text[at + 1]) < 0xA0, "a lone surrogate cannot be written as UTF-8");
    }
}

}  // namespace bnner
