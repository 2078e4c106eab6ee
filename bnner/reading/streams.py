"""From a file's bytes to UTF-8 lines. Compression and encoding are told from the content, not the name."""

import bz2
import codecs
import io
import lzma
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import IO, Any

from isal import igzip, isal_zlib

from bnner.errors import InputError
from bnner.reading.limits import MAX_BLOCK_BYTES, MAX_RECORD_BYTES, OVER_BLOCK_LIMIT, TOO_LARGE
from bnner.reading.zstandard import zstd

PIECE_BYTES = 2**18
COMPRESSION_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd")
BZIP2_START = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")

# A frame, or one of the sixteen kinds of skippable frame.
_ZSTD_START = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")
# 2 GiB, the most that `zstd --long` makes.
_LONG_WINDOW: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}
_DAMAGE: tuple[Any, ...] = (OSError, zlib.error, isal_zlib.error, lzma.LZMAError, zstd.ZstdError)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# High bytes of ASCII, of the Arabic and Indic blocks, and of general punctuation.
_UTF16_HIGH_BYTES = frozenset({0x00, 0x06, 0x09, 0x0A, 0x0B, 0x0C, 0x20})


class _Pieces(io.RawIOBase):
    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces = filter(None, pieces)
        self._rest, self._given = memoryview(b""), 0

    def tell(self) -> int:
        return self._given

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        self._given += size
        return size


def as_stream(pieces: Iterable[bytes]) -> IO[bytes]:
    return io.BufferedReader(_Pieces(pieces))


def peek(pieces: Iterable[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first piece, and all the pieces again."""
    rest = iter(pieces)
    head = next(rest, b"")
    return head, chain([head], rest)


def pieces_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(PIECE_BYTES), b"")


def whole(pieces: Iterable[bytes], what: str) -> bytes:
    data = bytearray()
    for piece in pieces:
        data += piece
        if len(data) > MAX_BLOCK_BYTES:
            raise InputError(f"{what} is {OVER_BLOCK_LIMIT}; unpack it first")
    return bytes(data)


def decompressed(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The content of a plain, gzip, bzip2, xz or zstd file. One that ends early is an error."""
    head, pieces = peek(pieces)
    try:
        if head.startswith(b"\x1f\x8b"):
            yield from pieces_of(igzip.open(as_stream(pieces)))  # type: ignore[no-untyped-call]
        elif BZIP2_START.match(head):
            yield from _concatenated_streams(pieces, bz2.BZ2Decompressor)
        elif head.startswith(b"\xfd7zXZ\x00"):
            yield from _concatenated_streams(pieces, lambda: lzma.LZMADecompressor(memlimit=2**29))
        elif _ZSTD_START.match(head):
            yield from _concatenated_streams(pieces, lambda: zstd.ZstdDecompressor(options=_LONG_WINDOW))
        else:
            yield from pieces
    except EOFError as error:
        raise InputError("the compressed data ends early: the file is truncated") from error
    except _DAMAGE as error:
        raise InputError(f"the file is damaged or unreadable: {error}") from error


def _concatenated_streams(pieces: Iterable[bytes], new_decompressor: Any) -> Iterator[bytes]:
    """`bz2.open` and `lzma.open` take a damaged later stream for padding, and stop without a word."""
    decompressor, buffer = None, bytearray()
    for piece in pieces:
        while piece or (decompressor and not decompressor.needs_input):
            if decompressor is None:
                if not (piece := piece.lstrip(b"\0")):
                    break
                decompressor = new_decompressor()
            buffer += decompressor.decompress(piece, PIECE_BYTES - len(buffer))
            piece = b""
            if len(buffer) == PIECE_BYTES:
                yield bytes(buffer)
                buffer.clear()
            if decompressor.eof:
                piece, decompressor = decompressor.unused_data, None
    if decompressor is not None:
        raise EOFError
    yield bytes(buffer)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:2048]
    for high_bytes, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
        likely = sum(byte in _UTF16_HIGH_BYTES for byte in high_bytes)
        # Spaces, tabs and line feeds can fill every other byte of plain ASCII too.
        if likely > 0.9 * len(high_bytes) > 3 and (0 in high_bytes or not sample.isascii()):
            return encoding
    return None


def as_utf8(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """UTF-8, -16 or -32 as UTF-8 with no byte-order mark. Bad bytes stay bad, for the record to be rejected."""
    head, pieces = peek(pieces)
    encoding = _wide_encoding(head)
    if encoding is None:
        yield next(pieces).removeprefix(codecs.BOM_UTF8)
        yield from pieces
        return
    try:
        for text in codecs.iterdecode(pieces, encoding, "surrogatepass"):
            yield text.encode("utf-8", "surrogatepass")
    except UnicodeDecodeError as error:
        raise InputError(f"the {encoding.upper()} text is truncated or damaged: {error.reason}") from error


def with_line_feeds(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """CRLF and CR become LF."""
    after_return = False
    for piece in filter(None, pieces):
        if after_return:
            piece = piece.removeprefix(b"\n")
        after_return = piece.endswith(b"\r")
        yield piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in piece else piece


@dataclass(frozen=True, slots=True)
class LineBlock:
    """Whole lines, without the last line feed; or, if `too_large`, the start of a single line."""

    first_line: int
    data: bytes
    too_large: bool = False
    unterminated: bool = False
    """The file's last line, which has no line feed."""

    def lines(self) -> Iterator[tuple[int, bytes]]:
        return enumerate(self.data.split(b"\n"), self.first_line)


def line_blocks(pieces: Iterable[bytes]) -> Iterator[LineBlock]:
    number, open_line, open_size = 1, list[bytes](), 0
    for piece in pieces:
        first_end = piece.find(b"\n")
        if first_end < 0:
            open_size += len(piece)
            if open_size <= MAX_RECORD_BYTES:
                open_line.append(piece)
            continue
        body, _, tail = piece.rpartition(b"\n")
        if open_size + first_end > MAX_RECORD_BYTES:
            yield LineBlock(number, b"".join(open_line[:4]), too_large=True)
            if len(body) > first_end:
                yield LineBlock(number + 1, body[first_end + 1 :])
        else:
            yield LineBlock(number, b"".join([*open_line, body]))
        number += body.count(b"\n") + 1
        open_line, open_size = [tail], len(tail)
    if open_size:
        too_large = open_size > MAX_RECORD_BYTES
        yield LineBlock(number, b"".join(open_line[:4] if too_large else open_line), too_large, unterminated=True)


def text_lines(stream: IO[bytes]) -> Iterator[tuple[int, str]]:
    """The numbered lines of a small file that must be wholly readable, such as a list or a labelled corpus."""
    for block in line_blocks(with_line_feeds(as_utf8(decompressed(pieces_of(stream))))):
        if block.too_large:
            raise InputError(f"line {block.first_line}: {TOO_LARGE}")
        for number, line in block.lines():
            try:
                yield number, line.decode().removeprefix("\ufeff")
            except UnicodeDecodeError as error:
                raise InputError(f"line {number} is neither UTF-8 nor UTF-16; save the file as UTF-8") from error
