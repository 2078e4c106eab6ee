"""A tagged folder: the names of its files, and the only ways to change them.

A chunk's files are put in place, then its receipt is written. Receipts are folded into the manifest when
a run ends or the next begins. Whatever has our kind of name and is in neither is deleted.
"""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO

import orjson

from bnner.errors import InputError, OutputError
from bnner.output.manifest import MANIFEST_NAME, ChunkEntry, Manifest

from ..storage import files
from ..storage.concurrently import map_concurrently
from ..storage.lease import WORK_FOLDER, Lease
from ..storage.store import File

_CHUNK_FILE = re.compile(r"(?:part|rejected)-[0-9a-f]{16}-\d{5,}\.(?:jsonl|avro|conllu|ssf|doccano\.jsonl)")
_DELETES_PER_CHECK = 1000


def chunk_file_name(kind: str, key: str, index: int, extension: str) -> str:
    return f"{kind}-{key}-{index:05}.{extension}"


def is_chunk_file(name: str) -> bool:
    return bool(_CHUNK_FILE.fullmatch(name))


@dataclass(frozen=True)
class TaggedFolder:
    """The folder as anyone may read it."""

    path: str

    @property
    def work(self) -> str:
        return files.join(self.path, WORK_FOLDER)

    @property
    def receipts(self) -> str:
        return files.join(self.work, "receipts")

    def file(self, name: str) -> str:
        return files.join(self.path, name)

    def owns(self, path: str) -> bool:
        """Whether a run writes this file, which must then never be taken for input."""
        name = path.removeprefix(self.file(""))
        return name == MANIFEST_NAME or name.startswith(f"{WORK_FOLDER}/") or is_chunk_file(name)

    def sizes(self) -> dict[str, int]:
        """Of the files that are there, by name."""
        return {file.name: file.size for file in files.children(self.path)}

    def read_manifest(self) -> Manifest | None:
        path = self.file(MANIFEST_NAME)
        data = files.read_if_present(path)
        return None if data is None else Manifest.from_bytes(data, path)

    def receipt_path(self, key: str, index: int) -> str:
        return files.join(self.receipts, f"{key}-{index}.json")

    def read_receipt(self, path: str) -> ChunkEntry | None:
        try:
            data = files.read_if_present(path)
        except InputError as error:
            raise OutputError(f"cannot read {error}") from error
        try:
            return None if data is None else ChunkEntry.from_dict(orjson.loads(data))
        except (ValueError, TypeError):
            return None  # A damaged receipt costs only its chunk's work.

    def read_receipts(self, listed: list[File]) -> list[tuple[str, ChunkEntry]]:
        """Each with its input's key."""
        chunks = map_concurrently(self.read_receipt, (file.path for file in listed))
        return [(file.name.partition("-")[0], chunk) for file, chunk in zip(listed, chunks, strict=True) if chunk]


@dataclass(frozen=True)
class HeldFolder(TaggedFolder):
    """The folder in the hands of one run. Every change checks the lease first."""

    lease: Lease

    @classmethod
    def take(cls, folder: TaggedFolder, *, outlives_process: bool) -> "HeldFolder":
        lease = Lease.take(folder.work, outlives_process=outlives_process, activity_folder=folder.receipts)
        return cls(folder.path, lease)

    @property
    def scratch(self) -> str:
        return files.join(self.work, "tmp")

    @property
    def models(self) -> str:
        return files.join(self.work, "models")

    def create(self, path: str) -> AbstractContextManager[IO[bytes]]:
        return files.create_whole(path, self.scratch, guard=self.lease.check)

    def write(self, path: str, data: bytes) -> None:
        with self.create(path) as stream:
            stream.write(data)

    def delete(self, paths: Iterable[str]) -> None:
        paths = list(paths)
        for start in range(0, len(paths), _DELETES_PER_CHECK):
            self.lease.check()
            files.delete(paths[start : start + _DELETES_PER_CHECK])

    def write_receipt(self, key: str, chunk: ChunkEntry) -> None:
        self.write(self.receipt_path(key, chunk.index), orjson.dumps(chunk))

    def write_manifest(self, manifest: Manifest) -> None:
        """Also drops the receipts, which the manifest has taken over, and the leavings of killed workers."""
        spent = [file.path for folder in (self.receipts, self.scratch) for file in files.children(folder)]
        self.write(self.file(MANIFEST_NAME), manifest.to_bytes())
        self.delete(spent)

    def sweep(self, manifest: Manifest, names: Iterable[str]) -> None:
        """Deletes those of our files that the manifest does not name."""
        wanted = set(manifest.files())
        self.delete(self.file(name) for name in names if is_chunk_file(name) and name not in wanted)
