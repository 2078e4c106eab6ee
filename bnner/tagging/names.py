"""The `name` of a mention: one spelling, without the case ending."""

import re
from functools import lru_cache

from bnner.languages import rules
from bnner.languages.tagsets import PERSON_TYPES
from bnner.model.model import Model
from bnner.text.morphology import Frequency, morphology
from bnner.text.normaliser import normaliser

_CACHED = 50_000


class Namer:
    def __init__(self, model: Model, frequency: Frequency | None = None) -> None:
        """`frequency` may be a faster form of the vocabulary's own."""
        self.language = model.language
        self._normalise, self._morphology = normaliser(model.language).normalise, morphology(model.language)
        self._frequency, self._parts = frequency or model.resources.vocabulary.count_of, model.rules.parts
        self._display = [(re.compile(old), new) for old, new in rules(model.language, "text")["display"].items()]
        self.name = lru_cache(_CACHED)(self._name)

    def _name(self, mention: str, kind: str) -> str:
        *others, last = mention.split() or [""]
        return " ".join(filter(None, [*map(self.word, others), self.last_word(last, kind in PERSON_TYPES)]))

    def word(self, word: str) -> str:
        return self._displayed(self._normalise(word))

    def last_word(self, word: str, is_person: bool) -> str:
        return self._displayed(self._without_case(self._normalise(word), is_person))

    def _displayed(self, word: str) -> str:
        for pattern, new in self._display:
            word = pattern.sub(new, word)
        return word

    def _without_case(self, word: str, is_person: bool) -> str:
        head, hyphen, last = word.rpartition("-")
        if head and self._morphology.is_case_ending(last):
            return head
        if is_person:
            return head + hyphen + self._morphology.person_without_case(last, self._frequency, self._is_of_a_person)
        return head + hyphen + self._morphology.without_case(last, self._frequency)

    def _is_of_a_person(self, word: str) -> bool:
        return self._parts.get(word) in PERSON_TYPES
