"""`manifest.json`: which inputs a folder's files came from, with what settings, and how much they hold."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson

from bnner.errors import OutputError

MANIFEST_NAME = "manifest.json"
FORMAT, FORMAT_VERSION = "bnner-output", 2
COUNTS = ("documents", "tagged", "empty", "rejected", "sentences", "tokens", "entities")


@dataclass(frozen=True, slots=True)
class Checksum:
    """Of an input's first `length` bytes."""

    length: int
    value: str


@dataclass(slots=True)
class ChunkEntry:
    """One finished chunk of an input."""

    index: int
    is_last: bool
    input_bytes: int
    counts: dict[str, int]
    rejected: dict[str, int]
    """By reason."""
    files: dict[str, int]
    """The size of each file that it wrote."""
    warnings: list[str] = field(default_factory=list)
    cut_short: bool = False
    """Reading failed in it, so the next run does it again."""
    checksum: Checksum | None = None
    """Covers all that this chunk and those before it were made from."""
    text_fields: list[str] = field(default_factory=list)
    """The fields that were tagged."""
    changed: dict[str, int] = field(default_factory=dict)
    """Documents whose text is not their field as it stood, by cause."""

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "ChunkEntry":
        chunk = cls(**stored)
        chunk.checksum = Checksum(**stored["checksum"]) if chunk.checksum else None
        return chunk


@dataclass(slots=True)
class InputEntry:
    path: str
    size: int
    modified: float
    key: str
    """Names the input's files. It changes with the input and with the settings."""
    model_sha256: str
    etag: str | None = None
    inode: int | None = None
    batch: str | None = None
    """The run that brought it. The rejected records of a batch are judged together."""
    passed_limit: float | None = None
    """The limit on rejected records that its batch has passed, if it has."""
    chunks: list[ChunkEntry] = field(default_factory=list)
    error: str | None = None
    chunking: int = 1
    """The version of the rules that cut it into chunks."""

    @property
    def checksum(self) -> Checksum | None:
        checksums = (chunk.checksum for chunk in self.chunks if chunk.checksum)
        return max(checksums, key=lambda checksum: checksum.length, default=None)

    @property
    def trouble(self) -> str | None:
        """Why it is unfinished, if it is."""
        return self.error or (None if self.is_complete else "its run was stopped, or some of its output is missing")

    @property
    def is_complete(self) -> bool:
        whole = [chunk for chunk in self.chunks if not chunk.cut_short]
        return any(chunk.is_last and chunk.index + 1 == len(whole) for chunk in whole)

    def add(self, chunks: Iterable[ChunkEntry]) -> None:
        by_index = {chunk.index: chunk for chunk in (*self.chunks, *chunks)}
        self.chunks = [by_index[index] for index in sorted(by_index)]


def total_counts(chunks: Iterable[ChunkEntry]) -> dict[str, int]:
    totals = Counter(dict.fromkeys(COUNTS, 0))
    for chunk in chunks:
        totals.update(chunk.counts)
    return dict(totals)


def total_rejected(chunks: Iterable[ChunkEntry]) -> dict[str, int]:
    totals = Counter[str]()
    for chunk in chunks:
        totals.update(chunk.rejected)
    return dict(totals.most_common())


def total_changed(chunks: Iterable[ChunkEntry]) -> dict[str, int]:
    return dict(sum((Counter(chunk.changed) for chunk in chunks), Counter[str]()).most_common())


def text_fields(chunks: Iterable[ChunkEntry]) -> list[str]:
    return list(dict.fromkeys(name for chunk in chunks for name in chunk.text_fields))


@dataclass(slots=True)
class Manifest:
    settings: dict[str, Any]
    model: dict[str, Any]
    status: str = "running"
    """`running` (or killed), `complete` or `failed`."""
    run: dict[str, Any] = field(default_factory=dict)
    """The latest run alone."""
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: list[InputEntry] = field(default_factory=list)

    def chunks(self) -> Iterator[ChunkEntry]:
        return (chunk for entry in self.inputs for chunk in entry.chunks)

    def files(self, prefix: str = "") -> list[str]:
        return [name for chunk in self.chunks() for name in chunk.files if name.startswith(prefix)]

    def unfinished(self) -> list[InputEntry]:
        return [entry for entry in self.inputs if entry.trouble]

    def inputs_by_model(self) -> Counter[str]:
        return Counter(entry.model_sha256 for entry in self.inputs if entry.chunks)

    def drop_missing_chunks(self, sizes: Mapping[str, int]) -> None:
        """Forgets each chunk whose files are not among these, at their own sizes."""
        for entry in self.inputs:
            entry.chunks = [chunk for chunk in entry.chunks if chunk.files.items() <= sizes.items()]

    def to_dict(self) -> dict[str, Any]:
        return dict(orjson.loads(self.to_bytes()))

    def to_bytes(self) -> bytes:
        return orjson.dumps(
            {
                "format": FORMAT,
                "format_version": FORMAT_VERSION,
                "status": self.status,
                "counts": total_counts(self.chunks()),
                "rejected": total_rejected(self.chunks()),
                "changed": total_changed(self.chunks()),
                "text_fields": text_fields(self.chunks()),
                "unfinished": [entry.path for entry in self.unfinished()],
                **{each.name: getattr(self, each.name) for each in dataclasses.fields(self)},
            },
            option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE,
        )

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Manifest":
        inputs = [
            InputEntry(**entry | {"chunks": [ChunkEntry.from_dict(chunk) for chunk in entry["chunks"]]})
            for entry in stored["inputs"]
        ]
        manifest = cls(**{each.name: stored[each.name] for each in dataclasses.fields(cls)})
        return dataclasses.replace(manifest, inputs=inputs)

    @classmethod
    def from_bytes(cls, data: bytes, path: str) -> "Manifest":
        try:
            stored = orjson.loads(data)
            if not isinstance(stored, dict) or stored.get("format") != FORMAT:
                raise OutputError(f"{path} was not written by `bnner tag`; choose another folder")
            if stored["format_version"] > FORMAT_VERSION:
                raise OutputError(f"{path} has format version {stored['format_version']}; upgrade bnner to use it")
            return cls.from_dict(_from_version_1(stored) if stored["format_version"] == 1 else stored)
        except (ValueError, KeyError, TypeError) as error:
            raise OutputError(f"{path} is damaged; delete it, then tag again with --overwrite") from error


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    """One model tagged every input. No batches were kept, so finished inputs are judged only with all the others."""
    added = {"model_sha256": stored["model"]["sha256"], "passed_limit": 0.0}
    return stored | {"inputs": [entry | added for entry in stored["inputs"]]}
