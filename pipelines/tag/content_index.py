"""Finds which earlier inputs' content a file holds, reading it only if one of them may be a match."""

import os
from collections import defaultdict
from collections.abc import Iterable

from bnner.output.manifest import Checksum, InputEntry

from ..storage.checksum import checksums_of
from ..storage.store import File

Likeness = tuple[str, int | str]
Stamp = tuple[int, float, str | None]


class ContentIndex:
    def __init__(self, entries: Iterable[InputEntry]) -> None:
        self._by_etag: dict[tuple[int, str | None], list[InputEntry]] = defaultdict(list)
        self._by_checksum: dict[tuple[Likeness, Checksum], list[InputEntry]] = defaultdict(list)
        self._by_stamp: dict[Stamp, list[InputEntry]] = defaultdict(list)
        self._summed_lengths: dict[Likeness, set[int]] = defaultdict(set)
        for entry in entries:
            if entry.etag:
                self._by_etag[entry.size, entry.etag].append(entry)
            checksum = entry.checksum
            if checksum is None:
                self._by_stamp[_stamp(entry)].append(entry)
                continue
            for likeness in _likenesses(entry):
                self._by_checksum[likeness, checksum].append(entry)
                self._summed_lengths[likeness].add(checksum.length)

    def held_by(self, file: File) -> list[InputEntry]:
        """The entries whose content is the file's, or is how it starts. The best evidence comes first."""
        if same_etag := self._by_etag.get((file.size, file.etag)):
            return same_etag
        likenesses = _likenesses(file)
        lengths = {length for each in likenesses for length in self._summed_lengths.get(each, ())}
        found: list[InputEntry] = []
        for checksum in reversed(checksums_of(file, [length for length in lengths if length <= file.size])):
            for likeness in likenesses:
                found += self._by_checksum.get((likeness, checksum), ())
        return found or self._by_stamp.get(_stamp(file), [])


def _likenesses(file: File | InputEntry) -> list[Likeness]:
    """Grounds for comparing content. A name or an inode finds a file that has grown as well as moved."""
    found: list[Likeness] = [("size", file.size)]
    if file.size:
        found.append(("name", os.path.basename(file.path)))
    if file.size and file.inode:
        found.append(("inode", file.inode))
    return found


def _stamp(file: File | InputEntry) -> Stamp:
    """All there is to go by without a checksum. Many files share a whole second, so then the name must agree too."""
    return file.size, file.modified, os.path.basename(file.path) if file.modified % 1 == 0 else None
