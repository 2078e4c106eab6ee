"""How likely an entity is to be right, in span and type."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnner.arrays import Floats, Ints, bounds_of, run_index
from bnner.labelled.schemes import split_tag
from bnner.model.labels import entity_tag
from bnner.tagging.spans import Spans

_PREFIXES = "BIES"
_BEGINS, _INSIDE, _ENDS, _SINGLE = range(len(_PREFIXES))
_LEAST = 1e-6


@dataclass(frozen=True, slots=True)
class Evidence:
    """A logistic regression from the CRF's log odds for a span to its log odds once something else is known."""

    slope: float
    intercept: float

    def update(self, chance: Floats) -> Floats:
        chance = np.clip(chance, _LEAST, 1 - _LEAST)
        log_odds = self.slope * np.log(chance / (1 - chance)) + self.intercept
        return np.asarray(1 / (1 + np.exp(-log_odds)), np.float32)


# Fitted on development data by benchmarks/calibration.py.
NAMED_IN_DOCUMENT = Evidence(1.0, 1.0)
LISTED_WORD = Evidence(0.6, 2.0)
LISTED_PHRASE = Evidence(0.3, 3.0)


def tag_table(labels: Sequence[str], types: Sequence[str]) -> Floats:
    """By label, type and prefix: 1 where the label has that entity tag."""
    table = np.zeros((len(labels), len(types), len(_PREFIXES)), np.float32)
    for number, label in enumerate(labels):
        prefix, kind = split_tag(entity_tag(label))
        if kind:
            table[number, types.index(kind), _PREFIXES.index(prefix)] = 1
    return table


@dataclass(frozen=True, slots=True)
class Chances:
    """What the CRF believes of one block, whichever labels it chose."""

    marginals: Floats
    table: Floats

    def in_entity(self) -> Floats:
        is_entity: Floats = self.table.sum(axis=(1, 2))
        return self.marginals @ is_entity

    def of_spans(self, spans: Spans) -> Floats:
        """The least probability among the tags that the span needs. They also say where it starts and ends."""
        tokens, owners, bounds = _tokens_of(spans)
        prefixes = np.full(len(tokens), _INSIDE)
        prefixes[bounds[:-1]] = _BEGINS
        prefixes[bounds[1:] - 1] = np.where(np.diff(bounds) == 1, _SINGLE, _ENDS)
        return self._least(tokens, self.table[:, spans.kinds[owners], prefixes], bounds)

    def of_types(self, spans: Spans) -> Floats:
        """The same for a span whose edges a rule has set, so that only its type is in doubt."""
        tokens, owners, bounds = _tokens_of(spans)
        return self._least(tokens, self.table.sum(axis=2)[:, spans.kinds[owners]], bounds)

    def _least(self, tokens: Ints, wanted_labels: Floats, bounds: Ints) -> Floats:
        return np.minimum.reduceat((self.marginals[tokens] * wanted_labels.T).sum(axis=1), bounds[:-1])


def _tokens_of(spans: Spans) -> tuple[Ints, Ints, Ints]:
    """All the spans' tokens in a row, the span of each, and where each span starts in that row."""
    bounds = bounds_of(spans.ends - spans.starts)
    owners = run_index(bounds)
    return np.arange(bounds[-1], dtype=np.int32) + (spans.starts - bounds[:-1])[owners], owners, bounds
