// Puts documents into a batch, as sentences of tokens.
#pragma once

#include "scanner.h"
#include "sentence_ends.h"

namespace bnner {

class Segmenter {
  public:
    Segmenter(Scanner scanner, SentenceEnds sentence_ends, uint32_t longest_sentence)
        : scanner_(std::move(scanner)), sentence_ends_(std::move(sentence_ends)), longest_sentence_(longest_sentence) {
        require(longest_sentence > 0 && longest_sentence < INT32_MAX, "a sentence must have room for a token");
    }

    void add_text(Batch& batch, py::object id, py::object text, py::object meta) const {
        const Document& document = open_document(batch, std::move(id), std::move(text), std::move(meta));
        scanner_.scan(document.text, batch, [&](Range line) {
            sentence_ends_.split(document.text, batch.tokens_in(line), [&](Range sentence) {
                add_sentence(batch, {line.start + sentence.start, line.start + sentence.end});
            });
        });
    }

    // A document that is already sentences of tokens. It has no text, so it can be labelled but not written.
    void add_tokens(Batch& batch, py::handle sentences) const {
        open_document(batch, py::none(), py::none(), py::none());
        for (py::handle sentence : sentences) {
            const auto first = uint32_t(batch.tokens.size());
            for (py::handle token : sentence) {
                const std::string bytes = utf8_of(token);
                const auto start = uint32_t(batch.utf8.size());
                batch.utf8.end_at(std::copy(bytes.begin(), bytes.end(), batch.room_for_codes(bytes.size() + 1)));
                batch.tokens.emplace_back().bytes = {start, uint32_t(batch.utf8.size())};
            }
            add_sentence(batch, {first, uint32_t(batch.tokens.size())});
        }
    }

    // The distinct tokens of a text; each token's place among them; and the first token of each sentence.
    py::tuple numbered(py::object text) const {
        Batch batch;
        add_text(batch, py::none(), std::move(text), py::none());
        StringTable distinct;
        std::vector<int32_t> numbers, bounds{0};
        for (const Token& token : batch.tokens) numbers.push_back(distinct.find_or_add(batch.text_of(token)));
        for (const Sentence& sentence : batch.sentences) bounds.push_back(int32_t(sentence.tokens.end));
        py::list words;
        for (size_t number = 0; number < distinct.size(); number++) words.append(to_python(distinct[number]));
        return py::make_tuple(words, Array<int32_t>(numbers.size(), numbers.data()),
                              Array<int32_t>(bounds.size(), bounds.data()));
    }

  private:
    static const Document& open_document(Batch& batch, py::object id, py::object text, py::object meta) {
        const auto next = uint32_t(batch.sentences.size());
        return batch.documents.emplace_back(Document{std::move(id), std::move(text), std::move(meta), {next, next}});
    }

    // An empty one is left out, and a long one is cut.
    void add_sentence(Batch& batch, Range tokens) const {
        Range& sentences = batch.documents.back().sentences;
        while (tokens.size()) {
            const Range part{tokens.start, tokens.start + std::min(tokens.size(), longest_sentence_)};
            batch.sentences.push_back({uint32_t(batch.documents.size() - 1), sentences.size(), part});
            sentences.end++;
            tokens.start = part.end;
        }
    }

    Scanner scanner_;
    SentenceEnds sentence_ends_;
    uint32_t longest_sentence_;
};

}  // namespace bnner
