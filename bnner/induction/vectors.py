"""Word vectors from neighbour counts by a truncated SVD, and word clusters from the vectors.

Each position beside a word is a separate set of columns, which suits tagging better than skip-gram's bag of
neighbours. The forms of one root pool their evidence, and rare words lean on words that are spelled like them.
"""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.cluster import MiniBatchKMeans
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.preprocessing import normalize
from threadpoolctl import threadpool_limits

from bnner.arrays import Floats
from bnner.induction.contexts import Matrix, one_hot
from bnner.induction.evidence import Block, Evidence
from bnner.induction.lexicon import Entry
from bnner.resources.vocabulary import CLUSTER_SIZES, DIMENSIONS, DIMENSIONS_PER_CODE, Vectors

# Rarer neighbours are known by their last two letters only.
_CONTEXT_WORDS = 20_000
# Axes and centres are fitted to the most frequent words; the rest are projected.
_FITTED_WORDS = 50_000
_FAR_WEIGHT, _ROOT_WEIGHT, _ENDINGS_WEIGHT, _SUFFIX_WEIGHT = 0.5, 0.7, 0.3, 0.2
# A word seen this often takes half of its vector from its spelling.
_SPELLING_COUNT = 30
# Sets how hard the CRF's penalty bears on these features, against those that are 0 or 1.
_LENGTH = 2.5


def word_vectors(lexicon: Sequence[Entry], counts: Iterable[Matrix]) -> Floats:
    """Vectors of one length, for a lexicon in falling order of frequency."""
    words = [entry.word for entry in lexicon]
    frequency = np.array([entry.frequency for entry in lexicon], np.float32)
    vectors = _projected(_evidence(lexicon, counts))
    own_share = (frequency / (frequency + _SPELLING_COUNT))[:, None]
    vectors = normalize(own_share * vectors + (1 - own_share) * _from_spelling(words, vectors, own_share))
    vectors = _LENGTH * normalize(vectors - vectors[:_FITTED_WORDS].mean(axis=0))
    return np.pad(vectors, ((0, 0), (0, DIMENSIONS - vectors.shape[1]))).astype(np.float32)


def _evidence(lexicon: Sequence[Entry], counts: Iterable[Matrix]) -> Evidence:
    words = [entry.word for entry in lexicon]
    frequency = np.array([entry.frequency for entry in lexicon], np.float32)
    classes = [word if rank < _CONTEXT_WORDS else f" {word[-2:]}" for rank, word in enumerate(words)]
    columns = one_hot([*classes, "  edge", "  other"])
    itself = sparse.identity(len(words), np.float32, format="csr")
    roots = one_hot([entry.root for entry in lexicon])
    endings = one_hot([entry.word.removeprefix(entry.root) if entry.word_class != "verb" else "-" for entry in lexicon])

    matrices = iter(counts)
    near = _sides(next(matrices), columns)
    pooled = [roots.T.tocsr() @ side for side in near]
    far = _sides(next(matrices), columns)
    for side in (*near, *far, *pooled):
        _damp(side)
    return Evidence(
        [
            *(Block(itself, side) for side in near),
            *(Block(itself * _FAR_WEIGHT, side) for side in far),
            *(Block(roots * _ROOT_WEIGHT, side) for side in pooled),
            Block(roots * _ENDINGS_WEIGHT, normalize((roots.T @ sparse.diags(frequency) @ endings).sqrt())),
            Block(itself * _SUFFIX_WEIGHT, one_hot([word[-2:] for word in words])),
        ]
    )


def _sides(counts: Matrix, columns: Matrix) -> list[Matrix]:
    """For each word, the classes of its neighbours after it, and those before it."""
    before = (columns.T.tocsr() @ counts).T.tocsr()
    after = counts @ columns
    for side in (after, before):
        side.resize(counts.shape[0] - 2, columns.shape[1])  # The edge and the other words need no vector.
    return [after, before]


def _damp(counts: Matrix) -> None:
    """In place, as these are the largest arrays of the job."""
    np.sqrt(counts.data, out=counts.data)
    column_sums = counts.T @ np.ones(counts.shape[0], np.float32)
    counts.data *= ((column_sums + 1) ** -0.5)[counts.indices]
    normalize(counts, copy=False)


def _projected(evidence: Evidence) -> Any:
    strengths, axes = evidence.first_rows(_FITTED_WORDS).strongest_axes(DIMENSIONS)
    return normalize(evidence.times(axes * np.maximum(strengths, 1e-3) ** -0.75), copy=False)


def _letter_grams(word: str) -> list[str]:
    marked = f"<{word}>"
    return [
        marked[at : at + size] for size in (2, 3, 4, 5) for at in range(len(marked) + 1 - size) if size > 2 or not at
    ]


def _from_spelling(words: Sequence[str], vectors: Any, trust: Any) -> Any:
    grams = TfidfVectorizer(analyzer=_letter_grams, min_df=3 if len(words) > 1000 else 1, dtype=np.float32)
    matrix = grams.fit_transform(words)
    return normalize(matrix @ (matrix.T @ (vectors * trust) / (matrix.T @ trust + 1)))


def _k_means(points: Floats, size: int) -> tuple[Any, Any]:
    model = MiniBatchKMeans(min(size, len(points)), n_init=1, batch_size=4096, max_iter=20, random_state=0)
    # A small corpus has fewer distinct points than centres. Threads spin between batches, at many times the cost.
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1, "openmp"):
        return model.fit(points[:_FITTED_WORDS]).predict(points), model.cluster_centers_


def word_clusters(vectors: Floats) -> list[list[int]]:
    """For each word, its cluster at each of `CLUSTER_SIZES`."""
    return np.stack([_k_means(vectors, size)[0] for size in CLUSTER_SIZES], axis=1).tolist()  # type: ignore[no-any-return]


def compress(vectors: Floats) -> Vectors:
    """Product quantisation: each few dimensions become one byte, the number of the nearest of 256 centres."""
    groups = vectors.shape[1] // DIMENSIONS_PER_CODE
    codes, centres = (
        np.zeros((len(vectors), groups), np.uint8),
        np.zeros((groups, 256, DIMENSIONS_PER_CODE), np.float32),
    )
    for group, part in enumerate(np.split(vectors, groups, axis=1)):
        codes[:, group], found = _k_means(np.ascontiguousarray(part), 256)
        centres[group, : len(found)] = found
    return Vectors(codes, centres)
