"""Each token's score for each label, for the engines that decode with NumPy."""

import numpy as np

from bnner.arrays import Floats, Ints, shifted
from bnner.model.block import Block
from bnner.model.templates import EDGE
from bnner.model.weight_tables import TemplateWeights, WeightTables


class Scorer:
    def __init__(self, tables: WeightTables) -> None:
        self._labels = len(tables.labels)
        # Value 0 is one that has no weight.
        self._numbers = {
            name: {value: number for number, value in enumerate(values, 1)} for name, values in tables.values.items()
        }
        weighted = [each for each in tables.by_template if len(each.weights)]
        self._of_vectors = [(each.template, self._matrix(each)) for each in weighted if each.template.dimensions]
        self._of_values = [(each.template, *self._keyed(each)) for each in weighted if not each.template.dimensions]

    def scores(self, block: Block) -> Floats:
        scores = np.zeros((len(block.words), self._labels), np.float32)
        columns = {
            name: np.array([numbers.get(value, 0) for value in block.column(name)], np.int32)
            for name, numbers in self._numbers.items()
        }
        for template, sizes, keys, matrix in self._of_values:
            parts = [
                shifted(columns[name], offset, block.sentences, self._numbers[name].get(EDGE, 0))
                for name, offset in template.parts
            ]
            wanted = np.ravel_multi_index(parts, sizes)
            rows = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            scores += matrix[np.where(keys[rows] == wanted, rows, -1)]
        vectors, tokens = block.analyser.vectors(block.words), np.arange(len(scores), dtype=np.int32)
        for template, matrix in self._of_vectors:
            near = shifted(tokens, template.parts[0][1], block.sentences, -1)
            scores[near >= 0] += vectors[near[near >= 0], : len(matrix)] @ matrix
        return scores

    def _matrix(self, own: TemplateWeights) -> Floats:
        matrix = np.zeros((own.template.dimensions, self._labels), np.float32)
        matrix[own.values[:, 0], own.labels] = own.weights
        return matrix

    def _keyed(self, own: TemplateWeights) -> tuple[list[int], Ints, Floats]:
        """How many values each part has; the sorted keys of the combinations; a row for each, and then one of zeros."""
        sizes = [len(self._numbers[name]) + 1 for name, _ in own.template.parts]
        keys, rows = np.unique(np.ravel_multi_index(tuple(own.values.T + 1), sizes), return_inverse=True)
        matrix = np.zeros((len(keys) + 1, self._labels), np.float32)
        matrix[rows, own.labels] = own.weights
        return sizes, keys, matrix
