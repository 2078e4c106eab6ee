// Adds the names of a user's list to those that the model found, as tagging/plain/listed.py does.
#pragma once

#include "chances.h"
#include "name_trie.h"

namespace bnner {

class ListedNames {
  public:
    // `fits(stem, ending)` says whether the two can make one word.
    ListedNames(const py::dict& names, Endings noun_endings, py::object fits, Evidence of_word, Evidence of_phrase,
                double likely)
        : names_(names),
          noun_endings_(std::move(noun_endings)),
          fits_(std::move(fits)),
          of_word_(of_word),
          of_phrase_(of_phrase),
          likely_(likely) {}

    size_t types() const { return names_.types(); }
    void make_room(size_t slots) { forms_.resize(slots); }

    void learn(int32_t slot, const Word& word) {
        Forms& forms = forms_[slot] = {names_.words().find(word.key)};
        noun_endings_.find_stem(word.key, [&](Text stem) {
            const int32_t number = names_.words().find(stem);
            if (number != NONE && fits_(to_python(stem), to_python(word.key.substr(stem.size()))).cast<bool>())
                forms.stems.push_back(number);
            return false;
        });
    }

    void apply(Sentence& sentence, Span<Token> tokens, Chances& chances) const {
        std::vector<Entity> added;
        for (uint32_t at = 0; at < tokens.size();) {
            Entity name = longest_at(tokens, at);
            at = name.tokens.end;
            if (name.type != NONE && is_accepted(name, sentence, chances)) added.push_back(std::move(name));
        }
        for (Entity& name : added) {
            const Range own = name.tokens;
            remove_entities(sentence, [&](const Entity& entity) {
                return own.start <= entity.tokens.start && entity.tokens.start < own.end;
            });
            insert_entity(sentence, std::move(name));
        }
    }

  private:
    // Numbers among the names' words.
    struct Forms {
        int32_t whole = NONE;
        std::vector<int32_t> stems{};
    };

    // With no type if no name starts there.
    Entity longest_at(Span<Token> tokens, uint32_t start) const {
        Entity name{{start, start + 1}, NONE};
        int32_t node = NameTrie::ROOT;
        for (uint32_t at = start; at < tokens.size() && names_.goes_on(node); at++) {
            const Forms& forms = forms_[tokens[at].slot];
            const int32_t next = names_.after(node, forms.whole);
            int32_t type = names_.type_at(next);
            for (const int32_t stem : forms.stems) {
                if (type == NONE) type = names_.type_at(names_.after(node, stem));
            }
            if (type != NONE) name = {{start, at + 1}, type};
            node = next;
        }
        return name;
    }

    // Also sets its confidence.
    bool is_accepted(Entity& name, const Sentence& sentence, Chances& chances) const {
        const Entity *first = entity_at(sentence, name.tokens.start), *last = entity_at(sentence, name.tokens.end - 1);
        if ((first && first->tokens.start < name.tokens.start) || (last && last->tokens.end > name.tokens.end))
            return false;
        const bool is_phrase = name.tokens.size() > 1;
        const double chance = chances.of_span(name.tokens, name.type);
        name.confidence = std::max(chance, (is_phrase ? of_phrase_ : of_word_).update(chance));
        return is_phrase || name.confidence >= std::max(likely_, first ? first->confidence : 0);
    }

    NameTrie names_;
    Endings noun_endings_;
    py::object fits_;
    Evidence of_word_, of_phrase_;
    double likely_;
    std::vector<Forms> forms_;
};

}  // namespace bnner
