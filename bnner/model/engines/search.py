"""Searches over all the sentences of a block at once, a position at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnner.arrays import Floats, Ints
from bnner.model.engines.base import Admissible

IMPOSSIBLE = -1e9


class PathWeights(NamedTuple):
    """What it scores to open a sentence with each label, to go from one to another, and to close it."""

    first: Floats
    moves: Floats
    last: Floats

    @classmethod
    def of(cls, admissible: Admissible, first: Floats | float = 0, moves: Floats | float = 0) -> "PathWeights":
        return cls(
            first + np.where(admissible.first, 0, IMPOSSIBLE),
            moves + np.where(admissible.pairs, 0, IMPOSSIBLE),
            np.where(admissible.last, 0, IMPOSSIBLE),
        )


def positions(sentences: Ints) -> Iterator[Ints]:
    """The first tokens of all sentences, then the second tokens of those that have one, and so on."""
    tokens, ends = sentences[:-1], sentences[1:]
    while len(tokens):
        yield tokens
        going_on = tokens + 1 < ends
        tokens, ends = tokens[going_on] + 1, ends[going_on]


def greedy_paths(scores: Floats, sentences: Ints, weights: PathWeights) -> Ints:
    """Each token takes its best label, given the one before."""
    own = scores.astype(np.float64)
    own[sentences[1:] - 1] += weights.last
    labels = np.zeros(len(own), np.int32)
    for step, tokens in enumerate(positions(sentences)):
        labels[tokens] = (own[tokens] + (weights.moves[labels[tokens - 1]] if step else weights.first)).argmax(axis=1)
    return labels


def best_paths(scores: Floats, sentences: Ints, weights: PathWeights) -> Ints:
    """By Viterbi's algorithm."""
    best, moves = scores.astype(np.float64), weights.moves
    best[sentences[:-1]] += weights.first
    best[sentences[1:] - 1] += weights.last
    later = list(positions(sentences))[1:]
    for tokens in later:
        best[tokens] += (best[tokens - 1, :, None] + moves).max(axis=1)
    labels: Ints = best.argmax(axis=1).astype(np.int32)
    for tokens in reversed(later):
        labels[tokens - 1] = (best[tokens - 1] + moves.T[labels[tokens]]).argmax(axis=1)
    return labels
