"""Finds which earlier input's content a file holds, reading the file only if one of them may be a match."""

import os
from collections import defaultdict, deque
from collections.abc import Iterable

from bnner.output.manifest import Checksum, InputEntry

from ..storage.checksum import checksums_of
from ..storage.store import File

# Grounds for comparing two files' content, such as ("size", 120).
Likeness = tuple[str, int | str]
Stamp = tuple[int, float, str | None]
# What shows that two files hold the same: a size and an ETag, a checksum, or failing those a stamp.
Evidence = tuple[int, str] | tuple[Likeness, Checksum] | Stamp


class ContentIndex:
    def __init__(self, entries: Iterable[InputEntry]) -> None:
        self._entries: dict[Evidence, deque[InputEntry]] = defaultdict(deque)
        self._summed_lengths: dict[Likeness, set[int]] = defaultdict(set)
        self._taken: set[str] = set()
        for entry in sorted(entries, key=lambda entry: not entry.chunks):
            if entry.etag:
                self._entries[entry.size, entry.etag].append(entry)
            if checksum := entry.checksum:
                for likeness in _likenesses(entry):
                    self._entries[likeness, checksum].append(entry)
                    self._summed_lengths[likeness].add(checksum.length)
            else:
                for stamp in _stamps(entry):
                    self._entries[stamp].append(entry)

    def evidence_from(self, file: File) -> list[Evidence]:
        """The best comes first. A checksum may be of how the file starts. Threads may call this together."""
        if file.etag and (file.size, file.etag) in self._entries:
            return [(file.size, file.etag)]
        likenesses = _likenesses(file)
        lengths = {length for each in likenesses for length in self._summed_lengths.get(each, ())}
        checksums = checksums_of(file, [length for length in lengths if length <= file.size])
        found: list[Evidence] = [(likeness, checksum) for checksum in reversed(checksums) for likeness in likenesses]
        return [each for each in (*found, *_stamps(file)) if each in self._entries]

    def take(self, evidence: Iterable[Evidence]) -> InputEntry | None:
        """No entry is given twice."""
        for each in evidence:
            while self._entries[each]:
                entry = self._entries[each].popleft()
                if entry.path not in self._taken:
                    self._taken.add(entry.path)
                    return entry
        return None


def _likenesses(file: File | InputEntry) -> list[Likeness]:
    """A name or an inode finds a file that has grown as well as moved. Every file starts as an empty one does."""
    found: list[Likeness] = []
    if file.size:
        found.append(("name", os.path.basename(file.path)))
    if file.size and file.inode:
        found.append(("inode", file.inode))
    return [*found, ("size", file.size)]


def _stamps(file: File | InputEntry) -> list[Stamp]:
    """All there is to go by without a checksum. Many files share a whole second, so then the name must agree too."""
    named = (file.size, file.modified, os.path.basename(file.path))
    return [named] if file.modified % 1 == 0 else [named, (file.size, file.modified, None)]
