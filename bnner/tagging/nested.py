"""Entities inside a maximal one, by the rules of Ekbal and others (2008).

A word of a longer entity takes the type that it has on its own: in this document, else in the training data, else
in the title list. Digits and numerals are numbers. The last word says what the whole is, so it is not a name.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from bnner.labelled.schemes import Span
from bnner.languages.tagsets import NUMBER_TYPES, PERSON_TYPES
from bnner.model.model import Model
from bnner.quantities.words import words
from bnner.resources.titles import Names
from bnner.tagging.names import Namer
from bnner.tagging.results import Mention
from bnner.text.normaliser import normaliser

Tagged = tuple[Sequence[str], Sequence[Span]]


class Nester:
    def __init__(self, model: Model, titles: Names) -> None:
        self._keys, self._name_of = normaliser(model.language).keys, Namer(model).name
        common = set(model.resources.dictionary)
        listed = {name: kind for name, kind in (model.resources.titles | titles).items() if name not in common}
        self._known = {name: kind for name, kind in listed.items() if kind != "ORG"} | model.rules.parts
        self._is_numeral = words(model.language).is_numeral
        self._number = next((kind for kind in NUMBER_TYPES if kind in model.entity_types), NUMBER_TYPES[0])

    def spans(self, document: Sequence[Tagged]) -> list[list[Span]]:
        """For each sentence of one document."""
        here: Names = {}
        for tokens, entities in document:
            for start, end, kind in entities:
                if end - start == 1 or kind in PERSON_TYPES:
                    here |= dict.fromkeys(self._keys(tokens[start:end]), kind)
        return [
            [inner for span in entities for inner in self._inside(tokens, span, here)] for tokens, entities in document
        ]

    def _inside(self, tokens: Sequence[str], span: Span, here: Names) -> Iterator[Span]:
        if span.end - span.start == 1 or span.type in PERSON_TYPES:
            return
        keys = self._keys(tokens[span.start : span.end])
        names = [here.get(key) or self._known.get(key) for key in keys[:-1]]
        kinds = [
            self._number if self._is_numeral(key) else name for key, name in zip(keys, [*names, None], strict=True)
        ]
        at = span.start
        for kind, run in groupby(kinds):
            length = len(list(run))
            # Only a person's name runs on: two places in a row are two places.
            step = length if kind in PERSON_TYPES else 1
            if kind:
                yield from (Span(start, start + step, kind) for start in range(at, at + length, step))
            at += length

    def by_sentence(self, mentions: Sequence[Mention], sentences: int) -> list[list[dict[str, Any]]]:
        """The field `nested` of each sentence in a batch."""
        nested: list[list[dict[str, Any]]] = [[] for _ in range(sentences)]
        for _, group in groupby(mentions, lambda mention: mention.document):
            own = list(group)
            found = self.spans([(each.tokens, [Span(0, len(each.tokens), each.type)]) for each in own])
            for mention, spans in zip(own, found, strict=True):
                nested[mention.sentence] += [self._entity(mention, span) for span in spans]
        return nested

    def _entity(self, outer: Mention, span: Span) -> dict[str, Any]:
        start, end = outer.offsets[span.start], outer.offsets[span.end - 1] + len(outer.tokens[span.end - 1])
        text = outer.text[start - outer.offsets[0] : end - outer.offsets[0]]
        return {"text": text, "type": span.type, "start": start, "end": end, "name": self._name_of(text, span.type)}
