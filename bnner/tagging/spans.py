"""Entities as arrays, and the way from a stage's labels to them and from them to IOB2."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from bnner.arrays import Flags, Floats, Ints
from bnner.labelled.schemes import split_tag
from bnner.model.labels import entity_tag


@dataclass(frozen=True, slots=True)
class Spans:
    """In token numbers, left to right."""

    starts: Ints
    ends: Ints
    kinds: Ints
    """Indices into the model's entity types."""
    confidence: Floats

    @classmethod
    def of(cls, rows: Sequence[tuple[int, int, int, float]]) -> "Spans":
        table = np.array(rows, np.float64).reshape(-1, 4).T
        return cls(
            table[0].astype(np.int32),
            table[1].astype(np.int32),
            table[2].astype(np.int32),
            table[3].astype(np.float32),
        )

    def rows(self) -> list[tuple[int, int, int, float]]:
        return list(zip(*(getattr(self, each.name).tolist() for each in fields(self)), strict=True))

    def where(self, keep: Flags) -> "Spans":
        return Spans(self.starts[keep], self.ends[keep], self.kinds[keep], self.confidence[keep])

    def merged(self, other: "Spans") -> "Spans":
        order = np.argsort(np.concatenate([self.starts, other.starts]))
        return Spans(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)])[order] for f in fields(self)))

    def sums(self, flags: Flags) -> Ints:
        """How many of each span's tokens are flagged."""
        flagged = np.flatnonzero(flags)
        return (np.searchsorted(flagged, self.ends) - np.searchsorted(flagged, self.starts)).astype(np.int32)

    def owners(self, tokens: int) -> Ints:
        """For each token, the number of its span, or -1."""
        steps, numbers = np.zeros(tokens + 1, np.int32), np.arange(1, len(self.starts) + 1)
        steps[self.starts] = numbers
        steps[self.ends] -= numbers
        return np.cumsum(steps[:-1], dtype=np.int32) - 1

    def iob2(self, tokens: int) -> Ints:
        """Indices into `iob2_tags`."""
        steps = np.zeros(tokens + 1, np.int32)
        steps[self.starts] = 2 * self.kinds + 2
        steps[self.ends] -= 2 * self.kinds + 2
        tags = np.cumsum(steps[:-1], dtype=np.int32)
        tags[self.starts] -= 1
        return tags


def iob2_tags(types: Sequence[str]) -> list[str]:
    return ["O", *(f"{prefix}-{kind}" for kind in types for prefix in "BI")]


class SpanReader:
    """`schemes.spans_of` for a whole block: an inadmissible label sequence is read as conlleval would."""

    def __init__(self, labels: Sequence[str], types: Sequence[str]) -> None:
        split = [split_tag(entity_tag(label)) for label in labels]
        self._kinds = np.array([types.index(kind) if kind else -1 for _, kind in split], np.int32)
        self._opens = np.array([prefix in "BS" for prefix, _ in split])
        self._closes = np.array([prefix in "ES" for prefix, _ in split])
        self._outside = self._kinds < 0

    def read(self, labels: Ints, sentences: Ints) -> Spans:
        inside = np.flatnonzero(~self._outside.take(labels)).astype(np.int32)
        if not len(inside):
            return Spans.of([])
        own = labels[inside]
        first_in_sentence = np.zeros(len(labels) + 1, np.bool_)
        first_in_sentence[sentences] = True
        kinds, opens = self._kinds[own], self._opens[own] | first_in_sentence[inside]
        opens[0] = True
        opens[1:] |= (np.diff(inside) > 1) | (np.diff(kinds) != 0) | self._closes[own[:-1]]
        firsts = np.flatnonzero(opens)
        ends = inside[np.append(firsts[1:], len(inside)) - 1] + 1
        return Spans(inside[firsts], ends, kinds[firsts], np.ones(len(firsts), np.float32))
