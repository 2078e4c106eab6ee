"""Reads any corpus file as numbered chunks of documents.

The chunks depend on the file alone, so any number of workers can each read it and take their share.
"""

import contextlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import IO

from bnner.document import Document
from bnner.errors import InputError
from bnner.paths import naming
from bnner.reading.cleaning import Cleaner
from bnner.reading.fields import Fields
from bnner.reading.options import ReadOptions
from bnner.reading.records import FLAG_FOR_REASON, OTHER_LANGUAGE, Piece, Record, Rejection
from bnner.reading.sources import Opener, Source
from bnner.reading.streams import COMPRESSION_SUFFIXES, PIECE_BYTES
from bnner.reading.survey import SAMPLE_SIZE
from bnner.reading.text_choice import NoTextField

CHUNK_BYTES = 4 * 2**20
CHUNKING_VERSION = 2
"""Goes up when a file may be cut at other places, since a run can then not go on from an earlier one's chunks."""

# What opening one more file of an archive costs, as so much text.
_SOURCE_BYTES = 2**10
_MOST_WARNINGS = 10


@dataclass
class _Section:
    """The pieces of one source that are in one chunk."""

    source: Source
    path: str
    options: ReadOptions
    cleaner: Cleaner
    inherited: Fields | None = None
    pieces: list[Piece] = field(default_factory=list)
    size: int = 0
    goes_on: bool = False
    warning: str | None = None

    @cached_property
    def fields(self) -> Fields | None:
        """None where there is nothing to tag. Only a worker that needs them pays for them."""
        if self.inherited or not (sample := self._sample()):
            return self.inherited
        options = self.options
        if not self.source.has_fields:
            options = ReadOptions(text_field="text", keep=options.keep, headline=options.headline)
        try:
            return Fields(sample, self.path + self.source.member, options, self.cleaner)
        except NoTextField as error:
            if self.goes_on and all(record.place for record in sample):
                return None  # The records may come later in one large value.
            if not self.source.member:
                raise
            self.warning = f"{self.source.member[1:]!r} was skipped: {error}"
            return None

    def _sample(self) -> list[Record]:
        """The first records; or of one large value, the first parts of each container."""
        sample, counts = [], Counter[object]()
        for record in (each for piece in self.pieces for each in piece.records() if isinstance(each, Record)):
            if not self.source.has_fields:
                return [record]
            container = (record.position, record.place[:-1]) if record.place else None
            counts[container] += 1
            if counts[container] <= SAMPLE_SIZE:
                sample.append(record)
            if counts[None] >= SAMPLE_SIZE:
                break
        return sample


@dataclass(slots=True)
class Chunk:
    index: int
    is_last: bool
    cut_short: bool
    """Reading failed in this chunk. Another try may get more of it."""
    file_bytes: int
    """How much of the file, as stored, went into this chunk."""
    _sections: list[_Section]
    warnings: list[str]
    """This and the next two are whole once `documents` has been read."""
    text_fields: list[str] = field(default_factory=list)
    changes: Counter[str] = field(default_factory=Counter)
    """How many documents differ from their field, by cause."""

    def documents(self) -> Iterator[Document | Rejection]:
        for section in self._sections:
            with _naming(section.source):
                yield from self._documents_of(section)
        has_nothing = self.is_last and not self.index and not any(each.fields for each in self._sections)
        if has_nothing and (skipped := [each.warning for each in self._sections if each.warning]):
            raise InputError(skipped[0])

    def _documents_of(self, section: _Section) -> Iterator[Document | Rejection]:
        fields, source, changes = section.fields, section.source, self.changes
        warnings = [*self.warnings, *(fields.warnings if fields else filter(None, [section.warning]))]
        self.warnings = list(dict.fromkeys(warnings))[:_MOST_WARNINGS]
        if fields and section.source.has_fields and fields.name not in self.text_fields:
            self.text_fields.append(fields.name)
        for piece in section.pieces:
            for record in piece.records():
                if isinstance(record, Rejection):
                    items: Sequence[Document | Rejection] = (record,)
                else:
                    items = fields.documents(record, changes) if fields else ()
                for item in items:
                    if isinstance(item, Rejection):
                        item = _from_source(item, record, source)
                    elif source.change:
                        changes[source.change] += 1
                    yield item


def _from_source(rejection: Rejection, record: Record | Rejection, source: Source) -> Rejection:
    if source.is_crawl and isinstance(record, Record) and rejection.reason not in FLAG_FOR_REASON:
        rejection = replace(rejection, reason=OTHER_LANGUAGE, content=record.value["url"])
    return replace(rejection, member=source.member)


def _naming(source: Source) -> contextlib.AbstractContextManager[None]:
    return naming(source.member[1:]) if source.member else contextlib.nullcontext()


class CorpusFile:
    """Reads no more than `size` bytes, so that all workers see the same file while it is being appended to."""

    def __init__(self, stream: IO[bytes], path: str, size: int, options: ReadOptions, language: str) -> None:
        self._stream, self._path, self._size = stream, path, size
        self._options, self._cleaner = options, Cleaner(language, convert_legacy=options.convert_legacy)
        self._warnings: list[str] = []

    def chunks(self, chunk_bytes: int = CHUNK_BYTES) -> Iterator[Chunk]:
        """At least one chunk. If the file breaks off, what came before is yielded and then the error raised."""
        held: list[_Section] = []
        index = size = offset = 0

        def chunk(*, is_last: bool = False, cut_short: bool = False) -> Chunk:
            warnings, self._warnings[:] = list(self._warnings), []
            return Chunk(index, is_last, cut_short, max(self._stream.tell() - offset, 0), held, warnings)

        pieces = self._pieces()
        while True:
            try:
                source, piece = next(pieces)
            except StopIteration:
                yield chunk(is_last=True)
                return
            except InputError:
                if held:
                    yield chunk(cut_short=True)
                raise
            is_new, inherited = not held or held[-1].source is not source, None
            # A source's fields are found from its first section, so that must not be a small one.
            if size >= chunk_bytes and (is_new or held[-1].size >= chunk_bytes):
                held[-1].goes_on = not is_new
                with _naming(source):
                    inherited = None if is_new else held[-1].fields
                yield chunk()
                held, index, size, offset = [], index + 1, 0, self._stream.tell()
            if is_new or not held:
                held.append(_Section(source, self._path, self._options, self._cleaner, inherited))
            held[-1].pieces.append(piece)
            held[-1].size += piece.size + 1
            size += piece.size + 1 + _SOURCE_BYTES * (is_new and bool(source.member))

    def _pieces(self) -> Iterator[tuple[Source, Piece]]:
        if not self._size and self._path.lower().endswith(COMPRESSION_SUFFIXES):
            raise InputError("the compressed file has no content: it is truncated")
        opener = Opener(self._options, self._cleaner, self._warnings.append)
        for source in opener.sources(self._path, self._stored(), self._stream):
            with _naming(source):
                for piece in source.pieces:
                    yield source, piece

    def _stored(self) -> Iterator[bytes]:
        for start in range(0, self._size, PIECE_BYTES):
            wanted = min(PIECE_BYTES, self._size - start)
            data = self._stream.read(wanted)
            if len(data) < wanted:
                raise InputError("the file shrank while it was being read")
            yield data
