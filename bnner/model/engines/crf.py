"""The conditional random field. CRFsuite decodes it on the plain path, and is the compiled pass's reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bnner.arrays import Floats, Ints
from bnner.model.block import Block
from bnner.model.crfsuite_file import crfsuite_bytes, read_crfsuite
from bnner.model.engines.base import Files, parse_templates
from bnner.model.templates import Template
from bnner.model.weight_tables import WeightTables
from bnner.model.weights import Weights

_VERSION_1_FILE = "model.crfsuite"


@dataclass(frozen=True)
class CrfStage:
    tables: WeightTables

    @classmethod
    def of(cls, weights: Weights, templates: Sequence[Template]) -> "CrfStage":
        return cls(WeightTables.of(weights, templates))

    @cached_property
    def weights(self) -> Weights:
        return self.tables.by_name()

    @property
    def labels(self) -> list[str]:
        return self.tables.labels

    @property
    def templates(self) -> list[Template]:
        return self.tables.templates

    def labeller(self) -> "CrfsuiteLabeller":
        return CrfsuiteLabeller(self)

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        return {"engine": "crf", "templates": list(map(str, self.templates))}, self.tables.to_files()


def restore(description: dict[str, Any], files: Files) -> CrfStage:
    templates = parse_templates(description["templates"])
    if _VERSION_1_FILE in files:
        return CrfStage.of(read_crfsuite(files[_VERSION_1_FILE]), templates)
    stage = CrfStage(WeightTables.from_files(files, templates))
    if len(stage.tables.transitions) != len(stage.labels):
        raise ValueError("the transitions do not fit the labels")
    return stage


class CrfsuiteLabeller:
    def __init__(self, stage: CrfStage) -> None:
        import pycrfsuite

        self._templates = stage.templates
        self._numbers = {label: number for number, label in enumerate(stage.labels)}
        self._file = crfsuite_bytes(stage.weights)  # CRFsuite does not copy the bytes, so they must outlive it.
        self._tagger = pycrfsuite.Tagger()
        self._tagger.open_inmemory(self._file)

    def label(self, block: Block) -> Ints:
        sentences = block.items(self._templates)
        return np.array([self._numbers[label] for items in sentences for label in self._tagger.tag(items)], np.int32)

    def label_with_marginals(self, block: Block) -> tuple[Ints, Floats]:
        """Also the probability of each label at each token."""
        labels: list[str] = []
        marginals = []
        for items in block.items(self._templates):
            labels += self._tagger.tag(items)
            marginals += [[self._tagger.marginal(label, at) for label in self._numbers] for at in range(len(items))]
        return np.array([self._numbers[label] for label in labels], np.int32), np.array(marginals, np.float32)
