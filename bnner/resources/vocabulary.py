"""What is known of each frequent word of the raw corpus, as arrays."""

from collections.abc import Sized
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bnner.arrays import Floats, Ints

CLUSTER_SIZES = (64, 256, 1024)
DIMENSIONS, DIMENSIONS_PER_CODE = 96, 3
WORD_CLASSES = ("other", "noun", "verb", "adjective", "pronoun", "indeclinable")


@dataclass(frozen=True)
class Vectors:
    codes: NDArray[np.uint8]
    """A row for each word, and a column for each group of dimensions."""
    centres: Floats
    """By group, code and dimension."""

    def of(self, rows: Ints) -> Floats:
        groups, size, width = self.centres.shape
        cells = self.codes[rows] + np.arange(groups) * size
        return self.centres.reshape(-1, width).take(cells, axis=0).reshape(len(rows), groups * width)


@dataclass(frozen=True)
class Vocabulary:
    words: list[str] = field(default_factory=list)
    frequency: Ints = field(default_factory=lambda: np.zeros(0, np.int32))
    roots: Ints = field(default_factory=lambda: np.zeros(0, np.int32))
    """The row of each word's root."""
    classes: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, np.uint8))
    """Indices into `WORD_CLASSES`."""
    clusters: NDArray[np.int16] | None = None
    """A column for each of `CLUSTER_SIZES`; -1 for none."""
    vectors: Vectors | None = None

    def checked(self) -> "Vocabulary":
        """Raises ValueError unless its arrays fit one another."""
        size, vectors = len(self.words), self.vectors
        columns: list[Sized | None] = [
            self.frequency,
            self.roots,
            self.classes,
            self.clusters,
            vectors.codes if vectors else None,
        ]
        if any(len(column) != size for column in columns if column is not None):
            raise ValueError("the vocabulary's columns differ in length")
        if size and not (self.roots.min() >= 0 and self.roots.max() < size and self.classes.max() < len(WORD_CLASSES)):
            raise ValueError("a word's root or class is unknown")
        if vectors and size:
            groups, choices, width = vectors.centres.shape
            if (groups * width, groups) != (DIMENSIONS, vectors.codes.shape[1]) or vectors.codes.max() >= choices:
                raise ValueError("the vectors do not fit the vocabulary")
        return self

    @cached_property
    def rows(self) -> dict[str, int]:
        return {word: row for row, word in enumerate(self.words)}

    def count_of(self, word: str) -> int:
        row = self.rows.get(word)
        return 0 if row is None else self.frequency.item(row)
