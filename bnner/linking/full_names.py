"""The fullest name that a document has for each person and organisation."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from bnner.languages import rules
from bnner.languages.tagsets import ORGANISATION_TYPES, PERSON_TYPES
from bnner.linking.name_words import Name, NameWords
from bnner.linking.shortenings import Shortenings

# A document with more mentions is taken in parts, since every name is compared with many others.
MENTIONS_AT_A_TIME = 2000
_LONGEST_ALIAS = 2

Named = tuple[str, str, str]
"""A mention's name, its type, and the token between it and the mention before, if there is just one."""
_Candidates = list[tuple[int, str]]
"""The full names that fit a short one, each after the place of its first mention, in that order."""


def named_in(text: str, entities: Sequence[Mapping[str, Any]]) -> Iterator[Named]:
    """From a record's fields."""
    for at, entity in enumerate(entities):
        between = text[entities[at - 1]["end"] : entity["start"]].split() if at else []
        yield entity["name"], entity["type"], between[0] if len(between) == 1 else ""


class FullNames:
    def __init__(self, language: str) -> None:
        self.words = NameWords(language)
        self._shortenings = Shortenings(language, self.words)
        self.is_generic = self._shortenings.is_generic
        self._introducers = {"(", *rules(language, "names").get("aliases", ())}

    def of(self, mentions: Sequence[Named]) -> list[str]:
        """For the mentions of one document."""
        if len(mentions) > MENTIONS_AT_A_TIME:
            parts = range(0, len(mentions), MENTIONS_AT_A_TIME)
            return [name for at in parts for name in self.of(mentions[at : at + MENTIONS_AT_A_TIME])]
        by_type: dict[str, dict[str, int]] = {}
        for at, (name, kind, _) in enumerate(mentions):
            if kind in PERSON_TYPES or kind in ORGANISATION_TYPES:
                by_type.setdefault(kind, {}).setdefault(name, at)
        full_names = [name for name, _, _ in mentions]
        for kind, first_places in by_type.items():
            if len(first_places) > 1 and (candidates := self._candidates(first_places, mentions, kind)):
                for at, (name, own_kind, _) in enumerate(mentions):
                    if own_kind == kind and name in candidates:
                        full_names[at] = _only_one(candidates[name], at) or name
        return full_names

    def _candidates(self, first_places: dict[str, int], mentions: Sequence[Named], kind: str) -> dict[str, _Candidates]:
        """Longer names are settled first, so that a chain of shorter and shorter names ends at the fullest."""
        names = {text: self.words.name(text) for text in first_places}
        introduced = self._introduced(mentions, kind)
        candidates: dict[str, _Candidates] = {}
        longer: list[tuple[str, Name]] = []
        for text, name in sorted(names.items(), key=lambda item: item[1].size, reverse=True):
            by_key: dict[str, tuple[int, str]] = {}
            for fitting in introduced.get(text) or self._fitting(name, longer, kind in PERSON_TYPES):
                fullest = _only_one(candidates.get(fitting, []), 0) or fitting
                place, spelling = by_key.get(names[fullest].key, (first_places[fitting], fullest))
                by_key[names[fullest].key] = min(place, first_places[fitting]), spelling
            if by_key:
                candidates[text] = sorted(by_key.values())
            if len(name.every_form) > 1:
                longer.append((text, name))
        return candidates

    def _introduced(self, mentions: Sequence[Named], kind: str) -> dict[str, list[str]]:
        """The text itself says that two names are one: `জাতীয় রাজস্ব বোর্ড (এনবিআর)`."""
        longer: dict[str, list[str]] = {}
        for (first, first_kind, _), (second, second_kind, between) in pairwise(mentions):
            if between in self._introducers and first_kind == second_kind == kind:
                short, long = sorted((first, second), key=lambda text: self.words.name(text).size)
                if len(self.words.name(short).words) < min(len(self.words.name(long).words), _LONGEST_ALIAS + 1):
                    longer.setdefault(short, []).append(long)
        return longer

    def _fitting(self, name: Name, longer: list[tuple[str, Name]], is_person: bool) -> list[str]:
        first, shortens = name.words[0], self._shortenings.of_person if is_person else self._shortenings.of_organisation
        fitting = [
            text
            for text, other in longer
            if first in other.every_form and other.key != name.key and shortens(name, other)
        ]
        if fitting or is_person or len(name.words) > _LONGEST_ALIAS:
            return fitting
        return [text for text, other in longer if len(other.words) > 1 and self._shortenings.abbreviates(name, other)]


def _only_one(candidates: _Candidates, place: int) -> str | None:
    """Where two fit, a mention is the first one's only until the text has named the second."""
    if len(candidates) == 1 or (candidates and candidates[0][0] < place < candidates[1][0]):
        return candidates[0][1]
    return None
