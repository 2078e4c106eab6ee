"""Cuts a stream of JSON into values without parsing them, so that one bad value spoils no other."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bnner.errors import InputError
from bnner.reading.limits import MAX_NESTING, MAX_RECORD_BYTES, MAX_REJECTED_CONTENT
from bnner.reading.trees import Place

TRUNCATED = "the JSON ends in the middle of a record: the file is truncated"

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_TO_BRACKET = re.compile(rb'(?:[^"\[\]{}]++|%s)*+' % _STRING, re.DOTALL)
_TO_BRACKET_OR_COMMA = re.compile(rb'(?:[^"\[\]{},]++|%s)*+' % _STRING, re.DOTALL)
_STRING_BODY = re.compile(rb'(?:[^"\\]++|\\.)*+', re.DOTALL)
_KEY = re.compile(rb"(%s)\s*+:" % _STRING, re.DOTALL)
_SPACE = re.compile(rb"(?:\s++|\xef\xbb\xbf)*+")
_LONGEST_KEY = 2**16
# Finding that a value is too large takes a pass over its start, at each level.
_MOST_OPENED = MAX_NESTING // 10


@dataclass(slots=True)
class Frame:
    position: int
    place: Place
    """Empty unless the value at that position is too large, and this is a part of it."""
    data: bytes
    too_large: bool = False
    is_whole_file: bool = False


class Framer:
    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces, self._data, self._at = iter(pieces), b"", 0

    def frames(self) -> Iterator[Frame]:
        """The elements of top-level arrays, and top-level objects."""
        position = 0
        while start := self._next_byte():
            if start == b"[":
                for _ in self._members():
                    position += 1
                    yield from self._value(position, ())
            elif start == b"{":
                position += 1
                for frame in self._value(position, (), alone=True):
                    frame.is_whole_file = position == 1 and not frame.place and not self._next_byte()
                    yield frame
            elif start == b"," and position:
                self._at += 1
            else:
                raise InputError(f"unexpected text after JSON record {position}")

    def _value(self, position: int, place: Place, *, alone: bool = False) -> Iterator[Frame]:
        start, size = self._next_byte(), self._size(alone)
        if size is not None:
            data, self._at = self._data[self._at : self._at + size], self._at + size
            yield Frame(position, place, data)
        elif start in b"[{" and len(place) < _MOST_OPENED:
            for index in self._members():
                yield from self._value(position, (*place, index if start == b"[" else self._key(position)))
        else:
            yield Frame(position, place, self._data[self._at : self._at + MAX_REJECTED_CONTENT], too_large=True)
            self._skip_value()

    def _members(self) -> Iterator[int]:
        """Steps through the container that starts here. The caller takes each member."""
        self._at += 1
        index = 0
        while (start := self._next_byte()) not in (b"]", b"}"):
            if not start:
                raise InputError(TRUNCATED)
            if start == b",":
                self._at += 1
            else:
                yield index
                index += 1
        self._at += 1

    def _key(self, position: int) -> str:
        while not (key := _KEY.match(self._data, self._at)):
            if len(self._data) - self._at > _LONGEST_KEY or not self._read_more():
                raise InputError(f"JSON record {position} is damaged or truncated: expected the name of a field")
        self._at = key.end()
        try:
            return str(json.loads(key[1], strict=False)).encode(errors="replace").decode()
        except ValueError as error:
            raise InputError(f"JSON record {position} is damaged: {error}") from error

    def _size(self, alone: bool) -> int | None:
        """Up to the comma or bracket that ends the value; or, if it stands alone, to its own last bracket."""
        size = depth = 0
        while size <= MAX_RECORD_BYTES:
            end = self._end_of(_TO_BRACKET if depth else _TO_BRACKET_OR_COMMA, self._at + size)
            size, mark = end - self._at, self._data[end : end + 1]
            if mark in (b"", b'"'):
                if len(self._data) - self._at > MAX_RECORD_BYTES + 1:
                    return None
                if not self._read_more():
                    raise InputError(TRUNCATED)
            elif not depth and mark in b",]}":
                return size if size <= MAX_RECORD_BYTES else None
            else:
                size, depth = size + 1, depth + (1 if mark in b"[{" else -1)
                if alone and not depth:
                    return size if size <= MAX_RECORD_BYTES else None
        return None

    def _skip_value(self) -> None:
        depth, in_string = 0, False
        while True:
            pattern = _STRING_BODY if in_string else _TO_BRACKET if depth else _TO_BRACKET_OR_COMMA
            self._at = self._end_of(pattern, self._at)
            mark = self._data[self._at : self._at + 1]
            if not mark or (in_string and mark != b'"'):
                if not self._read_more():
                    raise InputError(TRUNCATED)
                continue
            if mark == b'"':
                in_string = not in_string
            elif not depth and mark in b",]}":
                return
            else:
                depth += 1 if mark in b"[{" else -1
            self._at += 1

    def _next_byte(self) -> bytes:
        """After any white space. Empty at the end."""
        while True:
            self._at = self._end_of(_SPACE, self._at)
            if self._at < len(self._data) or not self._read_more():
                return self._data[self._at : self._at + 1]

    def _end_of(self, pattern: re.Pattern[bytes], start: int) -> int:
        match = pattern.match(self._data, start)
        assert match
        return match.end()

    def _read_more(self) -> bool:
        """Doubles what is held, so that a long string is not searched again for every piece."""
        held = [self._data[self._at :]]
        wanted = len(held[0])
        for piece in filter(None, self._pieces):
            held.append(piece)
            if (wanted := wanted - len(piece)) <= 0:
                break
        self._data, self._at = b"".join(held), 0
        return len(held) > 1
