"""Labels a document's tokens from a list of names, giving the WIKI features.

Left to right, the longest listed name that starts at a word outside the dictionary is labelled. Each word of it,
or only the last of an ORG, then keeps that label for the rest of the document.
"""

from collections.abc import Iterable, Sequence

from bnner.model.analyser import Analyser, Word
from bnner.resources.titles import Names
from bnner.tagging.plain.name_list import NameList

ORGANISATION = "ORG"
_LONGEST_NAME = 12


def wiki_tags(types: Iterable[str]) -> list[str]:
    """A token is `B-` or `I-` in a name of several words, and `W-` as a listed or carried word on its own."""
    return [f"{prefix}-{kind}" for kind in types for prefix in "BIW"]


def matchable(titles: Names) -> Names:
    return {name: kind for name, kind in titles.items() if name.count(" ") < _LONGEST_NAME}


class TitleMatcher:
    def __init__(self, titles: Names, analyser: Analyser) -> None:
        self._names = NameList(matchable(titles), lambda word: (word.key, self._bare(word)))
        self._dictionary, self._case_endings = set(analyser.resources.dictionary), analyser.morphology.case_endings

    def _bare(self, word: Word) -> str:
        """The word without its ending, if a name has it so; else the key."""
        listed = self._names.words
        if word.stem in listed:
            return word.stem
        if word.row is None and word.key not in listed:
            # The corpus has no root for it, but the list may: a user's names are often new.
            return next((stem for stem in self._case_endings.stems(word.key) if stem in listed), word.key)
        return word.key

    def tags(self, window: Iterable[Sequence[Word]]) -> list[str]:
        """For all the tokens of these sentences."""
        carried: Names = {}
        return [tag for words in window for tag in self._of_sentence(words, carried)]

    def _of_sentence(self, words: Sequence[Word], carried: Names) -> list[str]:
        tags: list[str] = []
        while (at := len(tags)) < len(words):
            name = None if words[at].form_in(self._dictionary) else self._names.longest_at(words, at)
            if name and name.end - at > 1:
                tags += [f"B-{name.type}"] + [f"I-{name.type}"] * (name.end - at - 1)
                for word in words[name.end - 1 if name.type == ORGANISATION else at : name.end]:
                    carried.setdefault(self._bare(word), name.type)
            else:
                kind = carried.get(self._bare(words[at])) or (name and name.type)
                tags.append(f"W-{kind}" if kind else "")
        return tags
