// The compiled pass: from documents to tagged sentences. tagging/plain/steps.py has the same steps in Python.
#pragma once

#include <optional>

#include "../model/stage.h"
#include "../model/word_cache.h"
#include "../text/key_maker.h"
#include "../text/segmenter.h"
#include "carry.h"
#include "clean_up.h"
#include "listed.h"
#include "namer.h"
#include "quantity_reader.h"
#include "spotter.h"
#include "title_matcher.h"

namespace bnner {

struct Model {
    KeyMaker key_maker;
    std::shared_ptr<const Analyser> analyser;
    std::map<std::string, Attribute> attributes;
    std::vector<StagePlan> stages;
    std::vector<std::vector<Label>> labels;  // Of each stage.
    TagNames tags;
    size_t entity_types;

    std::vector<const StageWeights*> weights() const {
        std::vector<const StageWeights*> all;
        for (const StagePlan& stage : stages) {
            for (const Member& member : stage.members) all.push_back(&member.weights);
        }
        return all;
    }
};

// Each is there only if the model or the user asks for it.
struct Rules {
    std::optional<TitleMatcher> titles;
    std::optional<Carrier> carrier;
    std::optional<NameCleanUp> clean_up;
    std::optional<NamesOnly> names_only;
    std::optional<ListedNames> users_names;
    std::optional<Spotter> spotter;
    std::optional<QuantityReader> quantities;
    Evidence calibration;

    // Those that keep something for each word.
    template <class Visit>
    void for_each(Visit visit) {
        if (titles) visit(*titles);
        if (carrier) visit(*carrier);
        if (clean_up) visit(*clean_up);
        if (names_only) visit(*names_only);
        if (users_names) visit(*users_names);
        if (spotter) visit(*spotter);
    }
};

class Pass {
  public:
    Pass(Segmenter segmenter, Model model, Rules rules, Namer namer, size_t cached_words, size_t window_tokens)
        : segmenter_(std::move(segmenter)),
          model_(std::move(model)),
          rules_(std::move(rules)),
          namer_(std::move(namer)),
          window_tokens_(window_tokens),
          cache_(words_that_fit(cached_words)),
          scores_(model_.weights(), model_.attributes, model_.tags.edge, cache_.capacity()) {
        size_t first_part = 0;
        for (const StagePlan& plan : model_.stages) {
            stages_.emplace_back(plan, scores_, first_part, model_.tags);
            first_part += plan.members.size();
        }
        model_.stages.clear();
        check_parts();
        rules_.for_each([&](auto& rule) { rule.make_room(cache_.capacity()); });
    }

    Batch tag(const py::iterable& documents, bool wants_confidence, double min_confidence) {
        Batch batch;
        const py::str id("id"), text("text"), meta("meta");
        for (py::handle document : documents)
            segmenter_.add_text(batch, document.attr(id), document.attr(text), document.attr(meta));
        label(batch, wants_confidence);
        for (Sentence& sentence : batch.sentences) {
            remove_entities(sentence, [&](const Entity& entity) { return entity.confidence < min_confidence; });
            for (Entity& entity : sentence.entities)
                entity.name = namer_.name(batch.text_of(batch.tokens_of(sentence).part(entity.tokens)), entity.type);
        }
        if (rules_.quantities) {
            for (Sentence& sentence : batch.sentences) rules_.quantities->read(batch, sentence);
        }
        return batch;
    }

    // For each sentence of documents that are already tokens: its POS numbers, and its entities as tuples.
    py::list label_tokens(const py::iterable& documents, bool wants_confidence) {
        Batch batch;
        for (py::handle document : documents) segmenter_.add_tokens(batch, document);
        label(batch, wants_confidence);
        py::list results;
        for (const Sentence& sentence : batch.sentences) {
            py::list pos, entities;
            for (const Token& token : batch.tokens_of(sentence)) pos.append(token.pos);
            for (const Entity& each : sentence.entities)
                entities.append(py::make_tuple(each.tokens.start, each.tokens.end, each.type, each.confidence));
            results.append(py::make_tuple(pos, entities));
        }
        return results;
    }

  private:
    // Words are looked up for several short documents at once, since new words are cheaper in numbers.
    static constexpr size_t BLOCK_TOKENS = 4000;
    static constexpr size_t MOST_CACHED_BYTES = 256 << 20;
    static constexpr uint32_t PREFETCH_DISTANCE = 12;

    // A model with many labels or members has long rows. Even so, the cache must hold any block.
    size_t words_that_fit(size_t wanted) const {
        const size_t fitting = MOST_CACHED_BYTES / (WordScores::width_of(model_.weights()) * sizeof(float));
        return std::min(wanted, std::max(fitting, 2 * window_tokens_));
    }

    void label(Batch& batch, bool wants_confidence) {
        wants_confidence = wants_confidence && stages_.back().crf();
        const std::vector<Range> windows = windows_of(batch);
        const size_t block_tokens = std::min(size_t{BLOCK_TOKENS}, window_tokens_);
        for (size_t first = 0, end = 0; first < windows.size(); first = end) {
            Span<Token> block{nullptr, 0};
            while (end < windows.size() && block.size() < block_tokens) {
                block = batch.tokens_of(batch.sentences_in({windows[first].start, windows[end++].end}));
            }
            look_up_words(batch, block);
            for (size_t at = first; at < end; at++)
                label_window(batch, batch.sentences_in(windows[at]), block, wants_confidence);
        }
    }

    void label_window(Batch& batch, Span<Sentence> window, Span<Token> block, bool wants_confidence) {
        const bool weighs = wants_confidence || rules_.users_names;
        if (rules_.titles) rules_.titles->label(batch, window);
        if (rules_.carrier) rules_.carrier->count_stems(batch.tokens_of(window));
        for (Sentence& sentence : window) {
            decode(sentence, batch.tokens_of(sentence), block);
            weigh(sentence, batch.tokens_of(sentence), weighs);
        }
        if (rules_.carrier) rules_.carrier->find_sources(batch, window);
        for (Sentence& sentence : window) mend_entities(sentence, batch.tokens_of(sentence), weighs);
        for (Sentence& sentence : window) {
            if (wants_confidence) calibrate(sentence);
            if (rules_.spotter) rules_.spotter->mark(sentence, batch.tokens_of(sentence));
        }
    }

    // Runs of one document's sentences, within which evidence is carried.
    std::vector<Range> windows_of(const Batch& batch) const {
        std::vector<Range> windows;
        for (const Document& document : batch.documents) {
            size_t previous = SIZE_MAX;
            for (uint32_t at = document.sentences.start; at < document.sentences.end; at++) {
                const size_t window =
                    (batch.sentences[at].tokens.start - batch.sentences[document.sentences.start].tokens.start) /
                    window_tokens_;
                if (window != previous) windows.push_back({at, at});
                windows.back().end++;
                previous = window;
            }
        }
        return windows;
    }

    void look_up_words(const Batch& batch, Span<Token> block) {
        try {
            const std::vector<const Token*> added = cache_.look_up(batch, block);
            if (!added.empty()) learn_words(batch, added);
        } catch (...) {
            cache_.clear();  // After Ctrl-C in a notebook, no half-learned word may stay.
            throw;
        }
    }

    void learn_words(const Batch& batch, const std::vector<const Token*>& added) {
        std::vector<int32_t> slots;
        std::vector<Text> texts;
        for (const Token* token : added) {
            slots.push_back(token->slot);
            texts.push_back(batch.text_of(*token));
        }
        const std::vector<std::string> keys = model_.key_maker.keys_of(texts);
        const std::vector<Word> words = model_.analyser->analyse({keys.begin(), keys.end()});
        scores_.learn(slots, words, *model_.analyser);
        rules_.for_each([&](auto& rule) {
            for (size_t at = 0; at < words.size(); at++) rule.learn(slots[at], words[at]);
        });
    }

    void decode(Sentence& sentence, Span<Token> tokens, Span<Token> block) {
        const auto ahead = uint32_t(std::min<size_t>(tokens.begin() - block.begin() + PREFETCH_DISTANCE, block.size()));
        for (size_t stage = 0; stage < stages_.size(); stage++) {
            const std::vector<Label>& labels = model_.labels[stage];
            const uint32_t* path =
                stages_[stage].best_labels(tokens, block.part({ahead, stage ? ahead : uint32_t(block.size())}));
            if (labels[0].pos != NONE) {
                for (size_t at = 0; at < tokens.size(); at++) tokens[at].pos = labels[path[at]].pos;
            }
            if (stage + 1 == stages_.size()) read_entities(path, labels, sentence);
        }
    }

    void weigh(Sentence& sentence, Span<Token> tokens, bool weighs_all) {
        Chances chances = chances_of(tokens);
        for (Entity& entity : sentence.entities) {
            if (weighs_all || (rules_.carrier && rules_.carrier->may_matter(entity, tokens)))
                entity.confidence = chances.of_span(entity.tokens, entity.type);
        }
    }

    void mend_entities(Sentence& sentence, Span<Token> tokens, bool weighs) {
        Chances chances = chances_of(tokens);
        if (rules_.carrier) rules_.carrier->apply(sentence, tokens, chances);
        if (rules_.clean_up) rules_.clean_up->apply(sentence, tokens, weighs ? &chances : nullptr);
        if (rules_.names_only) rules_.names_only->apply(sentence, tokens, weighs ? &chances : nullptr);
        if (rules_.users_names) rules_.users_names->apply(sentence, tokens, chances);
    }

    void calibrate(Sentence& sentence) const {
        for (Entity& entity : sentence.entities) entity.confidence = rules_.calibration.update(entity.confidence);
    }

    Chances chances_of(Span<Token> tokens) { return {stages_.back().crf(), model_.labels.back(), tokens}; }

    // The steps index one another's tables without further checks.
    void check_parts() {
        require(window_tokens_ && model_.labels.size() == stages_.size() && !model_.tags.pos.empty(),
                "the model is incomplete");
        require(!rules_.titles || rules_.titles->tags() <= model_.tags.wiki.size(), "a title's type has no tags");
        require(!rules_.users_names || rules_.users_names->types() <= model_.entity_types,
                "a listed name's type is unknown");
        require(stages_.back().crf() || !(rules_.carrier || rules_.users_names), "a rule needs a CRF");
        for (size_t stage = 0; stage < stages_.size(); stage++) {
            const std::vector<Label>& labels = model_.labels[stage];
            require(labels.size() == stages_[stage].labels(), "the labels do not fit the transitions");
            for (const Label& label : labels) {
                require(labels[0].pos == NONE || size_t(label.pos) < model_.tags.pos.size(),
                        "a label's POS tag is unknown");
                require(label.type == NONE || size_t(label.type) < model_.entity_types, "a label's type is unknown");
            }
        }
    }

    Segmenter segmenter_;
    Model model_;
    Rules rules_;
    Namer namer_;
    size_t window_tokens_;
    WordCache cache_;
    WordScores scores_;
    std::vector<Stage> stages_;
};

}  // namespace bnner
