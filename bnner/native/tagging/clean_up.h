// Mends the kinds of entity that a reader would reject at a glance, as tagging/plain/clean_up.py does.
#pragma once

#include "chances.h"

namespace bnner {

// Each chosen entity becomes the pieces between its marks. `chances` is null where confidence is not wanted.
template <class IsChosen, class IsMark>
void cut_entities(Sentence& sentence, Chances* chances, IsChosen is_chosen, IsMark is_mark) {
    const auto is_cut = [&](const Entity& entity) {
        bool has_mark = false;
        for (uint32_t at = entity.tokens.start; at < entity.tokens.end; at++) has_mark |= is_mark(at);
        return has_mark && is_chosen(entity);
    };
    if (std::none_of(sentence.entities.begin(), sentence.entities.end(), is_cut)) return;
    std::vector<Entity> pieces;
    for (const Entity& entity : sentence.entities) {
        if (!is_cut(entity)) {
            pieces.push_back(entity);
            continue;
        }
        for (uint32_t start = entity.tokens.start, at = start; at <= entity.tokens.end; at++) {
            if (at < entity.tokens.end && !is_mark(at)) continue;
            if (start < at)
                pieces.push_back({{start, at}, entity.type, chances ? chances->of_type({start, at}, entity.type) : 1});
            start = at + 1;
        }
    }
    sentence.entities = std::move(pieces);
}

enum class WordRole : uint8_t { NATIVE, FOREIGN, LINK, OPENS, CLOSES, MARK, OTHER };

class NameCleanUp {
  public:
    // A word that starts with one of `native_letters` is native. `role_of` is asked about any other.
    NameCleanUp(std::vector<bool> is_name, const py::list& native_letters, py::object role_of, size_t quotation_words)
        : is_name_(std::move(is_name)),
          native_letters_(native_letters),
          role_of_(std::move(role_of)),
          quotation_words_(quotation_words) {}

    void make_room(size_t slots) { roles_.resize(slots); }

    void learn(int32_t slot, const Word& word) {
        const bool is_native = native_letters_.has(first_codes(word.key, 1));
        roles_[slot] = is_native ? WordRole::NATIVE : WordRole(role_of_(to_python(word.key)).cast<uint8_t>());
    }

    void apply(Sentence& sentence, Span<Token> tokens, Chances* chances) const {
        const auto role = [&](uint32_t at) { return roles_[tokens[at].slot]; };
        const auto is_name = [&](const Entity& entity) -> bool { return is_name_.at(entity.type); };
        const auto is_unbalanced = [&](const Entity& entity) {
            const Span<Token> own = tokens.part(entity.tokens);
            return is_name(entity) && count(own, WordRole::OPENS) != count(own, WordRole::CLOSES);
        };
        cut_entities(sentence, chances, is_name, [&](uint32_t at) { return role(at) == WordRole::LINK; });
        cut_entities(sentence, chances, is_unbalanced,
                     [&](uint32_t at) { return role(at) == WordRole::OPENS || role(at) == WordRole::CLOSES; });
        remove_entities(sentence,
                        [&](const Entity& entity) { return is_name(entity) && is_no_name(tokens, entity.tokens); });
    }

  private:
    size_t count(Span<Token> tokens, WordRole role) const {
        return std::count_if(tokens.begin(), tokens.end(),
                             [&](const Token& token) { return roles_[token.slot] == role; });
    }

    bool is_no_name(Span<Token> tokens, Range run) const {
        return count(tokens.part(run), WordRole::MARK) == run.size() || is_quoted(tokens, run);
    }

    bool is_quoted(Span<Token> tokens, Range run) const {
        if (count(tokens.part(run), WordRole::NATIVE)) return false;
        while (run.start && roles_[tokens[run.start - 1].slot] != WordRole::NATIVE) run.start--;
        while (run.end < tokens.size() && roles_[tokens[run.end].slot] != WordRole::NATIVE) run.end++;
        return count(tokens.part(run), WordRole::FOREIGN) >= quotation_words_;
    }

    std::vector<bool> is_name_;
    StringTable native_letters_;
    py::object role_of_;
    size_t quotation_words_;
    std::vector<WordRole> roles_;
};

class NamesOnly {
  public:
    NamesOnly(const py::list& never_names, const py::list& listed) : never_names_(never_names), listed_(listed) {}

    void make_room(size_t slots) { roles_.resize(slots); }

    void learn(int32_t slot, const Word& word) {
        roles_[slot] = word.key == "-"                   ? HYPHEN
                       : never_names_.has(word.key)      ? NEVER_NAME
                       : word.number_in(listed_) != NONE ? LISTED
                                                         : PLAIN;
    }

    void apply(Sentence& sentence, Span<Token> tokens, Chances* chances) const {
        const auto role = [&](uint32_t at) { return roles_[tokens[at].slot]; };
        const auto is_pair = [&](const Entity& entity) {
            return entity.tokens.size() == 3 && role(entity.tokens.start) == LISTED &&
                   role(entity.tokens.end - 1) == LISTED;
        };
        cut_entities(sentence, chances, is_pair, [&](uint32_t at) { return role(at) == HYPHEN; });
        remove_entities(sentence, [&](const Entity& entity) {
            const Role first = role(entity.tokens.start);
            return entity.tokens.size() == 1 && (first == NEVER_NAME || first == HYPHEN);
        });
    }

  private:
    enum Role : uint8_t { PLAIN, NEVER_NAME, LISTED, HYPHEN };

    StringTable never_names_, listed_;
    std::vector<Role> roles_;
};

}  // namespace bnner
