"""What a model's resources say of a word."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from bnner.arrays import Floats
from bnner.resources.resources import Resources
from bnner.resources.vocabulary import DIMENSIONS
from bnner.text.morphology import Endings, morphology
from bnner.text.normaliser import normaliser

# With no lexicon, case endings are cut blindly, but never to less than this.
SHORTEST_GUESSED_STEM = 3
_CACHED_WORDS = 100_000


@dataclass(frozen=True, slots=True, eq=False)
class Word:
    key: str
    stem: str
    """The lexicon's root, or else the key. With no lexicon at all, the key without any case ending."""
    row: int | None
    """In the vocabulary: the word's own, or else that of its longest seen stem."""
    attributes: dict[str, str] = field(default_factory=dict)
    """Those that have been worked out."""

    def form_in(self, listed: Container[str]) -> str | None:
        """The key if it is listed, or else the stem if that is."""
        return self.key if self.key in listed else self.stem if self.stem in listed else None


class Analyser:
    def __init__(self, language: str, resources: Resources) -> None:
        self.language, self.resources, self.vocabulary = language, resources, resources.vocabulary
        self.morphology = morphology(language)
        self.word = lru_cache(_CACHED_WORDS)(self._word)

    def words(self, tokens: Sequence[str]) -> list[Word]:
        return list(map(self.word, normaliser(self.language).keys(tokens)))

    def _word(self, key: str) -> Word:
        rows = self.vocabulary.rows
        if not rows:
            return Word(key, [key, *self.morphology.case_endings.stems(key, SHORTEST_GUESSED_STEM)][-1], None)
        for form in (key, *self.morphology.noun_endings.stems(key)):
            if form in rows:
                return Word(key, self.vocabulary.words[self.vocabulary.roots[rows[form]]], rows[form])
        return Word(key, key, None)

    def vectors(self, words: Sequence[Word]) -> Floats:
        """Zeros for a word that has none."""
        if self.vocabulary.vectors is None:
            return np.zeros((len(words), DIMENSIONS), np.float32)
        rows = np.array([-1 if word.row is None else word.row for word in words], np.int32)
        vectors = self.vocabulary.vectors.of(rows)
        vectors[rows < 0] = 0
        return vectors

    @cached_property
    def induced_suffixes(self) -> Endings:
        return Endings(self.resources.suffixes)

    @cached_property
    def reversed_prefixes(self) -> Endings:
        return Endings(prefix[::-1] for prefix in self.resources.prefixes)
