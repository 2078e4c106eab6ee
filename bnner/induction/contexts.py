"""Counts which words stand near which. Sums of these counts are all that word vectors and patterns need.

Distinct pairs grow almost as fast as the corpus, so beyond `MAX_PAIRS` they are sampled. A pair's chance is set by
its rarer word: rare words keep all their evidence, and frequent ones give up what they have to spare.
"""

import io
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from isal import isal_zlib
from scipy import sparse

from bnner.arrays import Floats, Ints, run_index
from bnner.induction.lexicon import Entry
from bnner.induction.words import Passage

DISTANCES = (1, 2)
# At each distance. This is what bounds the memory of the vectors and patterns.
MAX_PAIRS = 45_000_000
_PAIRS_PER_TALLY = 4_000_000

Matrix = Any
Tally = tuple[int, bytes]
"""A distance, and the compressed counts of some pairs at it."""


class NeighbourCounter:
    """For a lexicon in falling order of frequency. The result does not depend on how passages are shared out."""

    def __init__(self, lexicon: Sequence[Entry], *, max_pairs: int = MAX_PAIRS) -> None:
        self._words = [entry.word for entry in lexicon]
        self._edge, self._other = len(lexicon), len(lexicon) + 1
        self._shape = (len(lexicon) + 2, len(lexicon) + 2)
        chances = sampling_chances([entry.frequency for entry in lexicon], max_pairs)
        # A pair with no word of the lexicon in it is of no use.
        self._chances = np.append(chances, np.zeros(2, np.float32))

    def count(self, passages: Iterable[Passage]) -> Iterator[Tally]:
        row_of = {word: row for row, word in enumerate(self._words)}
        held: dict[int, list[Ints]] = {distance: [] for distance in DISTANCES}
        for passage in passages:
            rows = self._rows(passage, row_of)
            random = np.random.default_rng(zlib.crc32(rows.tobytes()))
            for distance in DISTANCES:
                pairs = np.stack([rows[:-distance], rows[distance:]])
                sampled = random.random(pairs.shape[1]) < self._chance_of(pairs[0], pairs[1])
                held[distance].append(pairs[:, sampled])
                if sum(part.shape[1] for part in held[distance]) >= _PAIRS_PER_TALLY:
                    yield distance, self._packed(held[distance])
                    held[distance] = []
        for distance, parts in held.items():
            if parts:
                yield distance, self._packed(parts)

    def totals(self, tallies: Iterable[Tally]) -> Iterator[Matrix]:
        """A matrix for each distance, made only when it is asked for. `tallies` is read once for each.

        Row `i`, column `j` counts word `j` at that distance after word `i`. After the lexicon come two more rows
        and columns: the sentence's edge, and all other words.
        """
        for distance in DISTANCES:
            yield self._total(packed for at, packed in tallies if at == distance)

    def _rows(self, passage: Passage, row_of: dict[str, int]) -> Ints:
        """The row of each token, with enough edges around each sentence that no pair spans two."""
        found = np.array([row_of.get(word, self._other) for word in passage.words], np.int32)
        gap = max(DISTANCES)
        rows = np.full(len(passage.tokens) + gap * len(passage.sentences), self._edge, np.int32)
        rows[np.arange(len(passage.tokens)) + gap * (run_index(passage.sentences) + 1)] = found[passage.tokens]
        return rows

    def _chance_of(self, first: Ints, second: Ints) -> Floats:
        chances: Floats = self._chances[first]
        np.maximum(chances, self._chances[second], out=chances)
        return chances

    def _packed(self, parts: list[Ints]) -> bytes:
        first, second = np.concatenate(parts, axis=1)
        counts = sparse.csr_matrix((np.ones(len(first), np.int32), (first, second)), self._shape)
        stream = io.BytesIO()
        sparse.save_npz(stream, counts, compressed=False)
        return isal_zlib.compress(stream.getvalue())

    def _total(self, tallies: Iterable[bytes]) -> Matrix:
        total = sparse.csr_matrix(self._shape, dtype=np.int32)
        for packed in tallies:
            total = total + sparse.load_npz(io.BytesIO(isal_zlib.decompress(packed)))
        chances = self._chance_of(run_index(total.indptr), total.indices)
        total.data = np.divide(total.data, chances, dtype=np.float32)
        return total


def sampling_chances(frequencies: Sequence[int], max_pairs: int) -> Floats:
    """For words in falling order of frequency, the chance of counting a pair in which the word is the rarer.

    Above a threshold it falls with the square root of the frequency, as in word2vec. The threshold is the highest at
    which `max_pairs` are expected, if words met by chance.
    """
    frequency = np.array(frequencies, np.float64)
    tokens = frequency.sum()
    if tokens <= max_pairs:
        return np.ones(len(frequency), np.float32)
    pairs_as_rarer = np.diff(np.cumsum(frequency) ** 2, prepend=0) / tokens
    threshold = frequency[0]
    while True:
        chances = np.minimum(1, np.sqrt(threshold / frequency))
        if pairs_as_rarer @ chances <= max_pairs:
            return chances.astype(np.float32)  # type: ignore[no-any-return]
        threshold *= 0.95


def one_hot(values: Sequence[str]) -> Matrix:
    """A row for each value, with a 1 in the column of its kind. Kinds are in sorted order."""
    column_of = {kind: column for column, kind in enumerate(sorted(set(values)))}
    columns = [column_of[value] for value in values]
    return sparse.csr_matrix((np.ones(len(columns), np.float32), (np.arange(len(columns)), columns)))
