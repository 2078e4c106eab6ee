"""Adds the names of a user's list to those that the model found."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnner.model.word_cache import Block, NewWords, WordCache
from bnner.resources.titles import Names
from bnner.tagging.confidence import LISTED_PHRASE, LISTED_WORD, Chances
from bnner.tagging.spans import Spans

_LIKELY = 0.5


class NameFinder:
    """Finds the longest listed names, left to right. The last word of each may have any ending."""

    def __init__(self, names: Names, types: Sequence[str], cache: WordCache) -> None:
        self._kinds = {tuple(name.split(" ")): types.index(kind) for name, kind in names.items() if kind in types}
        self._beginnings = {name[:end] for name in self._kinds for end in range(1, len(name))}
        self._last_words = {name[-1] for name in self._kinds}
        self._forms: list[tuple[str, ...]] = [()] * cache.capacity
        """For each word type, its key, then those of its stems that end a name."""
        self._may_start = np.zeros(cache.capacity, np.bool_)
        cache.listeners.append(self._learn)

    def _learn(self, new: NewWords) -> None:
        inflections = new.words.knowledge.morphology
        for number, key in zip(new.numbers.tolist(), new.words.keys, strict=True):
            stems = (stem for stem in inflections.noun_endings.stems(key) if stem in self._last_words)
            forms = (key, *(stem for stem in stems if inflections.fits(stem, key[len(stem) :])))
            self._forms[number] = forms
            self._may_start[number] = (key,) in self._beginnings or any((form,) in self._kinds for form in forms)

    def find(self, block: Block) -> Spans:
        starts = np.flatnonzero(self._may_start.take(block.types))
        limits = block.sentences[np.searchsorted(block.sentences, starts, "right")]
        types, found, free = block.types.tolist(), [], 0
        for start, limit in zip(starts.tolist(), limits.tolist(), strict=True):
            if start >= free and (match := self._longest(types, start, limit)):
                free, kind = match
                found.append((start, free, kind, 1.0))
        return Spans.of(found)

    def _longest(self, types: list[int], start: int, limit: int) -> tuple[int, int] | None:
        """Its end and its type."""
        match, head = None, tuple[str, ...]()
        for at in range(start, limit):
            forms = self._forms[types[at]]
            if names := [name for form in forms if (name := (*head, form)) in self._kinds]:
                match = at + 1, self._kinds[names[0]]
            if (head := (*head, forms[0])) not in self._beginnings:
                break
        return match


def add_listed(spans: Spans, listed: Spans, chances: Chances) -> Spans:
    """A listed name takes the place of the entities inside it, unless it would cut one.

    One of several words always counts. One word is often a common word too, so it must be likely in its context.
    """
    if not len(listed.starts):
        return spans
    chance, is_phrase = chances.of_spans(listed), listed.ends - listed.starts > 1
    updated = np.where(is_phrase, LISTED_PHRASE.update(chance), LISTED_WORD.update(chance))
    listed = replace(listed, confidence=np.maximum(updated, chance))

    tokens = len(chances.marginals)
    owners = spans.owners(tokens)
    is_cut = np.zeros(tokens + 1, np.bool_)
    is_cut[1:tokens] = (owners[1:] == owners[:-1]) & (owners[1:] >= 0)
    rivals = np.append(spans.confidence, 0)[owners[listed.starts]]
    is_likely = listed.confidence >= np.maximum(rivals, _LIKELY)
    added = listed.where((is_phrase | is_likely) & ~is_cut[listed.starts] & ~is_cut[listed.ends])
    return spans.where(added.owners(tokens)[spans.starts] < 0).merged(added)
