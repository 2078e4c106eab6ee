// Sets each token's WIKI tag from the title list, as tagging/plain/title_matcher.py does.
#pragma once

#include "../base/batch.h"
#include "../model/analyser.h"
#include "name_trie.h"

namespace bnner {

class TitleMatcher {
  public:
    // The tags of each type, in the order of `wiki_tags`.
    enum Place { BEGINS, INSIDE, ON_ITS_OWN, PLACES };

    TitleMatcher(const py::dict& names, int32_t organisation, const py::list& dictionary, Endings case_endings)
        : names_(names),
          organisation_(organisation),
          dictionary_(dictionary),
          case_endings_(std::move(case_endings)),
          carried_(names_.words().size(), NONE) {}

    size_t tags() const { return names_.types() * PLACES; }
    void make_room(size_t slots) { forms_.resize(slots); }

    void learn(int32_t slot, const Word& word) {
        const StringTable& listed = names_.words();
        Forms& forms = forms_[slot] = {listed.find(word.key), NONE, NONE, NONE};
        const bool has_no_root = word.row == NONE && forms.whole == NONE;
        forms.bare = listed.find(word.stem);
        if (forms.bare == NONE && has_no_root) forms.bare = case_endings_.stem_in(listed, word.key);
        if (forms.identity() == NONE || word.number_in(dictionary_) != NONE) return;
        const int32_t first = names_.after(NameTrie::ROOT, forms.whole);
        if (names_.goes_on(first)) forms.opened = first;
        if (const int32_t type = type_ending_at(NameTrie::ROOT, forms); type != NONE)
            forms.tag_alone = tag(type, ON_ITS_OWN);
    }

    void label(Batch& batch, Span<Sentence> window) {
        for (const Token& token : batch.tokens_of(window)) __builtin_prefetch(&forms_[token.slot]);
        for (const Sentence& sentence : window) {
            const Span<Token> tokens = batch.tokens_of(sentence);
            for (uint32_t at = 0; at < tokens.size();) at = label_from(tokens, at);
        }
        for (const int32_t word : carried_words_) carried_[word] = NONE;
        carried_words_.clear();
    }

  private:
    // Of one word in the cache. The first two are numbers among the names' words.
    struct Forms {
        int32_t whole, bare;
        int32_t opened;  // The node of the longer names that it may start.
        int32_t tag_alone;

        int32_t identity() const { return bare != NONE ? bare : whole; }
    };

    static int32_t tag(int32_t type, Place place) { return type * PLACES + place; }

    int32_t type_ending_at(int32_t node, const Forms& last) const {
        const int32_t type = names_.type_at(names_.after(node, last.whole));
        return type != NONE || last.bare == last.whole ? type : names_.type_at(names_.after(node, last.bare));
    }

    // Tags the longest name that starts here, or else the one token. Returns where it ends.
    uint32_t label_from(Span<Token> tokens, uint32_t start) {
        const Forms& first = forms_[tokens[start].slot];
        uint32_t end = start + 1;
        int32_t type = NONE, node = first.opened;
        for (uint32_t at = start + 1; at < tokens.size() && names_.goes_on(node); at++) {
            const Forms& forms = forms_[tokens[at].slot];
            if (const int32_t found = type_ending_at(node, forms); found != NONE) {
                type = found;
                end = at + 1;
            }
            node = names_.after(node, forms.whole);
        }
        if (type == NONE) {
            const int32_t carried = first.identity() == NONE ? NONE : carried_[first.identity()];
            tokens[start].wiki = carried == NONE ? first.tag_alone : tag(carried, ON_ITS_OWN);
            return end;
        }
        for (uint32_t at = start; at < end; at++) {
            tokens[at].wiki = tag(type, at == start ? BEGINS : INSIDE);
            const int32_t word = forms_[tokens[at].slot].identity();
            if ((type != organisation_ || at + 1 == end) && carried_[word] == NONE) {
                carried_[word] = type;
                carried_words_.push_back(word);
            }
        }
        return end;
    }

    NameTrie names_;
    int32_t organisation_;
    StringTable dictionary_;
    Endings case_endings_;
    std::vector<Forms> forms_;
    std::vector<int32_t> carried_;  // For each of the names' words, the type that it has had in this window.
    std::vector<int32_t> carried_words_;
};

}  // namespace bnner
