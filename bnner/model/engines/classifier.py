"""Engines that classify one token at a time, given the label beside it: maximum entropy and the SVM."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from bnner.arrays import Floats, Ints
from bnner.model.block import Block
from bnner.model.engines.base import Admissible, Files, Labeller, parse_templates
from bnner.model.engines.scorer import Scorer
from bnner.model.engines.search import IMPOSSIBLE, best_paths, positions
from bnner.model.templates import Template
from bnner.model.weight_tables import NAMES_FILE, WeightTables
from bnner.model.weights import Weights
from bnner.resources.resources import bytes_array

_VERSION_1_ARRAYS = ("feature", "label", "weight", "transitions")


@dataclass(frozen=True)
class ClassifierStage:
    """`tables.transitions` has a row for each neighbouring label, and a last one for the sentence's edge."""

    engine: str
    tables: WeightTables
    backward: bool = False

    @property
    def labels(self) -> list[str]:
        """Classes that were split for training have the same label."""
        return self.tables.labels

    @property
    def templates(self) -> list[Template]:
        return self.tables.templates

    def labeller(self) -> Labeller:
        return _Decoder(self)

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        description = {"engine": self.engine, "templates": list(map(str, self.templates)), "backward": self.backward}
        return description, self.tables.to_files()


def restore(description: dict[str, Any], files: Files) -> ClassifierStage:
    templates = parse_templates(description["templates"])
    if NAMES_FILE in files:
        tables = WeightTables.from_files(files, templates)
    else:
        labels, features = orjson.loads(files["names.json"])
        arrays = (bytes_array(files[f"{name}.npy"]) for name in _VERSION_1_ARRAYS)
        tables = WeightTables.of(Weights(labels, features, *arrays), templates)
    return ClassifierStage(description["engine"], tables, description["backward"])


class _Decoder:
    def __init__(self, stage: ClassifierStage) -> None:
        self._stage, self._scorer, self._admissible = stage, Scorer(stage.tables), Admissible.among(stage.labels)

    def label(self, block: Block) -> Ints:
        scores = self._scorer.scores(block)
        return (self._most_probable if self._stage.engine == "maxent" else self._greedy)(scores, block.sentences)

    def _most_probable(self, scores: Floats, sentences: Ints) -> Ints:
        """Viterbi over probabilities that are normalised at each token, for each label before it."""
        transitions = self._stage.tables.transitions
        scores = scores - scores.max(axis=1, keepdims=True)
        totals = np.log(np.exp(scores) @ np.exp(transitions).T)
        # A token's total depends on the label before it, so it counts as part of that label's score.
        leaving = np.roll(totals[:, :-1], -1, axis=0)
        leaving[sentences[1:] - 1] = 0
        scores = scores - leaving
        scores[sentences[:-1]] += transitions[-1]
        return best_paths(scores, sentences, transitions[:-1], self._admissible)

    def _greedy(self, scores: Floats, sentences: Ints) -> Ints:
        first, pairs, last = self._admissible.first, self._admissible.pairs, self._admissible.last
        if self._stage.backward:
            first, pairs, last = last, pairs.T, first
            scores, sentences = scores[::-1], sentences[-1] - sentences[::-1]
        moves = self._stage.tables.transitions + np.where(np.vstack([pairs, first]), 0, IMPOSSIBLE)
        scores = scores.astype(np.float64)
        scores[sentences[1:] - 1] += np.where(last, 0, IMPOSSIBLE)
        labels = np.zeros(len(scores), np.int32)
        for step, tokens in enumerate(positions(sentences)):
            labels[tokens] = (scores[tokens] + moves[labels[tokens - 1] if step else -1]).argmax(axis=1)
        return labels[::-1].copy() if self._stage.backward else labels
