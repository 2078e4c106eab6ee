"""Cuts texts into sentences of tokens, many texts at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from bnner.arrays import Ints, bounds_of, run_index
from bnner.text.normaliser import normaliser
from bnner.text.sentence_ends import SentenceEnds
from bnner.text.strings import Slices
from bnner.text.tokeniser import tokeniser

# A text with no sentence end is cut here, so that no record grows without bound.
MAX_SENTENCE_TOKENS = 500


@dataclass(frozen=True, slots=True)
class Segments:
    """Several texts joined by line breaks, and their structure as arrays."""

    text: str
    text_starts: Ints
    """Where each of the texts starts in `text`."""
    starts: Ints
    ends: Ints
    """The span of each token in `text`."""
    sentences: Ints
    """The first token of each sentence, then the number of tokens."""
    documents: Ints
    """The first sentence of each text, then the number of sentences."""


def given_segments(documents: Sequence[Sequence[Sequence[str]]]) -> Segments:
    """Documents that are already sentences of tokens. An empty sentence is left out, and a long one is cut."""
    sentences = [sentence for document in documents for sentence in document]
    tokens = [token for sentence in sentences for token in sentence]
    edges = bounds_of([len(token) + 1 for token in tokens])
    token_bounds = bounds_of([len(sentence) for sentence in sentences])
    first_tokens = token_bounds[bounds_of([len(document) for document in documents])]
    bounds = _cut_long(np.unique(token_bounds))
    first_sentences = np.searchsorted(bounds, first_tokens).astype(np.int32)
    return Segments(" ".join(tokens), edges[first_tokens[:-1]], edges[:-1], edges[1:] - 1, bounds, first_sentences)


class Segmenter:
    def __init__(self, language: str) -> None:
        self._tokeniser = tokeniser(language)
        self._normaliser = normaliser(language)
        self._sentence_ends = SentenceEnds(language)

    def segment(self, texts: Sequence[str]) -> Segments:
        text = "\n".join(texts)
        text_bounds = bounds_of([len(each) + 1 for each in texts])
        starts, ends = self._tokeniser.spans(text)
        sentences = _cut_long(self._sentence_ends.bounds(Slices(text, starts, ends)))
        documents = np.searchsorted(starts[sentences[:-1]], text_bounds).astype(np.int32)
        return Segments(text, text_bounds[:-1], starts, ends, sentences, documents)

    def sentence_keys(self, text: str) -> list[list[str]]:
        """The text's sentences, each as the keys of its tokens: the view that induction takes of a corpus."""
        segments = self.segment([text])
        tokens = [text[a:b] for a, b in zip(segments.starts.tolist(), segments.ends.tolist(), strict=True)]
        distinct = list(dict.fromkeys(tokens))
        keys = list(map(dict(zip(distinct, self._normaliser.keys(distinct), strict=True)).__getitem__, tokens))
        return [keys[a:b] for a, b in pairwise(segments.sentences.tolist())]


def _cut_long(bounds: Ints) -> Ints:
    if np.diff(bounds).max(initial=0) <= MAX_SENTENCE_TOKENS:
        return bounds
    place = np.arange(bounds[-1]) - bounds[run_index(bounds)]
    return np.append(np.flatnonzero(place % MAX_SENTENCE_TOKENS == 0), bounds[-1]).astype(np.int32)


@cache
def segmenter(language: str) -> Segmenter:
    return Segmenter(language)
