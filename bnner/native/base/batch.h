// Some documents on their way from text to records. Each step fills in its own fields.
#pragma once

#include <optional>
#include <vector>

#include "buffer.h"
#include "span.h"
#include "string_table.h"

namespace bnner {

struct Token {
    Range codes;          // In its document's text.
    Range bytes;          // In the batch's UTF-8.
    int32_t slot = NONE;  // Of its word in the cache, until the next block.
    int32_t wiki = NONE;  // What the title list says of it: see TitleMatcher.
    int32_t pos = 0;
};

struct Entity {
    Range tokens;  // In its sentence.
    int32_t type;
    double confidence = 1;
    std::string name{};
};

struct Quantity {
    Range codes, bytes;  // As a token's.
    std::string type, value;
    std::optional<std::string> unit;
};

struct Sentence {
    uint32_t document, index;
    Range tokens;
    std::vector<Entity> entities{};  // Left to right.
    std::vector<Range> stretches{};  // Of its tokens: see Spotter.
    std::vector<Quantity> quantities{};
};

struct Document {
    py::object id, text, meta;
    Range sentences;
};

struct Batch {
    Buffer utf8;
    std::vector<Document> documents;
    std::vector<Sentence> sentences;
    std::vector<Token> tokens;

    Span<Token> tokens_in(Range range) { return {tokens.data() + range.start, range.size()}; }
    Span<Token> tokens_of(const Sentence& sentence) { return tokens_in(sentence.tokens); }
    Span<Token> tokens_of(Span<Sentence> run) { return tokens_in({run[0].tokens.start, run.back().tokens.end}); }
    Span<Sentence> sentences_in(Range range) { return {sentences.data() + range.start, range.size()}; }

    Text text_in(Range bytes) const { return {utf8.text().data() + bytes.start, bytes.size()}; }
    Text text_of(const Token& token) const { return text_in(token.bytes); }
    Text text_of(Span<Token> run) const { return text_in({run[0].bytes.start, run.back().bytes.end}); }

    // Offsets are kept in 32 bits.
    char* room_for_codes(size_t count) {
        if (utf8.size() + count * MAX_BYTES_PER_CODE > UINT32_MAX) throw std::overflow_error("the text is too long");
        return utf8.room_for(count * MAX_BYTES_PER_CODE);
    }
};

}  // namespace bnner
