"""Adds the names of a user's list to those that the model found."""

from bnner.model.analyser import Word
from bnner.resources.titles import Names
from bnner.tagging.evidence import LISTED_PHRASE, LISTED_WORD
from bnner.tagging.plain.draft import Draft
from bnner.tagging.plain.name_list import NameList
from bnner.tagging.results import Found
from bnner.text.morphology import morphology

LIKELY = 0.5


class ListedNames:
    """Takes the longest names, left to right. The last word of each may have any ending."""

    def __init__(self, names: Names, language: str) -> None:
        self._names, self._morphology = NameList(names, self._forms), morphology(language)

    def _forms(self, word: Word) -> list[str]:
        stems = self._morphology.noun_endings.stems(word.key)
        return [word.key, *(stem for stem in stems if self._morphology.fits(stem, word.key[len(stem) :]))]

    def add_to(self, sentence: Draft) -> None:
        added, at = [], 0
        while at < len(sentence.words):
            name = self._names.longest_at(sentence.words, at)
            at = name.end if name else at + 1
            if name and (accepted := _accepted(name, sentence)):
                added.append(accepted)
        sentence.put(added)


def _accepted(name: Found, sentence: Draft) -> Found | None:
    """A listed name takes the place of the entities inside it, unless it would cut one.

    One of several words always counts. One word is often a common word too, so it must be likely in its context.
    """
    assert sentence.chances
    first, last = sentence.entity_at(name.start), sentence.entity_at(name.end - 1)
    if (first and first.start < name.start) or (last and last.end > name.end):
        return None
    is_phrase, chance = name.end - name.start > 1, sentence.chances.of_span(name.start, name.end, name.type)
    confidence = max(chance, (LISTED_PHRASE if is_phrase else LISTED_WORD).update(chance))
    is_likely = confidence >= max(LIKELY, first.confidence if first else 0)
    return name._replace(confidence=confidence) if is_phrase or is_likely else None
