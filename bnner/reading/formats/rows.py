"""The rows and cells of CSV and TSV. A cell is exactly what its writer put there, line ends and spaces too."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from bnner.errors import InputError
from bnner.reading.limits import MAX_RECORD_BYTES

_DOUBLED, _BACKSLASHED = '(?:[^"]++|"")*+', r'(?:[^"\\]++|\\[\s\S]|"")*+'
_ESCAPE = re.compile(r'\\(["\\])|"(")')


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    data: bytes
    too_large: bool = False
    unterminated: bool = False
    backslashed: bool = False
    """A quote inside a cell is `\\"`, as Spark writes it."""


class _Dialect:
    def __init__(self, delimiter: str, backslashed: bool) -> None:
        mark, body = re.escape(delimiter), _BACKSLASHED if backslashed else _DOUBLED
        plain = f'(?! *")[^{mark}]*+'
        loose, strict = f'(?: *"{body}"[^{mark}]*+|{plain})', f'(?: *"{body}"|{plain})'
        self.is_closed = re.compile(f"(?:{loose}{mark})*+{loose}".encode()).fullmatch
        # The last cell may go on in the next line.
        self.is_well_formed = re.compile(rf'(?:{strict}{mark})*+(?:{strict}| *"{body})[\r\n]*'.encode()).fullmatch
        self.cell = re.compile(rf'(?: *"({body})"|({plain}))(?:({mark})|\Z)').match


_dialect = cache(_Dialect)


def _lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """With their ends. Of one that is too long, only the start."""
    held: list[bytes] = []
    size = 0
    for piece in filter(None, pieces):
        if held and held[-1].endswith(b"\r") and not piece.startswith(b"\n"):
            yield b"".join(held)
            held, size = [], 0
        lines = piece.splitlines(keepends=True)
        rest = b"" if piece.endswith(b"\n") else lines.pop()
        if lines:
            yield b"".join([*held, lines[0]])
            yield from lines[1:]
            held, size = [], 0
        if rest and (size <= MAX_RECORD_BYTES or rest.endswith(b"\r")):
            held.append(rest)
            size += len(rest)
    if held:
        yield b"".join(held)


def rows_of(pieces: Iterable[bytes], delimiter: str, width: int = 0) -> Iterator[Row]:
    """Rows that are not empty. Only quotes are looked at, so the size of a row is bounded before it is parsed."""
    mark, doubled, backslashed = delimiter.encode(), _dialect(delimiter, False), _dialect(delimiter, True)
    dialect = doubled
    held: list[bytes] = []
    first_line = size = 0

    def stands_alone(line: bytes) -> bool:
        """In TSV that is never quoted, a text may begin with a quotation mark that its row does not close."""
        return delimiter == "\t" and line.count(mark) + 1 == width > 1

    for number, line in enumerate(_lines(pieces), 1):
        if len(held) == 1 and stands_alone(held[0]) and stands_alone(line):
            yield Row(first_line, held.pop().rstrip(b"\r\n"))
        if not held:
            first_line, size = number, 0
        is_open = bool(held)
        if len(line) > MAX_RECORD_BYTES:
            is_open = False
        elif b'"' in line:
            text = b'"' + line if held else line
            if b'\\"' in line and not doubled.is_well_formed(text) and backslashed.is_well_formed(text):
                dialect = backslashed
            is_open = not dialect.is_closed(text)
        if size <= MAX_RECORD_BYTES:
            held.append(line)
        size += len(line)
        if not is_open:
            data, held = b"".join(held).rstrip(b"\r\n"), []
            if data.strip(b' \t"' + mark):
                is_cut = not line.endswith((b"\n", b"\r"))
                yield Row(first_line, data, len(data) > MAX_RECORD_BYTES, is_cut, dialect is backslashed)
    if len(held) == 1 and stands_alone(held[0]):
        yield Row(first_line, held[0].rstrip(b"\r\n"))
    elif held:
        raise InputError(f"the quote in the row at line {first_line} is never closed: the file may be truncated")


def cells_of(text: str, delimiter: str, backslashed: bool = False) -> list[str]:
    """Raises ValueError if a quote is out of place."""
    if '"' not in text:
        return text.split(delimiter)
    cells, at, match_cell = [], 0, _dialect(delimiter, backslashed).cell
    while cell := match_cell(text, at):
        quoted, plain, goes_on = cell.groups()
        if quoted is None:
            cells.append(plain)
        else:
            cells.append(_ESCAPE.sub(r"\1\2", quoted) if backslashed else quoted.replace('""', '"'))
        if not goes_on:
            return cells
        at = cell.end()
    if delimiter == "\t" and "\n" not in text:  # Many writers of TSV never quote.
        return text.split("\t")
    raise ValueError(f"cell {len(cells) + 1} goes on after its closing quote")
