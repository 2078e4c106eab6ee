"""Engines that classify one token at a time, given the label beside it: maximum entropy and the SVM."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from bnner.arrays import Floats, Ints
from bnner.model.block import Block
from bnner.model.engines.base import Admissible, Files, Labeller, parse_templates
from bnner.model.engines.scorer import Scorer
from bnner.model.engines.search import PathWeights, best_paths, greedy_paths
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

    @property
    def is_greedy(self) -> bool:
        return self.engine != "maxent"

    def path_weights(self) -> PathWeights:
        """In the order in which it takes the tokens."""
        admissible = Admissible.among(self.labels)
        if self.backward:
            admissible = Admissible(admissible.last, admissible.pairs.T, admissible.first)
        return PathWeights.of(admissible, self.tables.transitions[-1], self.tables.transitions[:-1])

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
    if len(tables.transitions) != len(tables.labels) + 1:
        raise ValueError("the transitions do not fit the labels")
    return ClassifierStage(description["engine"], tables, description["backward"])


class _Decoder:
    def __init__(self, stage: ClassifierStage) -> None:
        self._stage, self._scorer, self._paths = stage, Scorer(stage.tables), stage.path_weights()

    def label(self, block: Block) -> Ints:
        scores, sentences = self._scorer.scores(block), block.sentences
        if not self._stage.is_greedy:
            return best_paths(self._normalised(scores, sentences), sentences, self._paths)
        if self._stage.backward:
            return greedy_paths(scores[::-1], sentences[-1] - sentences[::-1], self._paths)[::-1].copy()
        return greedy_paths(scores, sentences, self._paths)

    def _normalised(self, scores: Floats, sentences: Ints) -> Floats:
        """A token's total depends on the label before it, so it counts as part of that label's score."""
        scores = scores - scores.max(axis=1, keepdims=True)
        totals = np.log(np.exp(scores) @ np.exp(self._stage.tables.transitions[:-1]).T)
        leaving = np.roll(totals, -1, axis=0)
        leaving[sentences[1:] - 1] = 0
        return np.asarray(scores - leaving)
