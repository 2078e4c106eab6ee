"""The weights of a linear-chain model as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnner.arrays import Floats, Ints


@dataclass(frozen=True, slots=True)
class Weights:
    labels: list[str]
    features: list[str]
    feature: Ints
    label: Ints
    weight: Floats
    """The three give one weight each: `weight[i]` belongs to `feature[i]` and `label[i]`."""
    transitions: Floats

    @classmethod
    def of_matrix(cls, labels: list[str], features: Sequence[str], matrix: Floats, transitions: Floats) -> "Weights":
        """From a row for each feature and a column for each label. Zeros are left out."""
        rows, columns = np.nonzero(matrix)
        used, feature = np.unique(rows, return_inverse=True)
        names = [features[row] for row in used.tolist()]
        return cls(
            labels, names, feature.astype(np.int32), columns.astype(np.int32), matrix[rows, columns], transitions
        )

    def matrix(self) -> Floats:
        """With one more row, of zeros, so that -1 can stand for an unknown feature."""
        matrix = np.zeros((len(self.features) + 1, len(self.labels)), np.float32)
        matrix[self.feature, self.label] = self.weight
        return matrix
