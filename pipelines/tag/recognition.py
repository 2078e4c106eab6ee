"""Knows a run's inputs again among those that a folder holds: by path, through links, or by content."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bnner.errors import BnnerError, InputError
from bnner.output.manifest import InputEntry
from bnner.reading.suffixes import FORMAT_OF_SUFFIX, format_suffix

from ..storage import files
from ..storage.concurrently import map_concurrently
from ..storage.store import File
from .content_index import ContentIndex, Evidence

_HOUR = 3600


@dataclass(slots=True)
class Recognition:
    """The dictionaries are keyed by an input's present path."""

    unchanged: dict[str, InputEntry] = field(default_factory=dict)
    """Their output stands."""
    changed: dict[str, InputEntry] = field(default_factory=dict)
    """Their output is replaced."""
    others: dict[str, InputEntry] = field(default_factory=dict)
    """Earlier inputs that are not of this run."""
    gone: set[str] = field(default_factory=set)
    """Those of the others whose files were looked for and are not there."""
    moved_from: dict[str, str] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    """Why a file could not be compared. To tag it might double its records."""


def behind_link(file: File) -> File:
    """A link such as `latest.jsonl` stands for its target of today, unless only the link's name tells the format."""
    if files.is_local(file.path) and os.path.islink(file.path):
        target = os.path.realpath(file.path)
        if _format(target) == _format(file.path) and target == target.encode(errors="replace").decode():
            return replace(file, path=target)
    return file


def recognise(entries: Sequence[InputEntry], inputs: Sequence[File]) -> Recognition:
    found = Recognition(others={entry.path: entry for entry in entries})
    for file in inputs:
        if entry := found.others.pop(file.path, None):
            (found.unchanged if _is_unchanged(entry, file) else found.changed)[file.path] = entry

    now = _look_up_others(found, inputs)
    by_identity = {file.identity: file for file in inputs}
    linked = {path: by_identity[file.identity] for path, file in now.items() if file and file.identity in by_identity}
    for path, file in linked.items():
        if _is_unchanged(found.others[path], file):
            _take_over(found, found.others[path], file)

    # A file is a moved input if it holds what that held, and that is no longer where it was.
    displaced = [entry for path, entry in found.others.items() if path in now and not _is_unchanged(entry, now[path])]
    if displaced:
        _follow_moves(found, displaced, _without_output(found, inputs))

    # What is left of the links are files that have changed since they were tagged under their other name.
    for path, file in linked.items():
        entry = found.others.get(path)
        if entry and (entry.inode == file.inode or file.path not in found.unchanged):
            found.changed.setdefault(file.path, found.others.pop(path))
    return found


def _format(path: str) -> str | None:
    return FORMAT_OF_SUFFIX.get(format_suffix(path))


def _is_unchanged(entry: InputEntry, file: File | None) -> bool:
    if file is None or entry.size != file.size:
        return False
    if entry.etag and file.etag:
        return entry.etag == file.etag
    difference = round(abs(entry.modified - file.modified), 3)
    # Version 1 of the manifest has Beam's times for these objects, which are an hour off in summer time.
    return entry.modified == file.modified or (file.path.startswith("gs://") and difference in (0, _HOUR))


def _without_output(found: Recognition, inputs: Sequence[File]) -> list[File]:
    return [file for file in inputs if file.path not in found.unchanged or not found.unchanged[file.path].chunks]


def _look_up_others(found: Recognition, inputs: Sequence[File]) -> dict[str, File | None]:
    """What is at each earlier input's path now. An object store is asked only where the answer matters."""

    def look_up(path: str) -> File | None:
        try:
            file = files.stat(path)
        except BnnerError:
            return None  # Such as a bucket that the archive has left, and that we may no longer read.
        if file is None:
            found.gone.add(path)
        return file

    sizes = {file.size for file in _without_output(found, inputs)}
    now = {path: look_up(path) for path in found.others if files.is_local(path)}
    objects = [
        path for path, entry in found.others.items() if path not in now and (entry.size in sizes or entry.trouble)
    ]
    return now | dict(zip(objects, map_concurrently(look_up, objects), strict=True))


def _take_over(found: Recognition, entry: InputEntry, file: File) -> None:
    """The entry is this file's, under an earlier name. If the file has output of its own, that is the one to stay."""
    del found.others[entry.path]
    own = found.unchanged.get(file.path)
    if own and own.chunks:
        return
    if entry.size == file.size and _format(entry.path) == _format(file.path):
        found.unchanged[file.path] = entry
    else:
        found.changed.setdefault(file.path, entry)


def _follow_moves(found: Recognition, displaced: Sequence[InputEntry], inputs: Sequence[File]) -> None:
    index = ContentIndex(displaced)

    def evidence_from(file: File) -> list[Evidence]:
        try:
            return index.evidence_from(file)
        except InputError as error:
            found.unreadable[file.path] = str(error)
            return []

    # Files that have kept their names choose first.
    names = {os.path.basename(entry.path) for entry in displaced}
    inputs = sorted(inputs, key=lambda file: file.name not in names)
    for file, evidence in zip(inputs, map_concurrently(evidence_from, inputs), strict=True):
        if entry := index.take(evidence):
            found.moved_from[file.path] = entry.path
            _take_over(found, entry, file)
