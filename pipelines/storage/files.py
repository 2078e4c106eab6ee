"""Files on any file system that Beam knows."""

import contextlib
import glob
import io
import os
import uuid
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, cast

from apache_beam.io.filesystem import BeamIOError, CompressionTypes
from apache_beam.io.filesystems import FileSystems

from bnner.errors import InputError, OutputError, UsageError
from bnner.reading.streams import naming

_RAW = CompressionTypes.UNCOMPRESSED  # Beam's own decompression takes a truncated file for a whole one.
_EXTRA_OF_SCHEME = {"gs": "gcp", "s3": "aws"}


@dataclass(frozen=True, slots=True)
class File:
    path: str
    size: int
    modified: float

    @property
    def name(self) -> str:
        return self.path.replace(os.sep, "/").rpartition("/")[2]


def is_local(path: str) -> bool:
    return FileSystems.get_scheme(path) is None


def absolute(path: str | os.PathLike[str]) -> str:
    """One spelling for a path, whichever folder the command ran in and whichever links led to its folder."""
    path = os.fspath(path)
    if not is_local(path):
        try:
            FileSystems.get_filesystem(path)
        except ValueError as error:
            extra = _EXTRA_OF_SCHEME.get(FileSystems.get_scheme(path))
            advice = f"; install the `{extra}` extra" if extra else ""
            raise UsageError(f"{path}: Beam has no file system for this path{advice}") from error
        return path.rstrip("/")
    path = os.path.expanduser(path)
    if os.path.isdir(path):
        return os.path.realpath(path)
    folder, name = os.path.split(os.path.abspath(path))
    return os.path.join(os.path.realpath(folder), name)


def join(folder: str, *names: str) -> str:
    return FileSystems.join(folder, *names)


def match(pattern: str) -> list[File]:
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # From an escaped `[`.
            found = FileSystems.match([pattern])[0].metadata_list
    except BeamIOError as error:
        causes = "; ".join(map(str, (error.exception_details or {}).values()))
        raise InputError(f"cannot list {pattern}: {causes or error}") from error
    files = (File(each.path, each.size_in_bytes, each.last_updated_in_seconds) for each in found)
    return sorted((file for file in files if not file.path.endswith("/")), key=lambda file: file.path)


def children(folder: str) -> list[File]:
    """The files directly in a folder that other processes may be changing."""
    for _ in range(20):
        # Beam lists and then stats, and fails if a file has gone in between.
        with contextlib.suppress(InputError):
            return match(join(glob.escape(folder), "*"))
    return match(join(glob.escape(folder), "*"))


def exists(path: str) -> bool:
    return bool(FileSystems.exists(path))


def open_file(path: str) -> IO[bytes]:
    try:
        return cast(IO[bytes], FileSystems.open(path, compression_type=_RAW))
    except OSError as error:
        raise InputError(error.strerror or str(error)) from error
    except Exception as error:  # Each object store's client has errors of its own.
        raise InputError(f"cannot open the file: {error}") from error


def read_bytes(path: str) -> bytes:
    with naming(path), open_file(path) as stream:
        return stream.read()


@contextlib.contextmanager
def create_whole(path: str, scratch: str) -> Iterator[IO[bytes]]:
    """Writes in `scratch` and then renames, so that `path` is never seen half written."""
    temporary = join(scratch, f"{uuid.uuid4().hex}.tmp")
    try:
        with FileSystems.create(temporary, compression_type=_RAW) as stream:
            yield stream
            with contextlib.suppress(io.UnsupportedOperation):
                descriptor = stream.fileno()
                stream.flush()
                os.fsync(descriptor)  # Or a power cut could keep the name and lose the content.
        if is_local(path):
            os.makedirs(os.path.dirname(path), exist_ok=True)
        FileSystems.rename([temporary], [path])
    except BaseException as error:
        with contextlib.suppress(OutputError):
            delete([temporary])
        if isinstance(error, OSError):
            raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
        raise


def write_bytes(path: str, data: bytes, scratch: str) -> None:
    with create_whole(path, scratch) as stream:
        stream.write(data)


def delete(paths: Iterable[str]) -> None:
    """Deletes these files. One that is already gone is no error."""
    paths = list(paths)
    try:
        for path in paths:
            if is_local(path):
                with contextlib.suppress(FileNotFoundError):
                    os.remove(path)  # Beam would take a local path for a pattern.
        if remote := [path for path in paths if not is_local(path)]:
            FileSystems.delete(remote)
    except OSError as error:
        if remaining := [path for path in paths if exists(path)]:
            raise OutputError(f"cannot delete {remaining[0]}: {error}") from error
