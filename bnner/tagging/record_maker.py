"""From documents to records, as dicts or in a file: what `bnner.Tagger` and the job both do."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from bnner import native
from bnner.document import Document
from bnner.model.model import Model
from bnner.output.avro_file import write_avro
from bnner.output.formats import encoded_records
from bnner.output.schema import SentenceRecord, sentence_schema
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.optional_fields import OptionalFields
from bnner.tagging.results import Batch, Supplied

BATCH_CHARACTERS = 200_000
# Nobody waits for a file's first record, and larger batches are a little quicker.
_WRITTEN_BATCH_CHARACTERS = 800_000


@dataclass(slots=True)
class Tally:
    documents: int = 0
    """Those with at least one sentence."""
    sentences: int = 0
    tokens: int = 0
    entities: int = 0
    tagging_seconds: float = 0.0
    """Without the time spent encoding and writing."""


class RecordMaker:
    def __init__(self, model: Model, *, titles: Names | None = None, options: TagOptions | None = None) -> None:
        self.options = options or TagOptions()
        self.annotator = Annotator(model, titles=titles, options=self.options)
        self.optional_fields = OptionalFields(model, titles or {}, self.options)
        self.decoder = "compiled" if native.AVAILABLE else "crfsuite"

    def records(self, documents: Iterable[Document]) -> Iterator[SentenceRecord]:
        for batch, supplied in self._tagged(_groups(documents, BATCH_CHARACTERS), Tally()):
            yield from batch.records(supplied)

    def write(self, stream: IO[bytes], documents: Iterable[Document], kind: str) -> Tally:
        """`kind` is one of `OUTPUT_FORMATS`."""
        tally = Tally()
        batches = self._tagged(_groups(documents, _WRITTEN_BATCH_CHARACTERS), tally)
        runs = (run for batch, supplied in batches for run in self._encoded(batch, supplied, kind))
        if kind == "avro":
            write_avro(stream, sentence_schema(self.options), runs)
        else:
            for _, data in runs:
                stream.write(data)
        return tally

    def _tagged(self, groups: Iterable[list[Document]], tally: Tally) -> Iterator[tuple[Batch, Supplied]]:
        for group in groups:
            started = time.perf_counter()
            batch = self.annotator.tag(group)
            supplied = self.optional_fields.of(batch)
            tally.tagging_seconds += time.perf_counter() - started
            counts = batch.counts()
            tally.documents += counts.documents
            tally.sentences += counts.sentences
            tally.tokens += counts.tokens
            tally.entities += counts.entities
            yield batch, supplied

    def _encoded(self, batch: Batch, supplied: Supplied, kind: str) -> Iterator[tuple[int, bytes]]:
        if kind in ("jsonl", "avro"):
            return batch.encoded(kind, supplied)
        return ((1, encoded_records([record], kind, self.options)) for record in batch.records(supplied))


def _groups(documents: Iterable[Document], characters: int) -> Iterator[list[Document]]:
    group, size = [], 0
    for document in documents:
        group.append(document)
        size += len(document.text) + 1
        if size >= characters:
            yield group
            group, size = [], 0
    if group:
        yield group
