"""Engines that classify one token at a time, given the label beside it: maximum entropy and the SVM."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from bnner.arrays import Floats, Ints
from bnner.model.engines.base import Admissible, Files, Labeller, parse_templates
from bnner.model.engines.search import IMPOSSIBLE, best_paths, positions
from bnner.model.scorer import CompiledScorer, StringScorer
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.model.word_cache import Block, WordCache
from bnner.resources.resources import array_bytes, bytes_array

_ARRAYS = ("feature", "label", "weight", "transitions")


@dataclass(frozen=True)
class ClassifierStage:
    """`weights.transitions` has a row for each neighbouring label, and a last one for the sentence's edge."""

    engine: str
    templates: Sequence[Template]
    weights: Weights
    backward: bool = False

    @property
    def labels(self) -> list[str]:
        """Classes that were split for training have the same label."""
        return self.weights.labels

    def labeller(self, cache: WordCache, *, compiled: bool) -> Labeller:
        scorer = (
            CompiledScorer(self.templates, self.weights, cache)
            if compiled
            else StringScorer(self.templates, self.weights)
        )
        return _Decoder(self, scorer)

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        description = {
            "engine": self.engine,
            "templates": list(map(str, self.templates)),
            "backward": self.backward,
        }
        files = {f"{name}.npy": array_bytes(getattr(self.weights, name)) for name in _ARRAYS}
        return description, files | {"names.json": orjson.dumps([self.weights.labels, self.weights.features])}


def restore(description: dict[str, Any], files: Files) -> ClassifierStage:
    labels, features = orjson.loads(files["names.json"])
    weights = Weights(labels, features, *(bytes_array(files[f"{name}.npy"]) for name in _ARRAYS))
    return ClassifierStage(
        description["engine"], parse_templates(description["templates"]), weights, description["backward"]
    )


class _Decoder:
    def __init__(self, stage: ClassifierStage, scorer: CompiledScorer | StringScorer) -> None:
        self._stage, self._scorer, self._admissible = stage, scorer, Admissible.among(stage.labels)

    def label(self, block: Block) -> Ints:
        scores = self._scorer.scores(block)[:, : len(self._stage.labels)]
        return (self._most_probable if self._stage.engine == "maxent" else self._greedy)(scores, block.sentences)

    def _most_probable(self, scores: Floats, sentences: Ints) -> Ints:
        """Viterbi over probabilities that are normalised at each token, for each label before it."""
        transitions = self._stage.weights.transitions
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
        moves = self._stage.weights.transitions + np.where(np.vstack([pairs, first]), 0, IMPOSSIBLE)
        scores = scores.astype(np.float64)
        scores[sentences[1:] - 1] += np.where(last, 0, IMPOSSIBLE)
        labels = np.zeros(len(scores), np.int32)
        for step, tokens in enumerate(positions(sentences)):
            labels[tokens] = (scores[tokens] + moves[labels[tokens - 1] if step else -1]).argmax(axis=1)
        return labels[::-1].copy() if self._stage.backward else labels
