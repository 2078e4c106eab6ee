"""The records of sentences that were tagged on the plain path."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

from bnner.document import Document
from bnner.labelled.schemes import Span, iob2
from bnner.linking.full_names import Named, named_in
from bnner.output.formats import encoded_records
from bnner.output.schema import SentenceRecord, entity_fields, sentence_fields
from bnner.tag_options import TagOptions
from bnner.tagging.names import Namer
from bnner.tagging.results import Counts, Found, Labels, Mention, Supplied
from bnner.text.tokeniser import Token

_RECORDS_PER_RUN = 256


class TaggedSentence(NamedTuple):
    document: int
    number: int
    """In its document."""
    tokens: Sequence[Token]
    labels: Labels


class PlainBatch:
    def __init__(
        self, documents: Sequence[Document], sentences: Sequence[TaggedSentence], namer: Namer, options: TagOptions
    ) -> None:
        self._documents, self._namer, self._options = documents, namer, options
        self._sentences = [_without_doubtful(sentence, options.min_confidence) for sentence in sentences]

    def counts(self) -> Counts:
        return Counts(
            documents=len({sentence.document for sentence in self._sentences}),
            sentences=len(self._sentences),
            tokens=sum(len(sentence.tokens) for sentence in self._sentences),
            entities=sum(len(sentence.labels.entities) for sentence in self._sentences),
        )

    def mentions(self) -> list[Mention]:
        mentions = []
        for number, sentence in enumerate(self._sentences):
            for entity in sentence.labels.entities:
                own, values = sentence.tokens[entity.start : entity.end], self._entity_values(sentence, entity)
                texts, offsets = (
                    [token.text for token in own],
                    [token.start - sentence.tokens[0].start for token in own],
                )
                mentions.append(
                    Mention(sentence.document, number, entity.type, values["text"], values["name"], texts, offsets)
                )
        return mentions

    def names(self) -> list[list[Named]]:
        names: list[list[Named]] = [[] for _ in self._documents]
        for sentence in self._sentences:
            entities = [self._entity_values(sentence, entity) for entity in sentence.labels.entities]
            names[sentence.document] += named_in(self._text(sentence), entities)
        return names

    def records(self, supplied: Supplied) -> Iterator[SentenceRecord]:
        of_sentence, of_entity, entity_numbers = sentence_fields(self._options), entity_fields(self._options), count()

        def in_order(fields: list[str], values: dict[str, Any], number: int) -> dict[str, Any]:
            return {name: values[name] if name in values else supplied[name][number] for name in fields}

        for number, sentence in enumerate(self._sentences):
            entities = [
                in_order(of_entity, self._entity_values(sentence, entity), next(entity_numbers))
                for entity in sentence.labels.entities
            ]
            yield in_order(of_sentence, self._sentence_values(sentence) | {"entities": entities}, number)

    def encoded(self, kind: str, supplied: Supplied) -> Iterator[tuple[int, bytes]]:
        records = self.records(supplied)
        while run := list(islice(records, _RECORDS_PER_RUN)):
            yield len(run), encoded_records(run, kind, self._options)

    def _text(self, sentence: TaggedSentence) -> str:
        return self._documents[sentence.document].text[sentence.tokens[0].start : sentence.tokens[-1].end]

    def _sentence_values(self, sentence: TaggedSentence) -> dict[str, Any]:
        document, tokens = self._documents[sentence.document], sentence.tokens
        return {
            "doc_id": document.id,
            "index": sentence.number,
            "start": tokens[0].start,
            "text": self._text(sentence),
            "tokens": [token.text for token in tokens],
            "offsets": [token.start - tokens[0].start for token in tokens],
            "pos": sentence.labels.pos,
            "ner": iob2([Span(start, end, kind) for start, end, kind, _ in sentence.labels.entities], len(tokens)),
            "meta": {**document.meta},
            "quantities": self._quantities(sentence),
        }

    def _quantities(self, sentence: TaggedSentence) -> list[dict[str, Any]]:
        if not self._options.quantities:
            return []
        from bnner.quantities.finder import quantity_finder

        return [each._asdict() for each in quantity_finder(self._namer.language).find(self._text(sentence))]

    def _entity_values(self, sentence: TaggedSentence, entity: Found) -> dict[str, Any]:
        start, end = sentence.tokens[entity.start].start, sentence.tokens[entity.end - 1].end
        text = self._documents[sentence.document].text[start:end]
        return {
            "text": text,
            "type": entity.type,
            "start": start - sentence.tokens[0].start,
            "end": end - sentence.tokens[0].start,
            "name": self._namer.name(text, entity.type),
            "confidence": round(float(entity.confidence), 3),
        }


def _without_doubtful(sentence: TaggedSentence, floor: float) -> TaggedSentence:
    pos, entities = sentence.labels
    return sentence._replace(labels=Labels(pos, [entity for entity in entities if entity.confidence >= floor]))
