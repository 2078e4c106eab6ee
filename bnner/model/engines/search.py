"""Searches over all the sentences of a block at once, a position at a time."""

from collections.abc import Iterator

import numpy as np

from bnner.arrays import Floats, Ints
from bnner.model.engines.base import Admissible

IMPOSSIBLE = -1e9


def positions(sentences: Ints) -> Iterator[Ints]:
    """The first tokens of all sentences, then the second tokens of those that have one, and so on."""
    tokens, ends = sentences[:-1], sentences[1:]
    while len(tokens):
        yield tokens
        going_on = tokens + 1 < ends
        tokens, ends = tokens[going_on] + 1, ends[going_on]


def best_paths(scores: Floats, sentences: Ints, transitions: Floats, admissible: Admissible) -> Ints:
    """Viterbi among the admissible label sequences."""
    best = scores.astype(np.float64)
    best[sentences[:-1]] += np.where(admissible.first, 0, IMPOSSIBLE)
    best[sentences[1:] - 1] += np.where(admissible.last, 0, IMPOSSIBLE)
    moves = transitions + np.where(admissible.pairs, 0, IMPOSSIBLE)
    later = list(positions(sentences))[1:]
    for tokens in later:
        best[tokens] += (best[tokens - 1, :, None] + moves).max(axis=1)
    labels: Ints = best.argmax(axis=1).astype(np.int32)
    for tokens in reversed(later):
        labels[tokens - 1] = (best[tokens - 1] + moves.T[labels[tokens]]).argmax(axis=1)
    return labels
