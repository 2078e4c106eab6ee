"""Avro container files. Blocks are framed here because fastavro puts no bound on what one inflates to."""

import bz2
import io
import lzma
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, Any

import fastavro

from bnner.errors import BnnerError, InputError
from bnner.reading.limits import MAX_BLOCK_BYTES
from bnner.reading.records import Piece, Record, Rejection, reject
from bnner.reading.streams import as_stream
from bnner.reading.zstandard import zstd

AVRO_START = b"Obj\x01"

_SYNC_BYTES = 16
_DECOMPRESSORS: dict[str, Any] = {
    "deflate": partial(zlib.decompressobj, -15),
    "bzip2": bz2.BZ2Decompressor,
    "xz": lzma.LZMADecompressor,
    "zstandard": zstd.ZstdDecompressor,
}
_TOO_LARGE = f"an Avro block is larger than {MAX_BLOCK_BYTES // 2**20} MiB"
_TRUNCATED = "the Avro data ends early or is damaged: the file may be truncated"


def read_avro(pieces: Iterable[bytes]) -> Iterator[Piece]:
    stream = as_stream(pieces)
    try:
        reader = fastavro.reader(stream)  # Reads the header and nothing more.
    except BnnerError:
        raise
    except Exception as error:
        raise InputError(f"the Avro header is damaged: {error}") from error
    if reader.codec not in ("null", "snappy", *_DECOMPRESSORS):
        raise InputError(f"the Avro codec {reader.codec!r} is not supported")
    position, sync = 1, None
    while (count := _varint(stream)) is not None:
        size = (_varint(stream) or 0) >> 1
        if size > MAX_BLOCK_BYTES:
            raise InputError(_TOO_LARGE)
        data, marker = stream.read(size), stream.read(_SYNC_BYTES)
        if len(marker) < _SYNC_BYTES or marker != (sync := sync or marker):
            raise InputError(_TRUNCATED)
        # Text compresses about fourfold, and a piece's size stands for the work in it.
        work = size if reader.codec == "null" else 4 * size
        yield Piece(work, partial(_parse, position, count >> 1, data, reader.codec, reader.writer_schema))
        position += count >> 1


def _varint(stream: IO[bytes]) -> int | None:
    value = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)
        if not byte and not shift:
            return None
        if not byte:
            break
        value |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            return value
    raise InputError(_TRUNCATED)


def _inflate(data: bytes, codec: str) -> bytes:
    if codec == "snappy":
        import pyarrow

        size = _varint(io.BytesIO(data)) or 0
        if size > MAX_BLOCK_BYTES:
            raise InputError(_TOO_LARGE)
        return bytes(pyarrow.decompress(data[:-4], size, codec="snappy", asbytes=True))
    if codec != "null":
        data = _DECOMPRESSORS[codec]().decompress(data, MAX_BLOCK_BYTES + 1)
    if len(data) > MAX_BLOCK_BYTES:
        raise InputError(_TOO_LARGE)
    return data


def _parse(first: int, count: int, data: bytes, codec: str, schema: Any) -> Iterator[Record | Rejection]:
    try:
        data = _inflate(data, codec)
        if count > len(data):
            raise ValueError("it claims more records than it has bytes")
        block, schema = io.BytesIO(data), fastavro.parse_schema(schema)
        for position in range(first, first + count):
            start = block.tell()
            value = fastavro.schemaless_reader(block, schema, None, handle_unicode_errors="replace")
            # Replacement hides bad bytes, but is the only way on to the next record.
            if "\ufffd" in repr(value) and "\ufffd".encode() not in data[start : block.tell()]:
                yield reject(position, "bad-encoding", "a string is not UTF-8", data[start : block.tell()])
            else:
                yield Record(position, value if isinstance(value, dict) else {"text": value})
    except BnnerError:
        raise
    except Exception as error:
        raise InputError(f"the Avro block at record {first} is damaged: {error}") from error
