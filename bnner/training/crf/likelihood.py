"""The forward-backward algorithm for a batch of sentences, one position at a time."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bnner.arrays import Floats, Ints, bounds_of

# Keeps every probability above zero in single precision.
_LOWEST_SCORE = -30


@dataclass(frozen=True, slots=True)
class Batch:
    """Every sentence's first token, then every second token, and so on. The longest sentence leads each step."""

    tokens: Ints
    steps: Ints
    """Where each position starts in `tokens`, then their number."""

    @classmethod
    def of(cls, starts: Ints, lengths: Ints) -> "Batch":
        order = np.argsort(-lengths, kind="stable")
        positions = np.arange(lengths.max(), dtype=np.int32)[:, None]
        present = positions < lengths[order]
        return cls((starts[order] + positions)[present], bounds_of(present.sum(axis=1)))

    def pairs(self) -> tuple[Ints, Ints]:
        """The places in `tokens` of each token that has a next one, and of that one."""
        sizes = np.diff(self.steps)
        later = np.arange(self.steps[1], self.steps[-1], dtype=np.int32)
        return later - np.repeat(sizes[:-1], sizes[1:]), later


def expectations(batch: Batch, scores: Floats, transitions: Floats) -> tuple[Floats, Floats]:
    """The probability of each label at each token, and how often each transition is expected."""
    emissions = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), _LOWEST_SCORE))
    moves = np.exp(np.maximum(transitions - transitions.max(), _LOWEST_SCORE))
    steps = [slice(start, end) for start, end in pairwise(batch.steps.tolist())]
    # Each step with the part of the one before it whose sentences go on.
    links = [(slice(old.start, old.start + new.stop - new.start), new) for old, new in pairwise(steps)]

    forward = emissions.copy()
    totals = np.empty((len(scores), 1), np.float32)
    totals[steps[0]] = forward[steps[0]].sum(axis=1, keepdims=True)
    forward[steps[0]] /= totals[steps[0]]
    for old, new in links:
        forward[new] *= forward[old] @ moves
        totals[new] = forward[new].sum(axis=1, keepdims=True)
        forward[new] /= totals[new]

    backward, onward = np.ones_like(forward), emissions / totals
    for old, new in reversed(links):
        onward[new] *= backward[new]
        backward[old] = onward[new] @ moves.T

    earlier, later = batch.pairs()
    return forward * backward, (forward[earlier].T @ onward[later]) * moves
