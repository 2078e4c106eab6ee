"""Begins a tagging run: keeps the work that still stands, and deletes the rest."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import orjson

from bnner.errors import OutputError
from bnner.output.manifest import InputEntry, Manifest
from bnner.reading.chunks import CHUNK_BYTES, CHUNKING_VERSION

from ..storage import files
from ..storage.store import File
from .folder import HeldFolder, is_chunk_file
from .recognition import Recognition, recognise
from .settings import require_same_settings, upgrade_notice


def open_run(
    folder: HeldFolder, manifest: Manifest, inputs: Sequence[File], *, overwrite: bool
) -> dict[File, InputEntry]:
    """Fills in this run's manifest and stores it. Returns the entry of each input."""
    sizes, previous = folder.sizes(), folder.read_manifest()
    parts = [name for name in sizes if name.startswith("part-")]
    if parts and previous is None and not overwrite:
        raise OutputError(f"{folder.path} holds {parts[0]} but no manifest; choose another folder, or pass --overwrite")
    if strangers := [name for name in parts if not is_chunk_file(name)]:
        manifest.warnings.append(f"{strangers[0]} is not bnner's, but readers of part-* will take it in")

    previous = None if overwrite else previous
    if previous:
        require_same_settings(previous, manifest, folder.path)
        _fold_receipts(folder, previous)
        previous.drop_missing_chunks(sizes)
    known = recognise(previous.inputs if previous else [], inputs)
    manifest.problems += [f"{path}: {reason}" for path, reason in sorted(known.unreadable.items())]
    entries = _entries([file for file in inputs if file.path not in known.unreadable], known, manifest)
    manifest.warnings += _move_warnings(known, entries)
    manifest.inputs = sorted([*entries.values(), *_earlier_entries(known, manifest)], key=lambda entry: entry.path)
    if previous and (notice := upgrade_notice(previous, manifest)):
        manifest.warnings.append(notice)

    # The manifest goes first, so that it never names a file that is gone.
    folder.write_manifest(manifest)
    folder.sweep(manifest, sizes)
    return entries


def _fold_receipts(folder: HeldFolder, manifest: Manifest) -> None:
    chunks = defaultdict(list)
    for key, chunk in folder.read_receipts(files.children(folder.receipts)):
        chunks[key].append(chunk)
    for entry in manifest.inputs:
        entry.add(chunks[entry.key])


def _entries(inputs: Sequence[File], known: Recognition, manifest: Manifest) -> dict[File, InputEntry]:
    model = manifest.model["sha256"]
    keys = {entry.key for entry in (*known.unchanged.values(), *known.others.values())}
    entries = {}
    for file in inputs:
        earlier = known.unchanged.get(file.path) or known.changed.get(file.path)
        entry = known.unchanged.get(file.path)
        # One model tags the whole of an input, and one reader cuts it.
        if entry is None or not (
            entry.is_complete or (entry.model_sha256, entry.chunking) == (model, CHUNKING_VERSION)
        ):
            key = _new_key(file, manifest, keys)
            entry = InputEntry(file.path, file.size, file.modified, key, model, chunking=CHUNKING_VERSION)
            keys.add(entry.key)
        entry = replace(entry, path=file.path, modified=file.modified, etag=file.etag, inode=file.inode, error=None)
        if not entry.is_complete:
            entry.chunks = [chunk for chunk in entry.chunks if not chunk.cut_short]
            # Until its batch has passed, an input stays in it, or later inputs could dilute the rejected records.
            is_awaited = earlier is not None and earlier.passed_limit is None
            entry.batch = earlier.batch if earlier and is_awaited else manifest.run["id"]
            entry.passed_limit = None
        entries[file] = entry
    return entries


def _new_key(file: File, manifest: Manifest, taken: set[str]) -> str:
    identity = [file.path, file.size, file.etag or file.modified, manifest.settings, CHUNK_BYTES]
    key = hashlib.sha256(orjson.dumps(identity, option=orjson.OPT_SORT_KEYS)).hexdigest()[:16]
    while key in taken:  # A moved input keeps its key, and a copy may come to where it was.
        key = hashlib.sha256(key.encode()).hexdigest()[:16]
    return key


def _earlier_entries(known: Recognition, manifest: Manifest) -> list[InputEntry]:
    """Output stays when its input goes. An input that went before it left any is named once, and forgotten."""
    kept, forgotten = [], []
    for entry in known.others.values():
        if entry.path not in known.gone:
            kept.append(entry)
        elif entry.is_complete:
            kept.append(replace(entry, error=None))
        elif any(chunk.files for chunk in entry.chunks):
            kept.append(replace(entry, error="the file is gone, and only some of its records are here"))
        else:
            forgotten.append(entry.path)
    if forgotten:
        manifest.warnings.append(
            f"{len(forgotten):,} unfinished input(s) are gone and have no records here, such as {forgotten[0]}"
        )
    return kept


def _move_warnings(known: Recognition, entries: dict[File, InputEntry]) -> Iterator[str]:
    if known.moved_from:
        new, old = min(known.moved_from.items())
        yield f"{len(known.moved_from):,} input(s) have moved, and their records are here once, such as {old} to {new}"
    unverifiable = {
        (os.path.basename(path), entry.size): path
        for path, entry in known.others.items()
        if path in known.gone and entry.chunks and not entry.checksum
    }
    alike = [file for file, entry in entries.items() if not entry.chunks and (file.name, file.size) in unverifiable]
    if alike:
        yield (
            f"{len(alike):,} new input(s) have the name and size of one that is gone and has no checksum, such as "
            f"{alike[0].path}; if they were moved, their records are now here twice: pass --overwrite"
        )
