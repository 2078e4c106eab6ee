"""The compiled pass, behind the same interface as the plain one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from bnner.document import Document
from bnner.labelled.schemes import OUTSIDE
from bnner.languages.tagsets import PERSON_TYPES
from bnner.linking.full_names import Named
from bnner.model.model import Model
from bnner.native import core
from bnner.output.schema import SentenceRecord, sentence_schema
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.compiled.model import compiled_analyser, compiled_model
from bnner.tagging.compiled.rules import compiled_rules
from bnner.tagging.names import Namer
from bnner.tagging.results import (
    DOCUMENT_WINDOW,
    NO_POS,
    Counts,
    Found,
    Labels,
    Mention,
    Supplied,
    TokenDocuments,
)
from bnner.text.compiled import compiled_segmenter

CACHED_WORDS = 200_000
_CACHED_NAME_WORDS = 100_000

Run = TypeVar("Run")


class CompiledPass:
    def __init__(self, model: Model, titles: Names, options: TagOptions) -> None:
        self._options, self._pos_tags, self._types = options, model.pos_tags or [NO_POS], model.entity_types
        words = compiled_analyser(model)
        namer, (rules, wiki_tags) = Namer(model, words.count_of), compiled_rules(model, titles, options)
        is_person = [kind in PERSON_TYPES for kind in self._types]
        self._pass = core.Pass(
            segmenter=compiled_segmenter(model.language),
            model=compiled_model(model, words, wiki_tags),
            rules=rules,
            namer=core.Namer(
                word=namer.word, last_word=namer.last_word, is_person=is_person, capacity=_CACHED_NAME_WORDS
            ),
            cached_words=CACHED_WORDS,
            window_tokens=DOCUMENT_WINDOW,
        )
        self._writer = core.RecordWriter(
            schema=sentence_schema(options),
            pos_tags=self._pos_tags,
            types=self._types,
            entity_tags=[OUTSIDE, *(f"{prefix}-{kind}" for kind in self._types for prefix in "BI")],
        )

    def tag(self, documents: Sequence[Document]) -> "CompiledBatch":
        batch = self._pass.tag(documents, self._options.wants_confidence, self._options.min_confidence)
        return CompiledBatch(batch, Counts(*batch.counts()), self._writer, self._types)

    def label(self, documents: TokenDocuments, *, confidence: bool) -> list[Labels]:
        return [
            Labels(
                [self._pos_tags[number] for number in pos],
                [Found(start, end, self._types[kind], chance) for start, end, kind, chance in entities],
            )
            for pos, entities in self._pass.label_tokens(documents, confidence)
        ]


@dataclass(slots=True)
class CompiledBatch:
    _batch: core.Batch
    _counts: Counts
    _writer: core.RecordWriter
    _types: list[str]

    def counts(self) -> Counts:
        return self._counts

    def mentions(self) -> list[Mention]:
        return [
            Mention(document, sentence, self._types[kind], text, name, tokens, offsets)
            for document, sentence, kind, text, name, tokens, offsets in self._batch.mentions()
        ]

    def names(self) -> list[list[Named]]:
        return self._batch.names(self._types)

    def records(self, supplied: Supplied) -> Iterator[SentenceRecord]:
        for _, records in self._runs(self._writer.dicts, supplied):
            yield from records

    def encoded(self, kind: str, supplied: Supplied) -> Iterator[tuple[int, bytes]]:
        return self._runs(self._writer.avro if kind == "avro" else self._writer.jsonl, supplied)

    def _runs(
        self, write: Callable[[core.Batch, Supplied, core.Cursor], Run], supplied: Supplied
    ) -> Iterator[tuple[int, Run]]:
        cursor = core.Cursor()
        while (first := cursor.sentence) < self._counts.sentences:
            run = write(self._batch, supplied, cursor)
            yield cursor.sentence - first, run
