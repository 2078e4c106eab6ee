"""Context patterns and names, bootstrapped from seed names, after Ekbal's active-learning method.

A pattern is a word at a fixed distance from a name. Seeds vouch for the patterns that they fill, the best
patterns propose new names, and those join the seeds for the next round. Where the method has a person check each
new name, the dictionary and the share of a word's contexts that agree do so here.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bnner.arrays import Floats
from bnner.induction.contexts import DISTANCES, Matrix, one_hot
from bnner.induction.lexicon import Entry
from bnner.resources.titles import Title

_ROUNDS = 8
_MIN_NAMES_PER_PATTERN = 3
# Of the distinct words in a pattern's slot: the share that are names of its type, among all and among the known.
_MIN_DENSITY, _MIN_PURITY = 0.02, 0.8
_MIN_PATTERNS_PER_NAME = 3
# Of a word's occurrences, the share that must be in accepted patterns.
_MIN_AGREEMENT = 0.25


class Pattern(NamedTuple):
    type: str
    offset: int
    """Of the word from the name."""
    word: str
    names: int


class _Slots:
    """Which roots fill which patterns. Patterns are numbered by offset, and within that by word."""

    def __init__(self, lexicon: Sequence[Entry], counts: Iterable[Matrix]) -> None:
        size = len(lexicon)
        self._by_root = one_hot([entry.root for entry in lexicon]).T.tocsr()
        self._frequency = self._by_root @ np.array([entry.frequency for entry in lexicon], np.float32)
        self.offsets = [sign * distance for distance in DISTANCES for sign in (1, -1)]
        among_words = [matrix[:size, :size] for matrix in counts]
        self._counts = [side for matrix in among_words for side in (matrix, matrix.T)]
        self._fills = [self._by_root.astype(np.bool_) @ side.astype(np.bool_) for side in self._counts]

    def fillers(self, roots: Floats) -> Floats:
        """For each pattern, how many of the marked roots fill it."""
        return np.concatenate([fills.T @ roots for fills in self._fills])

    def votes(self, patterns: Floats) -> Any:
        """For each root, how many of the marked patterns it fills."""
        return self._summed(self._fills, patterns)

    def agreement(self, patterns: Floats) -> Any:
        """For each root, the share of its occurrences that are in the marked patterns."""
        return self._by_root @ self._summed(self._counts, patterns) / self._frequency[:, None]

    @staticmethod
    def _summed(sides: list[Matrix], patterns: Floats) -> Any:
        return sum(side @ part for side, part in zip(sides, np.split(patterns, len(sides)), strict=True))


def bootstrap(
    lexicon: Sequence[Entry], counts: Iterable[Matrix], seeds: Mapping[str, str], dictionary: Collection[str]
) -> tuple[list[Pattern], list[Title]]:
    size = len(lexicon)
    roots = sorted({entry.root for entry in lexicon})
    slots = _Slots(lexicon, counts)
    fillers = slots.fillers(np.ones(len(roots), np.float32))
    nouns = {entry.root for entry in lexicon if entry.word_class == "noun" and len(entry.root) > 2}
    eligible = np.array([root in nouns and root not in dictionary for root in roots])

    types = sorted(set(seeds.values()))
    known = np.array([[seeds.get(root) == kind for kind in types] for root in roots], np.float32).reshape(
        len(roots), -1
    )
    accepted: Any = np.zeros((len(fillers), len(types)), np.bool_)
    support = np.zeros(accepted.shape, np.float32)
    common = np.array([root in dictionary for root in roots], np.float32)
    common_fillers = slots.fillers(common)
    for _ in range(_ROUNDS if types else 0):
        support = slots.fillers(known)
        # Common words speak against a pattern, and all together weigh as much as all the names.
        counter_examples = common_fillers * min(1, known.sum() / max(common.sum(), 1))
        pure = support >= _MIN_PURITY * (support.sum(axis=1) + counter_examples)[:, None]
        accepted = (support >= _MIN_NAMES_PER_PATTERN) & (support >= _MIN_DENSITY * fillers[:, None]) & pure
        marked = accepted.astype(np.float32)
        agreement, votes = slots.agreement(marked), slots.votes(marked)
        proposed = (votes >= _MIN_PATTERNS_PER_NAME) & (agreement >= _MIN_AGREEMENT)
        proposed &= agreement >= _MIN_PURITY * agreement.sum(axis=1, keepdims=True)
        proposed &= (eligible & ~known.any(axis=1))[:, None]
        # A type at most doubles in a round, best first. Unchecked, one bad pattern floods it with common nouns.
        merit = proposed * agreement * np.log1p(votes)
        for kind in range(len(types)):
            best = np.argsort(-merit[:, kind], kind="stable")[: int(known[:, kind].sum())]
            known[best[proposed[best, kind]], kind] = 1

    patterns = [
        Pattern(types[kind], slots.offsets[column // size], lexicon[column % size].word, int(support[column, kind]))
        for column, kind in np.argwhere(accepted).tolist()
    ]
    names = [
        Title(roots[row], types[kind], "seed" if roots[row] in seeds else "pattern")
        for row, kind in np.argwhere(known).tolist()
    ]
    return sorted(patterns, key=lambda pattern: (pattern.type, -pattern.names, pattern)), names
