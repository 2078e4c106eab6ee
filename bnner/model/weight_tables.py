"""A linear model's weights by template, as bundles store them and decoders take them: with no feature to parse."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import orjson

from bnner.arrays import Floats, Ints
from bnner.model.attributes import name_and_size
from bnner.model.templates import TARGET_CORPUS, TOKEN_ATTRIBUTES, Template, attributes_of, feature_name
from bnner.model.weights import Weights
from bnner.resources.resources import array_bytes, bytes_array
from bnner.resources.vocabulary import DIMENSIONS

NAMES_FILE = "tables.json"


@dataclass(frozen=True, slots=True)
class TemplateWeights:
    """The three arrays have a row for each weight."""

    template: Template
    values: Ints
    """A column for each of the template's parts: an index into its attribute's values, or a vector's dimension."""
    labels: Ints
    weights: Floats


@dataclass(frozen=True, slots=True)
class WeightTables:
    labels: list[str]
    transitions: Floats
    values: dict[str, list[str]]
    """For each attribute, those that have a weight."""
    by_template: list[TemplateWeights]

    @property
    def templates(self) -> list[Template]:
        return [each.template for each in self.by_template]

    @classmethod
    def of(cls, weights: Weights, templates: Sequence[Template]) -> "WeightTables":
        """From features by name. Those of other corpora than the first are dropped, as tagging never uses them."""
        numbers: dict[str, dict[str, int]] = defaultdict(dict)
        template_of = np.full(len(weights.features), -1, np.int32)
        values = np.zeros((len(weights.features), max(len(each.parts) for each in templates)), np.int32)
        for row, feature in enumerate(weights.features):
            number, _, rest = feature.partition(" ")
            template = templates[int(number)]
            if template.per_corpus:
                corpus, _, rest = rest.partition(" ")
                if corpus != TARGET_CORPUS:
                    continue
            template_of[row] = int(number)
            for part, value in enumerate(rest.split(" ", len(template.parts) - 1)):
                own = numbers[template.parts[part][0]]
                values[row, part] = int(value) if template.dimensions else own.setdefault(value, len(own))
        owners, by_template = template_of[weights.feature], []
        for index, template in enumerate(templates):
            rows = np.flatnonzero(owners == index)
            own_values = values[weights.feature[rows], : len(template.parts)]
            by_template.append(TemplateWeights(template, own_values, weights.label[rows], weights.weight[rows]))
        listed = {name: list(numbers[name]) for name in attributes_of(templates)}
        return cls(weights.labels, weights.transitions, listed, by_template).checked()

    def by_name(self) -> Weights:
        """As CRFsuite and the trainers know features."""
        features: list[str] = []
        feature_of_weight = []
        for index, each in enumerate(self.by_template):
            combinations, numbers = np.unique(each.values, axis=0, return_inverse=True)
            feature_of_weight.append(len(features) + numbers.ravel())
            corpus = [TARGET_CORPUS] if each.template.per_corpus else []
            for combination in combinations.tolist():
                features.append(feature_name(index, corpus + self._value_names(each.template, combination)))
        return Weights(
            self.labels,
            features,
            np.concatenate(feature_of_weight).astype(np.int32),
            np.concatenate([each.labels for each in self.by_template]),
            np.concatenate([each.weights for each in self.by_template]),
            self.transitions,
        )

    def _value_names(self, template: Template, numbers: list[int]) -> list[str]:
        if template.dimensions:
            return list(map(str, numbers))
        return [self.values[name][number] for (name, _), number in zip(template.parts, numbers, strict=True)]

    def checked(self) -> "WeightTables":
        """Raises ValueError unless every number stands for something."""
        for name in self.values.keys() - TOKEN_ATTRIBUTES:
            name_and_size(name)
        if self.transitions.shape[1:] != (len(self.labels),) or not np.isfinite(self.transitions).all():
            raise ValueError("the transitions do not fit the labels")
        for each in self.by_template:
            dimensions = min(each.template.dimensions, DIMENSIONS)
            limits = [dimensions or len(self.values[name]) for name, _ in each.template.parts]
            if not (_within(each.values, limits) and _within(each.labels, [len(self.labels)])):
                raise ValueError(f"a weight of {each.template} belongs to nothing")
            if not len(each.values) == len(each.labels) == len(each.weights) or not np.isfinite(each.weights).all():
                raise ValueError(f"the weights of {each.template} are not whole")
        return self

    def to_files(self) -> dict[str, bytes]:
        names = {"labels": self.labels, "values": self.values, "sizes": [len(each.labels) for each in self.by_template]}
        arrays = {
            "values": np.concatenate([each.values.ravel() for each in self.by_template]),
            "labels": np.concatenate([each.labels for each in self.by_template]),
            "weights": np.concatenate([each.weights for each in self.by_template]),
            "transitions": self.transitions,
        }
        return {NAMES_FILE: orjson.dumps(names)} | {f"{name}.npy": array_bytes(each) for name, each in arrays.items()}

    @classmethod
    def from_files(cls, files: Mapping[str, bytes], templates: Sequence[Template]) -> "WeightTables":
        names = orjson.loads(files[NAMES_FILE])
        values, labels = (
            bytes_array(files[name]).astype(np.int32, copy=False) for name in ("values.npy", "labels.npy")
        )
        weights, transitions = (
            bytes_array(files[name]).astype(np.float32, copy=False) for name in ("weights.npy", "transitions.npy")
        )
        by_template = []
        for template, size in zip(templates, names["sizes"], strict=True):
            cells = size * len(template.parts)
            own_values = values[:cells].reshape(size, len(template.parts))
            by_template.append(TemplateWeights(template, own_values, labels[:size], weights[:size]))
            values, labels, weights = values[cells:], labels[size:], weights[size:]
        return cls(names["labels"], transitions, names["values"], by_template).checked()


def _within(numbers: Ints, limits: list[int]) -> bool:
    return bool(((numbers >= 0) & (numbers < limits)).all())
