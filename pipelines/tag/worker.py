"""A worker's part in the tagging job: from a stripe of an input to finished files."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from apache_beam.metrics.metric import Metrics

from bnner.document import Document
from bnner.errors import InputError
from bnner.output.formats import json_line
from bnner.output.manifest import ChunkEntry
from bnner.reading.chunks import Chunk
from bnner.reading.options import ReadOptions
from bnner.reading.records import Rejection
from bnner.tagging.tagger import Tally, write_tagged
from bnner.text.tokeniser import tokeniser

from ..storage import files
from ..storage.inputs import Stripe, open_corpus
from ..transforms import METRICS, rejected_record
from .folder import TaggedFolder, chunk_file_name
from .model_source import ModelSource


@dataclass(frozen=True, slots=True)
class Task:
    stripe: Stripe
    key: str
    finished: frozenset[int]


@dataclass(slots=True)
class Outcome:
    key: str
    chunks: list[ChunkEntry] = field(default_factory=list)
    error: str | None = None
    decoder: str | None = None


@dataclass(frozen=True, slots=True)
class TagWorker:
    folder: TaggedFolder
    source: ModelSource
    reading: ReadOptions
    format: str

    def run(self, task: Task) -> Outcome:
        """A bad input fails only itself. Any other error is raised, for the runner to retry or report."""
        outcome = Outcome(task.key)
        try:
            with open_corpus(task.stripe.file, self.reading, self.source.language) as corpus:
                for chunk in corpus.chunks():
                    if task.stripe.holds(chunk.index) and chunk.index not in task.finished:
                        # A receipt is there already if the runner is retrying this task.
                        entry = self.folder.read_receipt(task.key, chunk.index)
                        outcome.chunks.append(entry or self._tag(task, chunk, corpus.missing_fields))
                        outcome.decoder = self.source.tagger().decoder
        except InputError as error:
            outcome.error = str(error)
        return outcome

    def _tag(self, task: Task, chunk: Chunk, missing_fields: Iterable[str]) -> ChunkEntry:
        documents: list[Document] = []
        rejections: list[Rejection] = []
        for item in chunk.documents():
            if isinstance(item, Rejection):
                rejections.append(item)
            else:
                documents.append(item)
        written, tally = {}, Tally()
        if any(tokeniser(self.source.language).pattern.search(document.text) for document in documents):
            name = chunk_file_name("part", task.key, chunk.index, self.format)
            with files.create_whole(self.folder.file(name), self.folder.scratch) as stream:
                tally = write_tagged(self.source.tagger(), stream, documents, self.format)
                written[name] = stream.tell()
        if rejections:
            name = chunk_file_name("rejected", task.key, chunk.index, "jsonl")
            data = b"".join(json_line(rejected_record(each, task.stripe.file.path)) for each in rejections)
            files.write_bytes(self.folder.file(name), data, self.folder.scratch)
            written[name] = len(data)

        counts = {
            "documents": len(documents) + len(rejections),
            "tagged": tally.documents,
            "empty": len(documents) - tally.documents,
            "rejected": len(rejections),
            "sentences": tally.sentences,
            "tokens": tally.tokens,
            "entities": tally.entities,
        }
        reasons = dict(Counter(each.reason for each in rejections))
        warnings = [f"there is no field {name!r}" for name in missing_fields]
        entry = ChunkEntry(
            chunk.index, chunk.is_last, chunk.file_bytes, counts, reasons, written, warnings, chunk.cut_short
        )
        if not chunk.cut_short:
            self.folder.write_receipt(task.key, entry)
        for name, count in counts.items():
            Metrics.counter(METRICS, name).inc(count)
        return entry
