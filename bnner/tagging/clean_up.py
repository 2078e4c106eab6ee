"""Mends the kinds of entity that a reader would reject at a glance."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bnner.arrays import Flags, Ints
from bnner.languages.tagsets import NAME_TYPES
from bnner.model.word_cache import Block, NewWords, WordCache
from bnner.reading.script import script_length
from bnner.resources.titles import Names
from bnner.tagging.confidence import Chances
from bnner.tagging.spans import Spans
from bnner.text.strings import StringTable
from bnner.text.tokeniser import is_link_or_picture

_NATIVE, _FOREIGN, _LINK, _OPENS, _CLOSES, _OTHER = range(6)
_PLAIN, _NEVER_NAME, _LISTED, _HYPHEN = range(4)
_BRACKETS = {"(": _OPENS, "[": _OPENS, ")": _CLOSES, "]": _CLOSES}
# So many foreign words in a row are a quotation, which the model cannot read, and not a name.
_QUOTATION_WORDS = 7


class NameCleanUp:
    """For people, places and organisations. A user's own types may be meant for links, and are left alone."""

    def __init__(self, types: Sequence[str], cache: WordCache) -> None:
        self._is_name = np.array([kind.upper() in NAME_TYPES for kind in types], np.bool_)
        self._language, self._roles = cache.knowledge.language, np.zeros(cache.capacity, np.int32)
        cache.listeners.append(self._learn)

    def _learn(self, new: NewWords) -> None:
        self._roles[new.numbers] = list(map(self._role, new.words.keys))

    def _role(self, key: str) -> int:
        if is_link_or_picture(key):
            return _LINK
        if not key[:1].isalpha():
            return _BRACKETS.get(key, _OTHER)
        return _NATIVE if script_length(key, self._language) else _FOREIGN

    def apply(self, spans: Spans, block: Block, chances: Chances | None) -> Spans:
        roles = self._roles.take(block.types)
        spans = _cut(spans, self._is_name[spans.kinds], roles == _LINK, chances)
        opens, closes = roles == _OPENS, roles == _CLOSES
        # `Party (ABC` is two names.
        is_unbalanced = spans.sums(opens) != spans.sums(closes)
        spans = _cut(spans, self._is_name[spans.kinds] & is_unbalanced, opens | closes, chances)
        if np.count_nonzero(roles == _FOREIGN) < _QUOTATION_WORDS:
            return spans
        is_quoted = _in_quotation(roles, block.sentences)[spans.starts] & (spans.sums(roles == _NATIVE) == 0)
        return spans.where(~(self._is_name[spans.kinds] & is_quoted))


def _in_quotation(roles: Ints, sentences: Ints) -> Flags:
    starts_run = roles == _NATIVE
    starts_run[sentences[:-1]] = True
    runs = np.cumsum(starts_run)
    return np.bincount(runs, roles == _FOREIGN)[runs] >= _QUOTATION_WORDS


class NamesOnly:
    """For models trained with `--names-only`."""

    def __init__(self, never_names: list[str], titles: Names, cache: WordCache) -> None:
        roles = dict.fromkeys(never_names, _NEVER_NAME) | {"-": _HYPHEN}
        self._words, self._word_roles = StringTable(list(roles)), np.array([*roles.values(), _PLAIN], np.int32)
        self._listed = StringTable([name for name, kind in titles.items() if " " not in name and kind != "PER"])
        self._roles = np.zeros(cache.capacity, np.int32)
        cache.listeners.append(self._learn)

    def _learn(self, new: NewWords) -> None:
        roles = self._word_roles[self._words.find(new.words.slices)]
        self._roles[new.numbers] = np.where((roles == _PLAIN) & (new.words.place_in(self._listed) >= 0), _LISTED, roles)

    def apply(self, spans: Spans, block: Block, chances: Chances | None) -> Spans:
        roles = self._roles.take(block.types)
        # `ঢাকা-খুলনা` is two names.
        are_listed = (roles[spans.starts] == _LISTED) & (roles[spans.ends - 1] == _LISTED)
        spans = _cut(spans, are_listed & (spans.ends - spans.starts == 3), roles == _HYPHEN, chances)
        return spans.where((spans.ends - spans.starts > 1) | np.isin(roles[spans.starts], (_PLAIN, _LISTED)))


def _cut(spans: Spans, chosen: Flags, is_mark: Flags, chances: Chances | None) -> Spans:
    """Each chosen span becomes the pieces between its marks."""
    chosen = chosen & (spans.sums(is_mark) > 0)
    if not chosen.any():
        return spans
    rows = []
    for start, end, kind, confidence in spans.where(chosen).rows():
        cuts = [start - 1, *(at for at in range(start, end) if is_mark[at]), end]
        rows += [(left + 1, right, kind, confidence) for left, right in pairwise(cuts) if left + 1 < right]
    pieces = Spans.of(rows)
    return spans.where(~chosen).merged(replace(pieces, confidence=chances.of_types(pieces)) if chances else pieces)
