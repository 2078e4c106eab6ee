// Walks a batch's sentences in the schema's order, for any encoder. A field that the pass does not make is
// supplied from Python, as a list with a value for each sentence or entity, and costs the other fields nothing.
#pragma once

#include <cmath>
#include <map>

#include "../base/batch.h"
#include "schema.h"

namespace bnner {

// How far a batch has been written.
struct Cursor {
    size_t sentence = 0, entity = 0;
};

class RecordWriter {
  public:
    // `entity_tags` is `O`, and then `B-` and `I-` for each type.
    RecordWriter(py::handle schema, const py::list& pos_tags, const py::list& types, const py::list& entity_tags)
        : schema_(schema),
          pos_tags_(constants(pos_tags)),
          types_(constants(types)),
          entity_tags_(constants(entity_tags)) {
        static const std::map<std::string, Source> OF_SENTENCE = {
            {"doc_id", DOC_ID},        {"index", INDEX}, {"start", START},       {"text", TEXT}, {"tokens", TOKENS},
            {"offsets", OFFSETS},      {"pos", POS},     {"entities", ENTITIES}, {"ner", NER},   {"meta", META},
            {"quantities", QUANTITIES}};
        static const std::map<std::string, Source> OF_ENTITY = {
            {"text", TEXT}, {"type", TYPE}, {"start", START}, {"end", END}, {"name", NAME}, {"confidence", CONFIDENCE}};
        static const std::map<std::string, Source> OF_QUANTITY = {{"text", TEXT}, {"type", TYPE},   {"start", START},
                                                                  {"end", END},   {"value", VALUE}, {"unit", UNIT}};
        sentence_fields_ = sourced(schema_, OF_SENTENCE);
        for (const Sourced& each : sentence_fields_) {
            if (each.source == ENTITIES) entity_fields_ = sourced(each.field->type.inner.at(0), OF_ENTITY);
            if (each.source == QUANTITIES) quantity_fields_ = sourced(each.field->type.inner.at(0), OF_QUANTITY);
        }
    }

    RecordWriter(const RecordWriter&) = delete;

    // The next records, as many as the encoder takes at a time.
    template <class Encoder>
    py::object write(Batch& batch, const py::dict& supplied, Cursor& cursor) const {
        Encoder out;
        for (; cursor.sentence < batch.sentences.size() && !out.is_full(); cursor.sentence++) {
            const Sentence& sentence = batch.sentences[cursor.sentence];
            const Row row{batch, batch.documents[sentence.document], sentence, batch.tokens_of(sentence), supplied,
                          cursor};
            out.begin_sentence(batch.text_of(row.tokens));
            write_record(out, sentence_fields_, [&](const Sourced& field) { write_sentence_field(out, field, row); });
            out.end_sentence();
            cursor.entity += sentence.entities.size();
        }
        return out.result();
    }

  private:
    enum Source {
        SUPPLIED,
        DOC_ID,
        INDEX,
        START,
        END,
        TEXT,
        TOKENS,
        OFFSETS,
        POS,
        NER,
        ENTITIES,
        META,
        TYPE,
        NAME,
        CONFIDENCE,
        QUANTITIES,
        VALUE,
        UNIT
    };

    struct Sourced {
        const Field* field;
        Source source;
    };

    // The sentence that is being written.
    struct Row {
        const Batch& batch;
        const Document& document;
        const Sentence& sentence;
        Span<Token> tokens;
        const py::dict& supplied;
        Cursor cursor;

        Excerpt excerpt(Span<Token> run) const {
            return {batch.text_of(run), document.text, run[0].codes.start, run.back().codes.end};
        }
        int64_t offset(uint32_t code) const { return code - tokens[0].codes.start; }
        py::object value(const Field& field, size_t number) const {
            const py::list values = supplied[field.name.object];
            return values[number];
        }
    };

    static std::vector<Constant> constants(const py::list& strings) { return {strings.begin(), strings.end()}; }

    static std::vector<Sourced> sourced(const Type& record, const std::map<std::string, Source>& sources) {
        std::vector<Sourced> fields;
        for (const Field& field : record.fields) {
            const auto found = sources.find(std::string(field.name.utf8.text()));
            fields.push_back({&field, found == sources.end() ? SUPPLIED : found->second});
        }
        return fields;
    }

    template <class Encoder, class WriteField>
    static void write_record(Encoder& out, const std::vector<Sourced>& fields, WriteField write_field) {
        out.begin_record();
        for (size_t at = 0; at < fields.size(); at++) {
            out.field(at, fields[at].field->name);
            write_field(fields[at]);
        }
        out.end_record();
    }

    template <class Encoder, class WriteItem>
    static void write_array(Encoder& out, size_t count, WriteItem write_item) {
        out.begin_array(count);
        for (uint32_t at = 0; at < count; at++) {
            out.item(at);
            write_item(at);
        }
        out.end_array();
    }

    template <class Encoder>
    void write_sentence_field(Encoder& out, const Sourced& field, const Row& row) const {
        const Span<Token> tokens = row.tokens;
        switch (field.source) {
            case DOC_ID:
                return out.object(row.document.id, field.field->type);
            case INDEX:
                return out.integer(row.sentence.index);
            case START:
                return out.integer(tokens[0].codes.start);
            case TEXT:
                return out.excerpt(row.excerpt(tokens));
            case TOKENS:
                return write_array(out, tokens.size(),
                                   [&](uint32_t at) { out.excerpt(row.excerpt(tokens.part({at, at + 1}))); });
            case OFFSETS:
                return write_array(out, tokens.size(),
                                   [&](uint32_t at) { out.integer(row.offset(tokens[at].codes.start)); });
            case POS:
                return write_array(out, tokens.size(),
                                   [&](uint32_t at) { out.constant(pos_tags_.at(tokens[at].pos)); });
            case NER:
                return write_entity_tags(out, row.sentence);
            case ENTITIES:
                return write_array(out, row.sentence.entities.size(), [&](uint32_t at) {
                    write_record(out, entity_fields_,
                                 [&](const Sourced& inner) { write_entity_field(out, inner, row, at); });
                });
            case QUANTITIES:
                return write_array(out, row.sentence.quantities.size(), [&](uint32_t at) {
                    write_record(out, quantity_fields_, [&](const Sourced& inner) {
                        write_quantity_field(out, inner, row, row.sentence.quantities[at]);
                    });
                });
            case META:
                return out.object(row.document.meta, field.field->type);
            default:
                return out.object(row.value(*field.field, row.cursor.sentence), field.field->type);
        }
    }

    template <class Encoder>
    void write_entity_field(Encoder& out, const Sourced& field, const Row& row, size_t number) const {
        const Entity& entity = row.sentence.entities[number];
        const Span<Token> tokens = row.tokens.part(entity.tokens);
        switch (field.source) {
            case TEXT:
                return out.excerpt(row.excerpt(tokens));
            case TYPE:
                return out.constant(types_.at(entity.type));
            case START:
                return out.integer(row.offset(tokens[0].codes.start));
            case END:
                return out.integer(row.offset(tokens.back().codes.end));
            case NAME:
                return out.string(entity.name);
            case CONFIDENCE:
                return out.real(std::nearbyint(entity.confidence * 1000) / 1000);
            default:
                return out.object(row.value(*field.field, row.cursor.entity + number), field.field->type);
        }
    }

    template <class Encoder>
    static void write_quantity_field(Encoder& out, const Sourced& field, const Row& row, const Quantity& quantity) {
        switch (field.source) {
            case TEXT:
                return out.excerpt(
                    {row.batch.text_in(quantity.bytes), row.document.text, quantity.codes.start, quantity.codes.end});
            case TYPE:
                return out.string(quantity.type);
            case START:
                return out.integer(row.offset(quantity.codes.start));
            case END:
                return out.integer(row.offset(quantity.codes.end));
            case VALUE:
                return out.string(quantity.value);
            case UNIT:
                out.presence(quantity.unit.has_value());
                if (quantity.unit) out.string(*quantity.unit);
                return;
            default:
                throw std::invalid_argument("a quantity has no such field");
        }
    }

    template <class Encoder>
    void write_entity_tags(Encoder& out, const Sentence& sentence) const {
        auto entity = sentence.entities.begin();
        write_array(out, sentence.tokens.size(), [&](uint32_t at) {
            if (entity == sentence.entities.end() || at < entity->tokens.start) return out.constant(entity_tags_.at(0));
            const size_t begins = 1 + 2 * entity->type, continues = begins + 1;
            out.constant(entity_tags_.at(at == entity->tokens.start ? begins : continues));
            if (at + 1 == entity->tokens.end) ++entity;
        });
    }

    Type schema_;
    std::vector<Constant> pos_tags_, types_, entity_tags_;
    std::vector<Sourced> sentence_fields_, entity_fields_, quantity_fields_;
};

}  // namespace bnner
