"""Finds the longest listed name at a place in a sentence."""

from collections.abc import Callable, Iterable, Sequence

from bnner.model.analyser import Word
from bnner.resources.titles import Names
from bnner.tagging.results import Found


class NameList:
    def __init__(self, names: Names, forms_of: Callable[[Word], Iterable[str]]) -> None:
        """`forms_of` gives what a word may stand for at the end of a name, the likeliest first."""
        self._types = {tuple(name.split(" ")): kind for name, kind in names.items()}
        self._beginnings = {name[:end] for name in self._types for end in range(1, len(name))}
        self._forms_of = forms_of
        self.words = {word for name in self._types for word in name}

    def longest_at(self, words: Sequence[Word], start: int) -> Found | None:
        found, head = None, tuple[str, ...]()
        for at in range(start, len(words)):
            if names := [name for form in self._forms_of(words[at]) if (name := (*head, form)) in self._types]:
                found = Found(start, at + 1, self._types[names[0]])
            head = (*head, words[at].key)
            if head not in self._beginnings:
                break
        return found
