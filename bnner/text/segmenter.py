"""Cuts a text into sentences of tokens."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TypeVar

from bnner.text.normaliser import normaliser
from bnner.text.sentence_ends import SentenceEnds
from bnner.text.tokeniser import Token, tokeniser

# A text with no sentence end is cut here, so that no record grows without bound.
MAX_SENTENCE_TOKENS = 500

Item = TypeVar("Item")


def cut_to_length(sentence: Sequence[Item]) -> list[Sequence[Item]]:
    """An empty sentence gives nothing."""
    return [sentence[start : start + MAX_SENTENCE_TOKENS] for start in range(0, len(sentence), MAX_SENTENCE_TOKENS)]


class Segmenter:
    def __init__(self, language: str) -> None:
        self._tokeniser, self._keys = tokeniser(language), normaliser(language).keys
        self._sentence_ends = SentenceEnds(language)

    def sentences(self, text: str) -> Iterator[Sequence[Token]]:
        for line in self._tokeniser.lines(text):
            for sentence in self._sentence_ends.split(line):
                yield from cut_to_length(sentence)

    def sentence_keys(self, text: str) -> list[list[str]]:
        """The text's sentences, each as the keys of its tokens: the view that induction takes of a corpus."""
        return [self._keys([token.text for token in sentence]) for sentence in self.sentences(text)]


@cache
def segmenter(language: str) -> Segmenter:
    return Segmenter(language)
