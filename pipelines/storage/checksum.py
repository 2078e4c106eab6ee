"""Checksums of an input's content, by which it is known again under another name."""

import io
import os
from collections.abc import Collection
from typing import IO, Any

from isal import isal_zlib

from bnner.errors import InputError
from bnner.output.manifest import Checksum
from bnner.reading.streams import PIECE_BYTES

from . import files
from .store import File


class ChecksummedReader(io.RawIOBase):
    """Sums what passes through it.

    Every worker on a file reads all of it, so the sums are two of the cheapest: CRC-32 and Adler-32.
    """

    def __init__(self, stream: IO[bytes], size: int) -> None:
        self._stream, self._size = stream, size
        self._crc, self._adler, self._length = 0, 1, 0
        self._has_jumped = False

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()

    def read(self, size: int = -1) -> bytes:
        start, data = self._stream.tell(), self._stream.read(size)
        if start == self._length:
            self._add(data)
        else:
            self._has_jumped = True
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def so_far(self) -> Checksum:
        """Covers all that has been read. After a jump, as Parquet makes, that takes the whole file."""
        return self.up_to(self._size if self._has_jumped else self._length)

    def up_to(self, length: int) -> Checksum:
        if self._length < length:
            position = self._stream.tell()
            self._stream.seek(self._length)
            while self._length < length:
                if not (data := self._stream.read(min(PIECE_BYTES, length - self._length))):
                    raise InputError("the file shrank while it was being read")
                self._add(data)
            self._stream.seek(position)
        return Checksum(self._length, f"{self._crc:08x}{self._adler:08x}")

    def _add(self, data: bytes) -> None:
        self._crc = isal_zlib.crc32(data, self._crc)
        self._adler = isal_zlib.adler32(data, self._adler)
        self._length += len(data)


def checksums_of(file: File, lengths: Collection[int]) -> list[Checksum]:
    """Of the file's first so many bytes, shortest first."""
    if not lengths:
        return []
    with files.open_file(file) as stream:
        reader = ChecksummedReader(stream, file.size)
        return [reader.up_to(length) for length in sorted(lengths)]
