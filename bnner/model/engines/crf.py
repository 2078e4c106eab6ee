"""The conditional random field. It is stored in CRFsuite's format, and CRFsuite is its reference decoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pycrfsuite

from bnner.arrays import Floats, Ints
from bnner.model.crfsuite_file import read_crfsuite
from bnner.model.engines.base import Files, Labeller, parse_templates
from bnner.model.scorer import CompiledScorer, block_items
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.model.word_cache import Block, WordCache


@dataclass(frozen=True)
class CrfStage:
    templates: Sequence[Template]
    data: bytes
    """A CRFsuite model file."""

    @cached_property
    def weights(self) -> Weights:
        return read_crfsuite(self.data)

    @property
    def labels(self) -> list[str]:
        return self.weights.labels

    def labeller(self, cache: WordCache, *, compiled: bool) -> Labeller:
        return _Compiled(self, cache) if compiled else _Reference(self)

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        return {"engine": "crf", "templates": list(map(str, self.templates))}, {"model.crfsuite": self.data}


def restore(description: dict[str, Any], files: Files) -> CrfStage:
    return CrfStage(parse_templates(description["templates"]), files["model.crfsuite"])


class _Compiled:
    def __init__(self, stage: CrfStage, cache: WordCache) -> None:
        from bnner.native import decoder

        self._decoder, self._transitions = decoder, stage.weights.transitions
        self._scorer = CompiledScorer(stage.templates, stage.weights, cache)

    def label(self, block: Block) -> Ints:
        return self._decoder.viterbi(self._scorer.scores(block), block.sentences, self._transitions)

    def label_with_marginals(self, block: Block) -> tuple[Ints, Floats]:
        scores = self._scorer.scores(block)
        labels = self._decoder.viterbi(scores.copy(), block.sentences, self._transitions)
        self._decoder.marginals(scores, block.sentences, self._transitions)
        return labels, scores[:, : len(self._transitions)]


class _Reference:
    def __init__(self, stage: CrfStage) -> None:
        self._stage = stage  # CRFsuite does not copy the bytes, so they must outlive it.
        self._numbers = {label: number for number, label in enumerate(stage.labels)}
        self._tagger = pycrfsuite.Tagger()
        self._tagger.open_inmemory(stage.data)

    def label(self, block: Block) -> Ints:
        sentences = block_items(block, self._stage.templates)
        return np.array([self._numbers[label] for items in sentences for label in self._tagger.tag(items)], np.int32)

    def label_with_marginals(self, block: Block) -> tuple[Ints, Floats]:
        labels: list[str] = []
        marginals = []
        for items in block_items(block, self._stage.templates):
            labels += self._tagger.tag(items)
            marginals += [[self._tagger.marginal(label, at) for label in self._numbers] for at in range(len(items))]
        return np.array([self._numbers[label] for label in labels], np.int32), np.array(marginals, np.float32)
