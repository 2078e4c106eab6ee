"""Plain text, as a document for each line, each block between empty lines, or each file."""

from collections.abc import Iterable, Iterator
from functools import partial

from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.records import Piece, Record, Rejection, oversized, reject_encoding
from bnner.reading.streams import LineBlock, line_blocks, with_line_feeds


def read_plain_text(pieces: Iterable[bytes], split: str) -> Iterator[Piece]:
    blocks = line_blocks(with_line_feeds(pieces))
    if split == "line":
        for block in blocks:
            parse = partial(_parse_lines, block)
            yield (oversized(block.first_line, block.data) if block.too_large else Piece(len(block.data), parse))
        return
    held: list[bytes] = []
    first_line = size = 0
    for block in blocks:
        for number, line in block.lines():
            if split == "block" and not line.strip():
                if held:
                    yield _joined(first_line, held, size)
                    held = []
                continue
            if not held:
                first_line, size = number, -1
            if size <= MAX_RECORD_BYTES:
                held.append(line)
            size += len(line) + 1 + MAX_RECORD_BYTES * block.too_large
    if held:
        yield _joined(first_line, held, size)


def _joined(first_line: int, lines: list[bytes], size: int) -> Piece:
    data = b"\n".join(lines)
    if size > MAX_RECORD_BYTES:
        return oversized(first_line, data)
    return Piece(size, lambda: [_record(first_line, data)])


def _parse_lines(block: LineBlock) -> Iterator[Record | Rejection]:
    return (_record(number, line) for number, line in block.lines() if line.strip())


def _record(position: int, data: bytes) -> Record | Rejection:
    try:
        return Record(position, {"text": data.decode()})
    except UnicodeDecodeError as error:
        return reject_encoding(position, error, data)
