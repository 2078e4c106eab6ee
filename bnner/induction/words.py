"""The view that induction takes of raw text: sentences of normalised words, and how often each word occurs."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from bnner import native
from bnner.arrays import Ints, bounds_of
from bnner.text.normaliser import normaliser
from bnner.text.segmenter import segmenter


@dataclass(frozen=True, slots=True)
class Passage:
    """Some sentences as arrays, so that a word is made and normalised once however often it occurs."""

    words: list[str]
    """Normalised, so two spellings of a word give it twice."""
    tokens: Ints
    """For each token, its place in `words`."""
    sentences: Ints
    """The first token of each sentence, then the number of tokens."""

    @classmethod
    def of(cls, text: str, language: str) -> "Passage":
        spellings, tokens, sentences = _numbered(text, language)
        return cls(normaliser(language).keys(spellings), tokens, sentences)


def _numbered(text: str, language: str) -> tuple[list[str], Ints, Ints]:
    if native.AVAILABLE:
        from bnner.text.compiled import compiled_segmenter

        return compiled_segmenter(language).numbered(text)
    sentences, numbers = list(segmenter(language).sentences(text)), dict[str, int]()
    tokens = [numbers.setdefault(token.text, len(numbers)) for sentence in sentences for token in sentence]
    return list(numbers), np.array(tokens, np.int32), bounds_of([len(sentence) for sentence in sentences])


class WordCounter:
    """Counts exactly until it holds `limit` distinct words. Then it forgets the rarer half, and goes on."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self.counts: dict[str, int] = {}
        self.forgotten_tokens = 0

    def add(self, passage: Passage) -> None:
        counts = self.counts
        for word, count in zip(passage.words, np.bincount(passage.tokens).tolist(), strict=True):
            counts[word] = counts.get(word, 0) + count
        if len(counts) > self._limit:
            self.counts = dict(Counter(counts).most_common(self._limit // 2))
            self.forgotten_tokens += sum(counts.values()) - sum(self.counts.values())
