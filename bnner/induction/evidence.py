"""A sparse matrix with a row for each word that is too large to put together, and its truncated SVD."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from bnner.arrays import Floats, bounds_of
from bnner.induction.contexts import Matrix

_SPARE_AXES, _POWER_ITERATIONS = 10, 2


@dataclass(frozen=True, slots=True)
class Block:
    """Some columns of the matrix: `rows @ cells`. Left unmultiplied, a row that many words share is held once."""

    rows: Matrix
    cells: Matrix


class Evidence:
    """Blocks side by side."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._blocks = blocks
        self._bounds = bounds_of([block.cells.shape[1] for block in blocks])
        self.shape = (blocks[0].rows.shape[0], int(self._bounds[-1]))

    def first_rows(self, count: int) -> "Evidence":
        return Evidence([Block(block.rows[:count], block.cells) for block in self._blocks])

    def times(self, dense: Floats) -> Floats:
        product = np.zeros((self.shape[0], dense.shape[1]), np.float32)
        for block, part in zip(self._blocks, np.split(dense, self._bounds[1:-1]), strict=True):
            product += block.rows @ (block.cells @ part)
        return product

    def transposed_times(self, dense: Floats) -> Floats:
        return np.vstack([block.cells.T @ (block.rows.T @ dense) for block in self._blocks])

    def strongest_axes(self, count: int) -> tuple[Floats, Floats]:
        """The largest singular values, and a column for each one's right vector.

        This is the randomised SVD of Halko, Martinsson and Tropp (2011). scikit-learn's needs the matrix whole.
        """
        sketch = np.random.RandomState(0).normal(size=(self.shape[0], count + _SPARE_AXES)).astype(np.float32)
        for _ in range(_POWER_ITERATIONS):
            sketch = _orthonormal(self.times(self.transposed_times(sketch)))
        basis = _orthonormal(self.transposed_times(sketch))
        words, strengths, turn = linalg.svd(self.times(basis), full_matrices=False)
        # The sign of an axis is arbitrary, so fix it: the word that lies furthest along it is on the positive side.
        signs = np.sign(words[np.abs(words).argmax(axis=0), np.arange(words.shape[1])])
        return strengths[:count], basis @ (turn.T * signs)[:, :count]


def _orthonormal(columns: Floats) -> Floats:
    return np.ascontiguousarray(linalg.qr(columns, mode="economic", check_finite=False)[0])
