"""A name as words that compare equal however they are spelled."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bnner.languages import rules
from bnner.text.normaliser import normaliser

_CACHED = 100_000
_WORD = re.compile(r"[^\s.:,()'\"-]+")
_SHORTEST_STEM = 3


class Name(NamedTuple):
    words: tuple[str, ...]
    forms: tuple[frozenset[str], ...]
    """For each word, itself and what a short name may make of it."""
    every_form: frozenset[str]
    key: str
    """The same for two spellings of one name."""
    size: tuple[int, int]
    """In words and in letters."""


class NameWords:
    def __init__(self, language: str) -> None:
        data, self._normalise = rules(language, "names"), normaliser(language).normalise
        self._marks = rules(language, "text")["abbreviation_marks"]
        self._spellings = [(re.compile(old), new) for old, new in data.get("spellings", {}).items()]
        self._tails = tuple(self.folded(data.get("dropped_tails", ())))
        self._short_forms = {self.fold(word): self.fold(short) for word, short in data.get("short_forms", {}).items()}
        self._forms_of = lru_cache(_CACHED)(self._forms)
        self.name = lru_cache(_CACHED)(self._name)

    def fold(self, word: str) -> str:
        word = self._normalise(word).lower().rstrip(self._marks)
        for pattern, new in self._spellings:
            word = pattern.sub(new, word)
        return word

    def folded(self, words: Iterable[str]) -> frozenset[str]:
        return frozenset(map(self.fold, words))

    def _forms(self, written: str) -> tuple[str, frozenset[str]]:
        word = self.fold(written)
        stems = [word.removesuffix(tail) for tail in self._tails] if word.endswith(self._tails) else []
        return word, frozenset(
            [word, self._short_forms.get(word, word), *(stem for stem in stems if len(stem) >= _SHORTEST_STEM)]
        )

    def _name(self, text: str) -> Name:
        words, forms = zip(*map(self._forms_of, _WORD.findall(text) or [text]), strict=True)
        key = "".join(words)
        return Name(words, forms, frozenset().union(*forms), key, (len(words), len(key)))


def places_in(short: Name, long: Name) -> list[int]:
    """Where the longer name has each word of the shorter, in order. Empty if it lacks one."""
    places: list[int] = []
    for place, forms in enumerate(long.forms):
        if short.words[len(places)] in forms:
            places.append(place)
            if len(places) == len(short.words):
                return places
    return []
