"""Any other file system that Beam knows, such as HDFS or Azure."""

import contextlib
import uuid
from collections.abc import Iterator, Sequence
from typing import IO, cast

from apache_beam.io.filesystem import CompressionTypes
from apache_beam.io.filesystems import FileSystems

from .store import File, Guard

_RAW = CompressionTypes.UNCOMPRESSED  # Beam's own decompression takes a truncated file for a whole one.


def _match(pattern: str) -> list[File]:
    found = FileSystems.match([pattern])[0].metadata_list
    files = (File(each.path, each.size_in_bytes, each.last_updated_in_seconds) for each in found)
    return [file for file in files if not file.path.endswith("/")]


def _open(path: str) -> IO[bytes]:
    try:
        return cast(IO[bytes], FileSystems.open(path, compression_type=_RAW))
    except OSError:
        raise
    except Exception as error:  # Each store's client has errors of its own.
        raise OSError(f"cannot open the file: {error}") from error


class BeamStore:
    def stat(self, path: str) -> File | None:
        return next((file for file in _match(path) if file.path == path), None)

    def list(self, prefix: str, *, recursive: bool) -> Iterator[File]:
        return iter(_match(prefix + ("**" if recursive else "*")))

    def open(self, file: File) -> IO[bytes]:
        return _open(file.path)

    def read(self, path: str) -> bytes:
        if not FileSystems.exists(path):
            raise FileNotFoundError("there is no such file")
        with _open(path) as stream:
            return stream.read()

    @contextlib.contextmanager
    def create(self, path: str, scratch: str, guard: Guard) -> Iterator[IO[bytes]]:
        temporary = FileSystems.join(scratch, f"{uuid.uuid4().hex}.tmp")
        try:
            with FileSystems.create(temporary, compression_type=_RAW) as stream:
                yield stream
            guard()
            FileSystems.rename([temporary], [path])
        except BaseException:
            with contextlib.suppress(OSError):
                self.delete([temporary])
            raise

    def delete(self, paths: Sequence[str]) -> None:
        try:
            FileSystems.delete(list(paths))
        except OSError:
            if any(map(FileSystems.exists, paths)):
                raise
