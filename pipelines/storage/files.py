"""Files on any store, with errors that name them."""

import contextlib
import os
import threading
from collections.abc import Iterable, Iterator
from typing import IO, Any

from apache_beam.io.filesystems import FileSystems
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.options.value_provider import RuntimeValueProvider

from bnner.errors import InputError, OutputError, UsageError
from bnner.extras import require_extra
from bnner.paths import naming

from .beam_store import BeamStore
from .disk import Disk
from .store import File, Guard, Store

_CONNECTING = threading.Lock()
_connected: dict[str, tuple[Any, Store]] = {}


def store_of(path: str) -> Store:
    """A client costs as much as a hundred requests, so a process keeps it until Beam's options change."""
    scheme = FileSystems.get_scheme(path)
    if scheme is None:
        return Disk()
    # Beam sets these in every process of a job, and has no public way to read them back.
    options = FileSystems._pipeline_options or RuntimeValueProvider.runtime_options
    with _CONNECTING:
        if scheme not in _connected or _connected[scheme][0] is not options:
            known = options if isinstance(options, PipelineOptions) else PipelineOptions([], **options or {})
            _connected[scheme] = options, _connect(scheme, path, known)
        return _connected[scheme][1]


def _connect(scheme: str, path: str, options: PipelineOptions) -> Store:
    if scheme == "s3":
        require_extra("aws", path)
        from .s3 import S3

        return S3(options)
    if scheme == "gs":
        require_extra("gcp", path)
        from .gcs import GoogleCloudStorage

        return GoogleCloudStorage(options)
    try:
        FileSystems.get_filesystem(path)
    except ValueError as error:
        raise UsageError(f"{path}: Beam has no file system for this path") from error
    return BeamStore()


def is_local(path: str) -> bool:
    return FileSystems.get_scheme(path) is None


def absolute(path: str | os.PathLike[str]) -> str:
    """One spelling for a path, whichever folder the command ran in and whichever links led to its folder."""
    path = os.fspath(path)
    if not is_local(path):
        scheme, _, rest = path.partition("://")
        return f"{scheme}://{rest.rstrip('/')}"
    path = os.path.expanduser(path)
    if os.path.isdir(path):
        return os.path.realpath(path)
    folder, name = os.path.split(os.path.abspath(path))
    return os.path.join(os.path.realpath(folder), name)


def join(folder: str, *names: str) -> str:
    return os.path.join(folder, *names) if is_local(folder) else "/".join([folder, *names])


def stat(path: str) -> File | None:
    with naming(path):
        return store_of(path).stat(path)


def exists(path: str) -> bool:
    return stat(path) is not None


def children(folder: str) -> list[File]:
    """The files directly in a folder, which other processes may be changing."""
    with naming(folder):
        return sorted(store_of(folder).list(join(folder, ""), recursive=False), key=lambda file: file.path)


def open_file(file: File | str) -> IO[bytes]:
    """Given a listed object, it reads that version or fails."""
    try:
        found = store_of(file).stat(file) if isinstance(file, str) else file
        if found is None:
            raise InputError("No such file or directory")
        return store_of(found.path).open(found)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from error


def read_bytes(path: str) -> bytes:
    with naming(path):
        return store_of(path).read(path)


def read_if_present(path: str) -> bytes | None:
    with naming(path), contextlib.suppress(FileNotFoundError, NotADirectoryError):
        return store_of(path).read(path)
    return None


def _unguarded() -> None:
    pass


@contextlib.contextmanager
def create_whole(path: str, scratch: str, guard: Guard = _unguarded) -> Iterator[IO[bytes]]:
    """`path` is never seen half written, and is not written at all if `guard` raises."""
    try:
        with store_of(path).create(path, scratch, guard) as stream:
            yield stream
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error


def write_bytes(path: str, data: bytes, scratch: str, guard: Guard = _unguarded) -> None:
    with create_whole(path, scratch, guard) as stream:
        stream.write(data)


def delete(paths: Iterable[str]) -> None:
    """Deletes these files of one store. One that is already gone is no error."""
    if paths := list(paths):
        try:
            store_of(paths[0]).delete(paths)
        except OSError as error:
            raise OutputError(f"cannot delete {error.filename or paths[0]}: {error.strerror or error}") from error
