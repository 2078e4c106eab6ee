"""From labelled examples to a CRF stage."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from bnner.arrays import Floats
from bnner.model.engines.base import Admissible, Example
from bnner.model.engines.crf import CrfStage
from bnner.model.labels import entity_tag, make_label
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.training.crf.descent import Parameters, Settings, fit
from bnner.training.crf.token_table import token_table

FORBIDDEN = -10.0
"""The weight of a transition that BIOES does not admit."""
# Round weights compress well.
_PRECISION = 1 / 128


def train_crf(
    examples: Iterable[Example],
    templates: Sequence[Template],
    settings: Settings,
    on_step: Callable[[float], None],
    start: Weights | None = None,
) -> CrfStage:
    """`start` has all the examples' labels. Training begins at its weights and is penalised for leaving them."""
    table = token_table(examples, templates)
    start = start or _no_weights(sorted(set(table.labels)))
    numbers = {label: number for number, label in enumerate(start.labels)}
    right = np.array([numbers[label] for label in table.labels], np.int32)
    accepted = np.array([[_counts_as(label, wanted) for label in start.labels] for wanted in start.labels])

    rows = {
        name: row
        for row, name in enumerate(dict.fromkeys([*start.features, *table.feature_names, *table.vector_names]))
    }
    matrix = np.zeros((len(rows), len(start.labels)), np.float32)
    matrix[start.feature, start.label] = start.weight
    feature_rows, vector_rows = ([rows[name] for name in names] for names in (table.feature_names, table.vector_names))
    before = Parameters(matrix[feature_rows], matrix[vector_rows], start.transitions)
    fitted = fit(table, right, accepted, before, settings, on_step)
    matrix[feature_rows], matrix[vector_rows] = fitted.features, fitted.vectors
    weights = Weights.of_matrix(start.labels, list(rows), _rounded(matrix), _rounded(fitted.transitions))
    return CrfStage.of(weights, templates)


def _no_weights(labels: list[str]) -> Weights:
    """Only the order of the entity tags is known, which a small corpus would not teach."""
    transitions = np.where(Admissible.among(labels).pairs, 0, FORBIDDEN).astype(np.float32)
    return Weights.of_matrix(labels, [], transitions[:0], transitions)


def _counts_as(label: str, wanted: str) -> bool:
    """An adapted model has several labels that mean `O`, and any of them is right there."""
    return wanted in (label, make_label(entity=entity_tag(label)))


def _rounded(weights: Floats) -> Floats:
    return (np.round(weights / _PRECISION) * _PRECISION).astype(np.float32)
