"""A tagged folder: the names of its files, and how a run opens and closes it.

A chunk's files are renamed into place, then its receipt is written. Receipts are folded into the manifest when
a run ends or the next begins. Whatever has our kind of name and is in neither is deleted.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import orjson

from bnner.errors import OutputError
from bnner.output.manifest import MANIFEST_NAME, ChunkEntry, InputEntry, Manifest
from bnner.reading.chunks import CHUNK_BYTES

from ..storage import files
from ..storage.files import File
from ..storage.lease import WORK_FOLDER

_OUR_FILE = re.compile(r"(?:part|rejected)-[0-9a-f]{16}-\d{5,}\.(?:jsonl|avro|conllu|ssf)")


@dataclass(frozen=True, slots=True)
class TaggedFolder:
    path: str

    @property
    def work(self) -> str:
        return files.join(self.path, WORK_FOLDER)

    @property
    def scratch(self) -> str:
        return files.join(self.work, "tmp")

    @property
    def receipts(self) -> str:
        return files.join(self.work, "receipts")

    def file(self, name: str) -> str:
        return files.join(self.path, name)

    def owns(self, path: str) -> bool:
        """Whether a run writes this file, which must then never be taken for input."""
        name = path.removeprefix(self.file(""))
        return name == MANIFEST_NAME or name.startswith(f"{WORK_FOLDER}/") or bool(_OUR_FILE.fullmatch(name))

    def read_manifest(self) -> Manifest | None:
        path = self.file(MANIFEST_NAME)
        return Manifest.from_bytes(files.read_bytes(path), path) if files.exists(path) else None

    def write_manifest(self, manifest: Manifest) -> None:
        """Also drops the receipts, which the manifest has taken over, and the leavings of killed workers."""
        files.write_bytes(self.file(MANIFEST_NAME), manifest.to_bytes(), self.scratch)
        files.delete(file.path for folder in (self.receipts, self.scratch) for file in files.children(folder))

    def read_receipt(self, key: str, index: int) -> ChunkEntry | None:
        path = self._receipt(key, index)
        return ChunkEntry(**orjson.loads(files.read_bytes(path))) if files.exists(path) else None

    def write_receipt(self, key: str, chunk: ChunkEntry) -> None:
        files.write_bytes(self._receipt(key, chunk.index), orjson.dumps(chunk), self.scratch)

    def _receipt(self, key: str, index: int) -> str:
        return files.join(self.receipts, f"{key}-{index}.json")

    def begin(self, fresh: Manifest, inputs: Sequence[File], *, overwrite: bool) -> Manifest:
        """Gives `fresh` the work that still stands, and deletes the rest. The caller holds the lease."""
        present = {file.name: file.size for file in files.children(self.path)}
        previous = self.read_manifest()
        strangers = [name for name in present if name.startswith("part-") and not _OUR_FILE.fullmatch(name)]
        if previous is None and not overwrite and (parts := [n for n in present if n.startswith("part-")]):
            raise OutputError(
                f"{self.path} holds {parts[0]} but no manifest; choose another folder, or pass --overwrite"
            )
        if strangers:
            fresh.warnings.append(f"{strangers[0]} is not bnner's, but readers of part-* will take it in")

        entries = {}
        if previous is not None and not overwrite:
            _require_same_settings(previous.settings, fresh.settings, self.path)
            self._fold_receipts(previous.inputs)
            entries = {entry.path: entry for entry in previous.inputs}
        for file in inputs:
            entry = entries.get(file.path)
            unchanged = entry and (entry.size, entry.modified) == (file.size, file.modified)
            if entry is None or not unchanged:
                entries[file.path] = InputEntry(file.path, file.size, file.modified, _key(file, fresh.settings))
            else:
                entry.chunks = [chunk for chunk in entry.chunks if not chunk.cut_short]
        for entry in entries.values():
            entry.chunks = [chunk for chunk in entry.chunks if chunk.files.items() <= present.items()]
        fresh.inputs = sorted(entries.values(), key=lambda entry: entry.path)

        # The manifest goes first, so that it never names a file that is gone.
        self.write_manifest(fresh)
        self.sweep(fresh, present)
        return fresh

    def sweep(self, manifest: Manifest, names: Iterable[str]) -> None:
        wanted = set(manifest.files())
        files.delete(self.file(name) for name in names if _OUR_FILE.fullmatch(name) and name not in wanted)

    def _fold_receipts(self, entries: Iterable[InputEntry]) -> None:
        chunks = defaultdict(list)
        for receipt in files.children(self.receipts):
            chunks[receipt.name.partition("-")[0]].append(ChunkEntry(**orjson.loads(files.read_bytes(receipt.path))))
        for entry in entries:
            entry.add(chunks[entry.key])


def chunk_file_name(kind: str, key: str, index: int, extension: str) -> str:
    return f"{kind}-{key}-{index:05}.{extension}"


def _key(file: File, settings: dict[str, Any]) -> str:
    identity = orjson.dumps([file, settings, CHUNK_BYTES], option=orjson.OPT_SORT_KEYS)
    return hashlib.sha256(identity).hexdigest()[:16]


def _require_same_settings(old: dict[str, Any], new: dict[str, Any], folder: str) -> None:
    """Only settings that are not at their default are stored, so that a release can add new ones."""
    if changed := [name.removesuffix("_sha256") for name in old | new if old.get(name) != new.get(name)]:
        raise OutputError(
            f"{folder} was tagged with a different {', '.join(changed).replace('_', '-')}; "
            "pass --overwrite to tag everything again, or choose another folder"
        )
