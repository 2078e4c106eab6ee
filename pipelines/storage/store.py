"""What the jobs need of a place that keeps files.

A store raises `OSError` when one file is at fault, and `BnnerError` when it cannot be used at all.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO, Protocol

# Called just before a file appears under its name, which it prevents by raising.
Guard = Callable[[], None]


@dataclass(frozen=True, slots=True)
class File:
    path: str
    size: int
    modified: float
    """Seconds since 1970, UTC."""
    etag: str | None = None
    """An object store's digest of the content."""
    generation: int | None = None
    """Google Cloud Storage's number for this version of the object."""
    inode: int | None = None
    device: int | None = None

    @property
    def name(self) -> str:
        return self.path.replace(os.sep, "/").rpartition("/")[2]

    @property
    def identity(self) -> object:
        """Equal for two names of one file. Some network file systems repeat inodes, so size and time count too."""
        return (self.device, self.inode, self.size, self.modified) if self.inode else self.path


class Store(Protocol):
    def stat(self, path: str) -> File | None:
        """None if no file has this path."""

    def list(self, prefix: str, *, recursive: bool) -> Iterator[File]:
        """The files whose paths start with `prefix`, which ends in a slash."""

    def open(self, file: File) -> IO[bytes]: ...

    def read(self, path: str) -> bytes: ...

    def create(self, path: str, scratch: str, guard: Guard) -> AbstractContextManager[IO[bytes]]:
        """The file appears whole, or not at all. `scratch` is a folder for stores that must write and rename."""

    def delete(self, paths: Sequence[str]) -> None:
        """A file that is already gone is no error."""
