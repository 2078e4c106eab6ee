"""Array types and the few array idioms that several modules share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]


def bounds_of(lengths: ArrayLike) -> Ints:
    """Where consecutive runs of these lengths start, followed by their total."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)


def run_index(bounds: Ints) -> Ints:
    """For each item, the number of the run that holds it."""
    return np.repeat(np.arange(len(bounds) - 1, dtype=np.int32), np.diff(bounds))


def shifted(codes: Ints, offset: int, sentences: Ints, edge: int) -> Ints:
    """For each token, the code of the token so many places on, or `edge` if that is outside its sentence."""
    sentence, near = run_index(sentences), np.arange(len(codes)) + offset
    inside = (near >= sentences[sentence]) & (near < sentences[sentence + 1])
    return np.where(inside, codes.take(near, mode="clip"), edge)
