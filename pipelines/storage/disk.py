"""Files on a disk of this machine."""

import contextlib
import io
import os
import stat
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from .store import File, Guard

_WRITE_BEHIND_BYTES = 2 * 2**20


def described(path: str, status: os.stat_result) -> File:
    return File(path, status.st_size, status.st_mtime, inode=status.st_ino or None, device=status.st_dev)


def _drop_from_cache(descriptor: int) -> None:
    """The next file then reuses the same memory, and a large output does not push out all else that is cached."""
    if hasattr(os, "posix_fadvise"):
        with contextlib.suppress(OSError):
            os.posix_fadvise(descriptor, 0, 0, os.POSIX_FADV_DONTNEED)


class _WrittenBehind(io.FileIO):
    """Dropping from the cache also starts the disk writing, so that `fsync` has little left to wait for."""

    _waiting = 0

    def write(self, data: Any) -> int:
        written = super().write(data)
        self._waiting += written
        if self._waiting >= _WRITE_BEHIND_BYTES:
            _drop_from_cache(self.fileno())
            self._waiting = 0
        return written


class Disk:
    def stat(self, path: str) -> File | None:
        try:
            status = os.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return None
        return described(path, status) if stat.S_ISREG(status.st_mode) else None

    def list(self, prefix: str, *, recursive: bool) -> Iterator[File]:
        assert not recursive, "a disk is walked by `listing`, which minds links"
        for name in os.listdir(prefix) if os.path.isdir(prefix) else ():
            if file := self.stat(prefix + name):
                yield file

    def open(self, file: File) -> IO[bytes]:
        return Path(file.path).open("rb")

    def read(self, path: str) -> bytes:
        return Path(path).read_bytes()

    @contextlib.contextmanager
    def create(self, path: str, scratch: str, guard: Guard) -> Iterator[IO[bytes]]:
        temporary = os.path.join(scratch, f"{uuid.uuid4().hex}.tmp")
        os.makedirs(scratch, exist_ok=True)
        try:
            with io.BufferedWriter(_WrittenBehind(temporary, "w")) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())  # Or a power cut could keep the name and lose the content.
                _drop_from_cache(stream.fileno())
            guard()
            os.makedirs(os.path.dirname(path), exist_ok=True)
            os.replace(temporary, path)
        except BaseException:
            with contextlib.suppress(OSError):
                os.remove(temporary)
            raise

    def delete(self, paths: Sequence[str]) -> None:
        for path in paths:
            with contextlib.suppress(FileNotFoundError):
                os.remove(path)
