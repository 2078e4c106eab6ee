"""Streams a tagged folder into its report."""

import zlib
from collections.abc import Iterator
from typing import Any

from bnner.errors import InputError
from bnner.output.formats import read_records
from bnner.output.manifest import Manifest
from bnner.output.schema import SentenceRecord
from bnner.paths import naming
from bnner.progress import Progress
from bnner.report.page import render
from bnner.report.summary import summarise

from .storage import files
from .tag.folder import TaggedFolder


def open_tagged(path: str) -> tuple[TaggedFolder, Manifest]:
    folder = TaggedFolder(files.absolute(path))
    manifest = folder.read_manifest()
    if manifest is None:
        raise InputError(f"{path} has no manifest.json; give the --output folder of `bnner tag`")
    return folder, manifest


def report_html(path: str, progress: Progress) -> str:
    folder, manifest = open_tagged(path)
    kind, parts = manifest.settings["format"], manifest.files("part-")
    if kind not in ("jsonl", "avro"):
        raise InputError(f"a report needs JSONL or Avro output, but {path} holds {kind}")
    sizes = folder.sizes()
    for chunk in manifest.chunks():
        if changed := [name for name, size in chunk.files.items() if sizes.get(name) != size]:
            raise InputError(
                f"{folder.file(changed[0])} is missing or has changed; run `bnner tag` again to restore it"
            )

    def sentences(purpose: str) -> Iterator[SentenceRecord]:
        for done, name in enumerate(parts):
            progress(purpose, done, len(parts))
            yield from _records(folder.file(name), kind)

    summary = summarise(sentences, manifest.model["language"])
    samples: dict[str, Any] = {}
    for chunk in manifest.chunks():
        for name in chunk.files if chunk.rejected.keys() - samples.keys() else ():
            for record in _records(folder.file(name), "jsonl") if name.startswith("rejected-") else ():
                samples.setdefault(record["reason"], record)
    return render(folder.path.rpartition("/")[2], manifest, summary, samples)


def _records(path: str, kind: str) -> Iterator[SentenceRecord]:
    with naming(path), files.open_file(path) as stream:
        try:
            yield from read_records(stream, kind)
        except (ValueError, EOFError, zlib.error) as error:
            raise InputError(f"the file is damaged: {error}") from error
