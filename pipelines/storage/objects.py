"""What S3 and Google Cloud Storage share: bounded retries, reading by ranges, and writing in one request.

Beam's own file systems for them build a client for every call, retry for minutes, and give times in the local zone.
"""

import contextlib
import io
import os
import random
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any, TypeVar

from bnner.errors import BnnerError, InputError

from .store import File, Guard

Answer = TypeVar("Answer")

# Together these bound how long an outage goes unreported.
SILENCE_SECONDS = 7
RETRY_SECONDS = 9

REPLACED = "the object was replaced or deleted after it was listed"

_LONGEST_PAUSE_SECONDS = 2
_RANGE_BYTES = 8 * 2**20
_SPOOL_BYTES = 32 * 2**20


class PassingError(Exception):
    """A request failed in a way that another try may not."""


class StoreUnavailable(BnnerError):
    """No request can succeed, so going on to the next file would only waste time."""


def split(path: str) -> tuple[str, str]:
    """The bucket and the key."""
    bucket, _, key = path.partition("://")[2].partition("/")
    return bucket, key


class ObjectStore(ABC):
    name: str

    @abstractmethod
    def translated_errors(self) -> contextlib.AbstractContextManager[None]:
        """Turns the client's errors into `PassingError`, `StoreUnavailable` or `OSError`."""

    @abstractmethod
    def head(self, path: str) -> File: ...

    @abstractmethod
    def list_page(self, prefix: str, recursive: bool, token: str | None) -> tuple[list[File], str | None]:
        """Some of the files, and the token for the next page."""

    @abstractmethod
    def get(self, path: str) -> bytes: ...

    @abstractmethod
    def get_range(self, file: File, start: int, end: int) -> bytes:
        """From the version that was listed, and no other."""

    @abstractmethod
    def put(self, path: str, content: IO[bytes], size: int) -> None: ...

    @abstractmethod
    def delete(self, paths: Sequence[str]) -> None: ...

    def request(self, path: str, send: Callable[..., Answer], *arguments: Any) -> Answer:
        deadline, pause = time.monotonic() + RETRY_SECONDS, 0.1
        while True:
            try:
                with self.translated_errors():
                    return send(*arguments)
            except PassingError as error:
                if time.monotonic() + pause > deadline:
                    raise StoreUnavailable(f"{path}: {self.name} is not answering: {error}") from error
            time.sleep(random.uniform(pause / 2, pause))
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def stat(self, path: str) -> File | None:
        with contextlib.suppress(FileNotFoundError):
            return self.request(path, self.head, path) if split(path)[1] else None
        return None

    def list(self, prefix: str, *, recursive: bool) -> Iterator[File]:
        token = None
        while True:
            page, token = self.request(prefix, self.list_page, prefix, recursive, token)
            yield from (file for file in page if not file.path.endswith("/"))  # Consoles make these for folders.
            if not token:
                return

    def open(self, file: File) -> IO[bytes]:
        return io.BufferedReader(_RangeReader(self, file), max(1, min(file.size, _RANGE_BYTES)))

    def read(self, path: str) -> bytes:
        return self.request(path, self.get, path)

    def read_range(self, file: File, start: int, end: int) -> bytes:
        try:
            return self.request(file.path, self.get_range, file, start, end)
        except StoreUnavailable as error:
            if self._answers_about(file.path):
                raise InputError(f"{self.name} keeps failing to send it: {error.__cause__}") from error
            raise
        except OSError as error:
            raise InputError(str(error)) from error

    def _answers_about(self, path: str) -> bool:
        """Tells one bad object from an outage."""
        try:
            with self.translated_errors():
                self.list_page(path, False, None)
        except (PassingError, StoreUnavailable, OSError):
            return False
        return True

    @contextlib.contextmanager
    def create(self, path: str, scratch: str, guard: Guard) -> Iterator[IO[bytes]]:
        def upload() -> None:
            size = spool.seek(0, os.SEEK_END)
            spool.seek(0)
            self.put(path, spool, size)

        with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
            yield spool
            guard()
            self.request(path, upload)


class _RangeReader(io.RawIOBase):
    def __init__(self, store: ObjectStore, file: File) -> None:
        self._store, self._file, self._position = store, file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origin = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._file.size}[whence]
        self._position = origin + offset
        return self._position

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(_RANGE_BYTES), b""))

    def readinto(self, buffer: Any) -> int:
        end = min(self._position + len(buffer), self._file.size)
        if end <= self._position:
            return 0
        data = self._store.read_range(self._file, self._position, end)
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
