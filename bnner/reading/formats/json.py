"""JSON lines, arrays, runs of objects, single objects of any size, and Elasticsearch's bulk format."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from bnner.errors import InputError
from bnner.reading.formats.json_frames import TRUNCATED, Frame, Framer
from bnner.reading.formats.json_tables import header_of, rows_of, with_rows
from bnner.reading.formats.json_values import parse_record
from bnner.reading.limits import MAX_BLOCK_BYTES, MAX_RECORD_BYTES, OVER_BLOCK_LIMIT
from bnner.reading.records import Piece, Record, Rejection, oversized, ready
from bnner.reading.streams import LineBlock, line_blocks, with_line_feeds
from bnner.reading.survey import SAMPLE_SIZE

_OBJECT_LINE = re.compile(rb"^\{.*\}[ \t]*$", re.MULTILINE)
_ARRAY_START = re.compile(rb'\[\s*(?:[\[\]{"]|null|$)')
_BULK_ACTION = re.compile(rb'\s*\{\s*"(?:index|create)"\s*:\s*\{\s*(?:"_[^{}]*)?\}\s*\}\s*$')


def read_json(pieces: Iterable[bytes]) -> Iterator[Piece]:
    head, pieces = _past_first_line(with_line_feeds(pieces))
    first_line, _, rest = head.lstrip().partition(b"\n")
    first_line = first_line.rstrip()
    if _BULK_ACTION.match(first_line):
        return _bulk(pieces)
    if first_line.startswith(b"["):
        is_lines = not _ARRAY_START.match(first_line) or bool(first_line.endswith(b"]") and _OBJECT_LINE.search(rest))
    elif first_line.startswith(b"{"):
        is_lines = bool(rest.strip()) and len(first_line) <= MAX_RECORD_BYTES and not _goes_on(first_line, rest)
    else:
        is_lines = True
    return _lines(pieces) if is_lines else _framed(Framer(pieces).frames())


def _past_first_line(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start of the text, with some of its second line unless the first is too long; and all of it again."""
    head = b""
    for piece in pieces:
        head += piece
        if b"\n" in head.strip() or len(head) > MAX_RECORD_BYTES:
            break
    return head, chain([head], pieces)


def _goes_on(first_line: bytes, rest: bytes) -> bool:
    """Whether the first object is spread over lines, and is not one line that was cut."""
    return first_line.endswith((b"{", b"[")) or (first_line.endswith(b",") and not rest.lstrip().startswith(b"{"))


def _lines(pieces: Iterable[bytes]) -> Iterator[Piece]:
    for block in line_blocks(pieces):
        if block.too_large:
            yield oversized(block.first_line, block.data)
            continue
        yield Piece(len(block.data), partial(_parse_lines, block))
        _require_whole(block)


def _require_whole(block: LineBlock) -> None:
    if block.unterminated and block.data.lstrip().startswith(b"{"):
        last = parse_record(block.first_line, block.data)
        if isinstance(last, Rejection) and last.reason in ("bad-json", "bad-encoding"):
            raise InputError(TRUNCATED)


def _parse_lines(block: LineBlock) -> Iterator[Record | Rejection]:
    return (parse_record(number, line) for number, line in block.lines() if line and not line.isspace())


def _bulk(pieces: Iterable[bytes]) -> Iterator[Piece]:
    """As in CirrusSearch's dumps, a line with its id comes before each record."""
    action = b""
    for block in line_blocks(pieces):
        for number, line in block.lines():
            if _BULK_ACTION.match(line):
                action = line
            elif line.strip():
                parse = partial(_parse_after_action, number, line, action)
                yield oversized(number, line) if block.too_large else Piece(len(line), parse)
                action = b""
        if not block.too_large:
            _require_whole(block)
    if action:
        raise InputError(TRUNCATED)


def _parse_after_action(position: int, line: bytes, action: bytes) -> list[Record | Rejection]:
    record, before = parse_record(position, line), parse_record(position, action)
    if isinstance(record, Record) and isinstance(before, Record) and isinstance(record.value, dict):
        (details,) = before.value.values()
        if "_id" in details and "id" not in record.value:
            record.value.setdefault("_id", details["_id"])
    return [record]


def _framed(frames: Iterator[Frame]) -> Iterator[Piece]:
    table = _LargeTable()
    for frame in frames:
        if frame.too_large:
            yield oversized(frame.position, frame.data)
        elif frame.is_whole_file:
            yield Piece(len(frame.data), partial(_parse_file, frame.data))
        elif frame.position == 1 and frame.place and table.may_hold(frame):
            yield from table.add(frame)
        else:
            yield from table.release()
            yield Piece(len(frame.data), partial(_parse_frame, frame))
    yield from table.release()


def _parse_frame(frame: Frame) -> list[Record | Rejection]:
    return [parse_record(frame.position, frame.data, frame.place)]


def _parse_file(data: bytes) -> list[Record | Rejection]:
    record = parse_record(1, data)
    if isinstance(record, Rejection):
        return [record]
    value = with_rows(record.value)
    return [Record(1, value)] if isinstance(value, dict) else [_row(*each) for each in enumerate(value, 1)]


def _row(position: int, row: Any) -> Record:
    return Record(position, row if isinstance(row, dict) else {"text": row})


class _LargeTable:
    """The first members of a file's one large object, held while it may be a table that is stored by column."""

    def __init__(self) -> None:
        self._members: dict[str, Any] = {}
        self._bytes = self._rows = 0
        self._is_possible = True

    def may_hold(self, frame: Frame) -> bool:
        if not self._is_possible or not isinstance(frame.place[0], str) or len(frame.place) > 2:
            return False
        return len(frame.place) == 1 or not frame.data.startswith(b"{")

    def add(self, frame: Frame) -> Iterator[Piece]:
        record, name = parse_record(1, frame.data, frame.place), str(frame.place[0])
        if isinstance(record, Rejection):
            yield ready(record, len(frame.data))
        elif len(frame.place) == 2 and name == "data" and (header := header_of(self._members)):
            self._rows += 1
            cells = record.value if isinstance(record.value, list) else []
            yield ready(Record(self._rows, dict(zip(header, cells, strict=False))), len(frame.data))
        else:
            self._hold(name, frame, record.value)
            if len(self._members) > SAMPLE_SIZE and isinstance(record.value, dict) and len(record.value) < SAMPLE_SIZE:
                yield from self.release()  # Each member is a record.

    def _hold(self, name: str, frame: Frame, value: Any) -> None:
        self._bytes += len(frame.data)
        if self._bytes > MAX_BLOCK_BYTES:
            raise InputError(f"a JSON table stored by column is {OVER_BLOCK_LIMIT}; write it as JSON lines")
        if len(frame.place) == 1:
            self._members[name] = value
        elif isinstance(step := frame.place[1], str):
            self._column(name, dict)[step] = value
        else:
            self._column(name, list).append(value)

    def _column(self, name: str, kind: type) -> Any:
        if not isinstance(self._members.get(name), kind):
            self._members[name] = kind()
        return self._members[name]

    def release(self) -> Iterator[Piece]:
        members, self._members, self._is_possible = self._members, {}, False
        if not members or self._rows:
            return
        if (rows := rows_of(members)) is not None:
            yield from (ready(_row(position, row), len(str(row))) for position, row in enumerate(rows, 1))
            return
        for name, value in members.items():
            parts = enumerate(value) if isinstance(value, list) and len(value) > SAMPLE_SIZE else None
            for place, part in [((name, index), item) for index, item in parts] if parts else [((name,), value)]:
                yield ready(Record(1, part, place), len(str(part)))
