"""The files in a zip or tar archive, as streams. Nothing is written to disk."""

import contextlib
import copy
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, Any

from bnner.errors import InputError
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.streams import as_stream, decompressed, pieces_of

Member = tuple[str, Iterator[bytes]]

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    RecursionError,
)


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"the archive is truncated or damaged: {error}") from error
    except NotImplementedError as error:
        raise InputError(f"{error}; unpack the archive first") from error


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    with _reading():
        archive = zipfile.ZipFile(stream)
        # Without its own directory, zipfile takes that of a zip inside it.
        if min((member.header_offset for member in archive.infolist()), default=0):
            raise zipfile.BadZipFile("its directory is missing")
        return archive


def zip_members(archive: zipfile.ZipFile) -> Iterator[Member]:
    for member in archive.infolist():
        name = member.filename
        if not member.flag_bits & _UTF8_NAME:  # Many programs write UTF-8 without saying so.
            with contextlib.suppress(UnicodeError):
                name = name.encode("cp437").decode()
        if not name.endswith("/"):
            yield name, _unzipped(archive, member)


def _unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise InputError("it has a password; unpack the archive first")
    with _reading():
        # zipfile bounds what one read inflates to for Deflate alone.
        if member.compress_type == zipfile.ZIP_BZIP2:
            packed = copy.copy(member)
            packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
            del packed.CRC  # bzip2 has its own.
            yield from decompressed(pieces_of(archive.open(packed)))
        elif member.compress_type == zipfile.ZIP_LZMA:
            yield from pieces_of(as_stream(iter(partial(archive.open(member).read, 4096), b"")))
        else:
            yield from pieces_of(archive.open(member))


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a missing or damaged header for the archive's end."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Any:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if isinstance(error, tarfile.EOFHeaderError):  # type: ignore[attr-defined]
                raise
            raise InputError(f"the archive is truncated or damaged: {error}") from error

    def _proc_member(self, archive: tarfile.TarFile) -> Any:
        """The hook that tarfile gives to subclasses. Any other entry than a file is read whole."""
        if not self.isreg() and self.size > MAX_RECORD_BYTES:
            raise InputError("the archive is damaged: a header is too large")
        return super()._proc_member(archive)  # type: ignore[misc]


def tar_members(pieces: Iterable[bytes]) -> Iterator[Member]:
    """Each must be read before the next is taken."""
    stream = as_stream(pieces)
    with _reading(), tarfile.open(fileobj=stream, mode="r|", tarinfo=_StrictHeader, errors="replace") as archive:
        while member := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]
            if member.isfile():
                yield member.name.removeprefix("./"), _untarred(archive, member)
        if any(piece.strip(b"\0") for piece in pieces_of(archive.fileobj)):  # type: ignore[arg-type]
            raise InputError("more data follows the end of the archive; if archives were joined, give each on its own")


def _untarred(archive: tarfile.TarFile, member: tarfile.TarInfo) -> Iterator[bytes]:
    with _reading():
        stream = archive.extractfile(member)
        assert stream
        yield from pieces_of(stream)
