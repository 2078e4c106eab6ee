"""The view that induction takes of raw text: sentences of normalised words, and how often each word occurs."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from bnner.arrays import Ints
from bnner.text.normaliser import normaliser
from bnner.text.segmenter import segmenter
from bnner.text.strings import string_index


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
        segments = segmenter(language).segment([text])
        index = string_index(len(segments.starts))
        numbers, distinct = index.number(segments.text, segments.starts, segments.ends)
        places = np.zeros(len(numbers), np.int32)
        places[distinct] = np.arange(len(distinct))
        spellings = index.words
        words = normaliser(language).keys([spellings[number] for number in distinct])
        return cls(words, places[numbers], segments.sentences)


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
