"""Avro container files. Blocks are framed here because fastavro puts no bound on what one inflates to."""

import bz2
import contextlib
import io
import lzma
import zlib
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import IO, Any

import fastavro

from bnner.errors import BnnerError, InputError
from bnner.reading.limits import MAX_BLOCK_BYTES, OVER_BLOCK_LIMIT
from bnner.reading.records import Piece, Record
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
_TOO_LARGE = f"an Avro block is {OVER_BLOCK_LIMIT}"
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
    position, sync, decoder = 1, None, _Decoder(reader.writer_schema)
    while (count := _varint(stream)) is not None:
        size = (_varint(stream) or 0) >> 1
        if size > MAX_BLOCK_BYTES:
            raise InputError(_TOO_LARGE)
        data, marker = stream.read(size), stream.read(_SYNC_BYTES)
        if len(marker) < _SYNC_BYTES or marker != (sync := sync or marker):
            raise InputError(_TRUNCATED)
        # Text compresses about fourfold, and a piece's size stands for the work in it.
        work = size if reader.codec == "null" else 4 * size
        yield Piece(work, partial(_parse, position, count >> 1, data, reader.codec, decoder))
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
        plain = bytes(pyarrow.decompress(data[:-4], size, codec="snappy", asbytes=True))
        if zlib.crc32(plain).to_bytes(4) != data[-4:]:
            raise ValueError("its checksum is wrong")
        return plain
    if codec != "null":
        data = _DECOMPRESSORS[codec]().decompress(data, MAX_BLOCK_BYTES + 1)
    if len(data) > MAX_BLOCK_BYTES:
        raise InputError(_TOO_LARGE)
    return data


def _parse(first: int, count: int, data: bytes, codec: str, decoder: "_Decoder") -> Iterator[Record]:
    try:
        data = _inflate(data, codec)
        if count > len(data):
            raise ValueError("it claims more records than it has bytes")
        block = io.BytesIO(data)
        for position in range(first, first + count):
            value = decoder.read(block)
            yield Record(position, value if isinstance(value, dict) else {"text": value})
        if block.tell() < len(data):
            raise ValueError("it has more records than it claims")
    except BnnerError:
        raise
    except Exception as error:
        raise InputError(f"the Avro block at record {first} is damaged: {error}") from error


class _Decoder:
    """A value that Python cannot hold, such as the year 10000, must not spoil the rest of its record."""

    def __init__(self, schema: Any) -> None:
        self._schema = schema

    @cached_property
    def _parsed(self) -> tuple[Any, Any]:
        return fastavro.parse_schema(self._schema), fastavro.parse_schema(_without_logical_types(self._schema))

    def read(self, block: IO[bytes]) -> Any:
        (schema, plain_schema), start = self._parsed, block.tell()
        try:
            return fastavro.schemaless_reader(block, schema, None)
        except (ArithmeticError, ValueError):
            block.seek(start)
        value = _with_bytes(
            fastavro.schemaless_reader(block, plain_schema, None, handle_unicode_errors="surrogateescape")
        )
        for field in self._schema["fields"] if isinstance(value, dict) and "fields" in self._schema else ():
            with contextlib.suppress(Exception):
                fastavro.schemaless_writer(own := io.BytesIO(), field["type"], value[field["name"]])
                value[field["name"]] = fastavro.schemaless_reader(io.BytesIO(own.getvalue()), field["type"], None)
        return value


def _without_logical_types(schema: Any) -> Any:
    if isinstance(schema, list):
        return list(map(_without_logical_types, schema))
    if isinstance(schema, dict):
        left_out = ("logicalType", "__fastavro_parsed", "__named_schemas")
        return {key: _without_logical_types(value) for key, value in schema.items() if key not in left_out}
    return schema


def _with_bytes(value: Any) -> Any:
    """A string that is not UTF-8 becomes its bytes, which are refused only if they are the text."""
    if isinstance(value, dict):
        return {key.encode(errors="replace").decode(): _with_bytes(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_with_bytes, value))
    if isinstance(value, str) and value.encode(errors="ignore").decode() != value:
        return value.encode(errors="surrogateescape")
    return value
