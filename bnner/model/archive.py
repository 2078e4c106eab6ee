"""The container of every model file: a zip of `bundle.json` and the members whose checksums it lists."""

import hashlib
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import orjson
from isal import isal_zlib

from bnner.errors import ModelError

_DESCRIPTION = "bundle.json"
_LOCAL_HEADER = struct.Struct("<26xHH")  # It ends with the lengths of the name and the extra field.
_LARGEST_GUESS = 1 << 28
_DAMAGE: tuple[Any, ...] = (zipfile.BadZipFile, zlib.error, isal_zlib.error, struct.error, EOFError, OSError)
_DAMAGE += (OverflowError, RuntimeError, LookupError, TypeError, ValueError)


def pack(description: Mapping[str, Any], members: Mapping[str, bytes]) -> bytes:
    """The same content always gives the same bytes."""
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in members.items()}
    described = orjson.dumps({**description, "sha256": checksums}, option=orjson.OPT_INDENT_2)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in {_DESCRIPTION: described, **members}.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
    return stream.getvalue()


class Archive:
    def __init__(self, data: bytes, name: str, kind: str, newest_version: int) -> None:
        self.name, self._data = name, data
        if not data.startswith(b"PK"):
            hint = "; it is a Git LFS pointer" if data.startswith(b"version ") else ""
            raise ModelError(f"{name} is not a model bundle{hint}")
        with self.checked():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            self.description: dict[str, Any] = orjson.loads(self._zip.read(_DESCRIPTION))
            if self.description["format"] != kind:
                raise ModelError(f"{name} is a {self.description['format']} file, not a {kind} one")
            if (version := self.description["format_version"]) > newest_version:
                raise ModelError(
                    f"{name} has format version {version}, and this bnner reads {newest_version}; upgrade it"
                )

    def members(self) -> dict[str, bytes]:
        with self.checked():
            members = {name: self._member(name) for name in self.description["sha256"]}
            for name, data in members.items():
                if hashlib.sha256(data).hexdigest() != self.description["sha256"][name]:
                    raise ValueError(f"the checksum of {name} is wrong")
            return members

    def _member(self, name: str) -> bytes:
        """As `ZipFile.read`, in a third of the time."""
        entry = self._zip.getinfo(name)
        if entry.compress_type != zipfile.ZIP_DEFLATED:
            return self._zip.read(name)
        lengths = _LOCAL_HEADER.unpack_from(self._data, entry.header_offset)
        start = entry.header_offset + _LOCAL_HEADER.size + sum(lengths)
        packed = memoryview(self._data)[start : start + entry.compress_size]
        return isal_zlib.decompress(packed, -zlib.MAX_WBITS, min(entry.file_size, _LARGEST_GUESS) + 1)

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Whatever goes wrong in making sense of the content is the file's fault."""
        try:
            yield
        except _DAMAGE as error:
            raise ModelError(f"{self.name} is damaged or truncated ({error}); copy or train it again") from error
