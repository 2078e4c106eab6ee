"""Trains the maximum-entropy and SVM engines with scikit-learn, and keeps only their weights."""

import warnings
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy import sparse
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.svm import LinearSVC

from bnner.errors import InputError
from bnner.model.engines.base import Example
from bnner.model.engines.classifier import ClassifierStage
from bnner.model.labels import make_label
from bnner.model.templates import Template
from bnner.model.weight_tables import WeightTables
from bnner.model.weights import Weights

_MAXENT_C, _SVM_C = 1.0, 0.1
_SMALLEST_WEIGHT = 2e-3


def train_classifier(engine: str, examples: Iterable[Example], templates: Sequence[Template]) -> ClassifierStage:
    backward = engine == "svm-backward"
    labels: list[str] = []
    subclasses: list[str] = []
    neighbours: list[str | None] = []

    def items() -> Iterator[dict[str, float]]:
        for example in examples:
            block = example.block
            labels.extend(example.labels)
            # Class decomposition: the SVM's huge class of non-entities is split by POS tag.
            pos = block.tags.get("pos") if engine != "maxent" else None
            for at, label in enumerate(example.labels):
                subclasses.append(pos[at] if pos and label == make_label() else "")
            for start, sentence in zip(block.sentences.tolist(), block.items(templates, example.corpus), strict=False):
                own = example.labels[start : start + len(sentence)]
                neighbours.extend([*own[1:], None] if backward else [None, *own[:-1]])
                yield from sentence

    vectoriser = DictVectorizer(dtype=np.float32, sort=False)
    features = vectoriser.fit_transform(items())
    classes = {pair: number for number, pair in enumerate(sorted(set(zip(labels, subclasses, strict=True))))}
    if len(classes) < 2:
        raise InputError(f"the {engine} engine needs at least two different tags to learn from")
    beside = {label: number for number, label in enumerate([*sorted(set(labels)), None])}
    cells = (np.arange(len(labels)), [beside[label] for label in neighbours])
    matrix = sparse.hstack(
        [features, sparse.csr_matrix((np.ones(len(labels), np.float32), cells), (len(labels), len(beside)))],
        "csr",
    )
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    if engine == "maxent":
        learner = LogisticRegression(C=_MAXENT_C, fit_intercept=False, max_iter=150, tol=1e-5)
    else:
        learner = LinearSVC(C=_SVM_C, fit_intercept=False, dual=True, tol=0.1, random_state=0)
    with warnings.catch_warnings(action="ignore"):  # Stopping short of convergence is intended.
        fitted = learner.fit(matrix, [classes[pair] for pair in zip(labels, subclasses, strict=True)]).coef_
    table = (np.vstack([-fitted / 2, fitted / 2]) if len(fitted) == 1 else fitted).T.astype(np.float32)

    names = [label for label, _ in classes]
    own, moves = table[: features.shape[1]], table[features.shape[1] :]
    own = np.where(np.abs(own) > _SMALLEST_WEIGHT, own, 0)
    weights = Weights.of_matrix(
        names, vectoriser.feature_names_, own, moves[[beside[label] for label in [*names, None]]]
    )
    return ClassifierStage("maxent" if engine == "maxent" else "svm", WeightTables.of(weights, templates), backward)
