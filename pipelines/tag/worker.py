"""A worker's part in the tagging job: from a stripe of an input to finished files."""

import contextlib
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import IO, cast

from apache_beam.metrics.metric import Metrics

from bnner.document import Document
from bnner.errors import InputError
from bnner.output.formats import file_suffix, json_line
from bnner.output.manifest import ChunkEntry
from bnner.reading.chunks import Chunk, CorpusFile
from bnner.reading.options import ReadOptions
from bnner.reading.records import Rejection
from bnner.tagging.record_maker import Tally
from bnner.text.tokeniser import tokeniser

from ..storage import files
from ..storage.checksum import ChecksummedReader
from ..storage.inputs import Stripe
from ..storage.store import File
from ..transforms import METRICS, rejected_record
from .folder import HeldFolder, chunk_file_name
from .model_source import ModelSource

STEPS = ("loading", "reading", "tagging", "writing")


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
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STEPS, 0.0))

    @contextlib.contextmanager
    def timing(self, step: str) -> Iterator[None]:
        """Time that is put down to another step inside the block is not counted again."""
        started, counted = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            inside = sum(self.seconds.values()) - counted
            self.seconds[step] += time.perf_counter() - started - inside


@dataclass(frozen=True, slots=True)
class TagWorker:
    folder: HeldFolder
    source: ModelSource
    reading: ReadOptions
    format: str

    def run(self, task: Task) -> Outcome:
        """A bad input fails only itself. Any other error is raised, for the runner to retry or report."""
        outcome = Outcome(task.key)
        with self.folder.lease.kept_alive(), outcome.timing("reading"):
            try:
                self._tag_stripe(task, outcome)
            except InputError as error:
                outcome.error = str(error)
        return outcome

    def _tag_stripe(self, task: Task, outcome: Outcome) -> None:
        file = task.stripe.file
        with files.open_file(file) as stream:
            reader = ChecksummedReader(stream, file.size)
            corpus = CorpusFile(cast(IO[bytes], reader), file.path, file.size, self.reading, self.source.language)
            for chunk in corpus.chunks():
                if not task.stripe.holds(chunk.index) or chunk.index in task.finished:
                    continue
                # A receipt is there already if the runner is retrying this task.
                entry = self.folder.read_receipt(self.folder.receipt_path(task.key, chunk.index))
                if entry is None:
                    checksum = reader.up_to(file.size) if chunk.is_last else reader.so_far()
                    warnings = _change_warnings(file)
                    entry = self._tag_chunk(task, chunk, outcome)
                    entry.checksum, entry.warnings = checksum, chunk.warnings + warnings
                    if not chunk.cut_short:
                        with outcome.timing("writing"):
                            self.folder.write_receipt(task.key, entry)
                outcome.chunks.append(entry)

    def _tag_chunk(self, task: Task, chunk: Chunk, outcome: Outcome) -> ChunkEntry:
        documents: list[Document] = []
        rejections: list[Rejection] = []
        for item in chunk.documents():
            if isinstance(item, Rejection):
                rejections.append(item)
            else:
                documents.append(item)
        written, tally = {}, Tally()
        with outcome.timing("loading"):
            token = tokeniser(self.source.language).pattern
        if any(token.search(document.text) for document in documents):
            with outcome.timing("loading"):
                maker = self.source.record_maker()
            outcome.decoder = maker.decoder
            name = chunk_file_name("part", task.key, chunk.index, file_suffix(self.format))
            with outcome.timing("writing"), self.folder.create(self.folder.file(name)) as stream:
                tally = maker.write(stream, documents, self.format)
                outcome.seconds["tagging"] += tally.tagging_seconds
                written[name] = stream.tell()
        if rejections:
            name = chunk_file_name("rejected", task.key, chunk.index, "jsonl")
            with outcome.timing("writing"), self.folder.create(self.folder.file(name)) as stream:
                stream.writelines(json_line(rejected_record(each, task.stripe.file.path)) for each in rejections)
                written[name] = stream.tell()

        counts = {
            "documents": len(documents) + len(rejections),
            "tagged": tally.documents,
            "empty": len(documents) - tally.documents,
            "rejected": len(rejections),
            "sentences": tally.sentences,
            "tokens": tally.tokens,
            "entities": tally.entities,
        }
        for name, count in counts.items():
            Metrics.counter(METRICS, name).inc(count)
        reasons = dict(Counter(each.reason for each in rejections))
        entry = ChunkEntry(chunk.index, chunk.is_last, chunk.file_bytes, counts, reasons, written)
        return replace(entry, cut_short=chunk.cut_short, text_fields=chunk.text_fields, changed=dict(chunk.changes))


def _change_warnings(listed: File) -> list[str]:
    """A file may be appended to while it is read. Any other change could mix two versions, and fails it."""
    now = files.stat(listed.path) if files.is_local(listed.path) else listed  # A store checks each read itself.
    if now and (now.size, now.modified) == (listed.size, listed.modified):
        return []
    if now and now.size > listed.size and now.inode == listed.inode:
        return ["the next run will tag what was added during this one"]
    raise InputError("the file changed while it was being read; run again")
