"""Labels a document's tokens from a list of names, giving the WIKI features.

Left to right, the longest listed name that starts at a word outside the dictionary is labelled. Each word of it,
or only the last of an ORG, then keeps that label for the rest of the document.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from bnner.arrays import Ints, run_index
from bnner.model.attributes import Coded
from bnner.model.word_cache import Block, NewWords, WordCache
from bnner.resources.titles import Names
from bnner.text.strings import StringTable

_WHOLE, _BARE = 0, 1
_LONGEST_NAME = 12


def wiki_values(types: Iterable[str]) -> list[str]:
    return [f"{prefix}-{kind}" for kind in types for prefix in ("B", "I", "W")]


class TitleMatcher:
    """A token is `B-` or `I-` in a name of several words, and `W-` as a listed or carried word on its own."""

    def __init__(self, titles: Names, dictionary: Sequence[str], cache: WordCache) -> None:
        kinds = {kind: number for number, kind in enumerate(sorted(set(titles.values())))}
        self._values = wiki_values(kinds)
        self._organisation = kinds.get("ORG")
        self._dictionary = StringTable(dictionary)
        self._numbers: dict[str, int] = {}
        """For each word of any name, from 1."""
        self._names: dict[tuple[int, ...], int] = {}
        for name, kind in titles.items():
            if len(words := name.split(" ")) <= _LONGEST_NAME:
                self._names[tuple(self._numbers.setdefault(w, len(self._numbers) + 1) for w in words)] = kinds[kind]
        self._table, self._size = StringTable(list(self._numbers)), len(self._numbers) + 1
        self._beginnings = {name[:end] for name in self._names for end in range(1, len(name))}
        self._first_pairs = np.unique([name[0] * self._size + name[1] for name in self._names if len(name) > 1])
        self._opens = np.zeros(self._size, np.bool_)
        self._opens[[name[0] for name in self._beginnings]] = True
        self._kind_alone = np.full(self._size, -1, np.int32)
        for words_of_name, number in self._names.items():
            if len(words_of_name) == 1:
                self._kind_alone[words_of_name[0]] = number

        # For each word type: its number as it stands and without its ending, and what it can begin.
        self._forms = np.zeros((2, cache.capacity), np.int32)
        self._starts = np.zeros(cache.capacity, np.bool_)
        self._alone = np.zeros(cache.capacity, np.int32)
        cache.listeners.append(self._learn)

    def _learn(self, new: NewWords) -> None:
        words = new.words
        whole, bare = self._table.find(words.slices), self._table.find(words.stems)
        # The corpus has no root for these, but the list may: a user's names are often new.
        bare = words.through_endings(bare, (words.rows < 0) & (whole < 0), words.knowledge.case_endings, self._table)
        whole, bare, common = whole + 1, bare + 1, words.place_in(self._dictionary) >= 0
        self._forms[:, new.numbers] = whole, bare
        self._starts[new.numbers] = self._opens[whole] & ~common
        kind = np.where(self._kind_alone[whole] >= 0, self._kind_alone[whole], self._kind_alone[bare])
        self._alone[new.numbers] = np.where((kind < 0) | common, -1, 3 * kind + 2)

    def label(self, block: Block) -> Coded:
        codes = self._alone.take(block.types)
        matches = self._long_matches(block)
        if matches:
            self._carry(block, matches, codes)
            for start, end, kind in matches:
                codes[start], codes[start + 1 : end] = 3 * kind, 3 * kind + 1
        return Coded(codes, self._values)

    def _long_matches(self, block: Block) -> list[tuple[int, int, int]]:
        starts = np.flatnonzero(self._starts.take(block.types[:-1]))
        first = self._forms[_WHOLE, block.types[starts]].astype(np.int64) * self._size
        starts = starts[np.isin(first + self._forms[:, block.types[starts + 1]], self._first_pairs).any(axis=0)]
        limits = block.sentences[np.searchsorted(block.sentences, starts, "right")]
        matches, free = [], 0
        for start, limit in zip(starts.tolist(), limits.tolist(), strict=True):
            if start >= free:
                whole, bare = self._forms[:, block.types[start : min(limit, start + _LONGEST_NAME)]].tolist()
                match, length = None, 1
                while length < len(whole) and (head := tuple(whole[:length])) in self._beginnings:
                    kind = self._names.get((*head, whole[length]), self._names.get((*head, bare[length])))
                    length += 1
                    match = match if kind is None else (start, start + length, kind)
                if match:
                    matches.append(match)
                    free = match[1]
        return matches

    def _carry(self, block: Block, matches: list[tuple[int, int, int]], codes: Ints) -> None:
        carried = [
            (at, kind)
            for start, end, kind in matches
            for at in range(end - 1 if kind == self._organisation else start, end)
        ]
        sources, kinds = np.array(carried).T
        whole, bare = self._forms[:, block.types]
        words = np.where(bare > 0, bare, whole)
        candidates = np.flatnonzero(np.isin(words, words[sources], kind="table"))
        identity = run_index(block.documents).astype(np.int64) * self._size + words
        known, first = np.unique(identity[sources], return_index=True)
        place = np.minimum(np.searchsorted(known, identity[candidates]), len(known) - 1)
        later = (known[place] == identity[candidates]) & (candidates > sources[first[place]])
        codes[candidates[later]] = 3 * kinds[first[place[later]]] + 2
