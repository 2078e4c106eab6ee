"""Entities inside a maximal one, by the rules of Ekbal and others (2008).

A word of a longer entity takes the type that it has on its own: in this document, else in the training data, else
in the title list. Digits and numerals are numbers. The last word says what the whole is, so it is not a name.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from bnner.labelled.schemes import Span, spans_of
from bnner.languages import rules
from bnner.languages.tagsets import NUMBER_TYPES, PERSON_TYPES
from bnner.model.model import Model
from bnner.output.schema import SentenceRecord
from bnner.resources.titles import Names
from bnner.text.normaliser import normaliser

Tagged = tuple[Sequence[str], Sequence[Span]]


class Nester:
    def __init__(self, model: Model, titles: Names) -> None:
        self._keys = normaliser(model.language).keys
        common = set(model.resources.dictionary)
        listed = {name: kind for name, kind in (model.resources.titles | titles).items() if name not in common}
        self._known = {name: kind for name, kind in listed.items() if kind != "ORG"} | model.rules.parts
        self._numerals = set(self._keys(rules(model.language, "clues")["numerals"]))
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
            self._number if key.startswith("0") or key in self._numerals else name
            for key, name in zip(keys, [*names, None], strict=True)
        ]
        at = span.start
        for kind, run in groupby(kinds):
            length = len(list(run))
            # Only a person's name runs on: two places in a row are two places.
            step = length if kind in PERSON_TYPES else 1
            if kind:
                yield from (Span(start, start + step, kind) for start in range(at, at + length, step))
            at += length

    def with_nested(
        self, records: Iterable[SentenceRecord], name_of: Callable[[str, str], str]
    ) -> Iterator[SentenceRecord]:
        document: list[SentenceRecord] = []
        for record in records:
            if not record["index"] and document:
                yield from self._completed(document, name_of)
                document = []
            document.append(record)
        yield from self._completed(document, name_of)

    def _completed(self, document: list[SentenceRecord], name_of: Callable[[str, str], str]) -> list[SentenceRecord]:
        found = self.spans([(each["tokens"], spans_of(each["ner"]) if each["entities"] else []) for each in document])
        for record, spans in zip(document, found, strict=True):
            record["nested"] = []
            for first, last, kind in spans:
                start, end = (
                    record["offsets"][first],
                    record["offsets"][last - 1] + len(record["tokens"][last - 1]),
                )
                text = record["text"][start:end]
                record["nested"].append(
                    {"text": text, "type": kind, "start": start, "end": end, "name": name_of(text, kind)}
                )
        return document
