"""Finds the header among the first rows of a table or a sheet, or that there is none."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from bnner.reading.field_names import is_familiar, numbered_columns

SAMPLE_ROWS = 50
_MOST_TITLES = 10
_MOST_WORDS_IN_A_NAME = 4
_VALUE = re.compile(r"[\d\s.,:/+-]+T?[\d\s.:+-]*Z?|https?://\S+")
_SENTENCE_END = re.compile(r"[।৷!|]")

Rows = Sequence[tuple[int, list[str]]]
"""Each with its line."""


@dataclass(frozen=True, slots=True)
class Header:
    names: list[str]
    line: int
    """0 if the table has none."""
    width: int
    """The cells in a row, with any padding."""
    is_named: bool = False
    """Whether it holds a name that the caller knows."""
    warning: str | None = None


@dataclass(frozen=True, slots=True)
class HeaderRule:
    is_known: Callable[[str], bool]
    weigh: Callable[[str], int]
    no_header: bool = False

    def apply(self, rows: Rows) -> Header:
        header = first_header(rows, self.is_known)
        cells = next(cells for line, cells in rows if line == header.line)
        below = [cells for line, cells in rows if line > header.line]
        text = max(cells, key=self.weigh)
        if not self.no_header:
            if header.is_named or not self.weigh(text) or any(map(is_familiar, cells)):
                return header
            if not _is_data(cells, below, text):
                is_plain = any(cell.isascii() and cell for cell in cells)
                warning = None if is_plain else "the first row was taken for a header (see --no-header)"
                return Header(header.names, header.line, header.width, warning=warning)
        return Header(numbered_columns(header.width), 0, header.width)


def first_header(rows: Rows, is_known: Callable[[str], bool]) -> Header:
    """A row with a known name, if only titles are above it; else the first that is mostly filled."""
    width, _ = usual_width(rows)
    filled = [sum(map(bool, cells)) for _, cells in rows]
    line, names = next((row for row, count in zip(rows, filled, strict=True) if 2 * count > width), rows[0])
    for at, (own_line, cells) in enumerate(rows[:_MOST_TITLES]):
        is_below_titles = width == 1 or max(filled[:at], default=0) < max(filled[at], 2)
        if 2 * len(cells) > width and is_below_titles and any(map(is_known, cells)):
            line, names = own_line, cells
            break
    return Header(distinct(names), line, max(width, len(names)), any(map(is_known, names)))


def usual_width(rows: Rows) -> tuple[int, int]:
    """And how many rows have it."""
    return max(Counter(len(cells) for _, cells in rows).items(), key=lambda item: item[::-1])


def distinct(names: list[str]) -> list[str]:
    """Excel pads a header with empty cells, and names may repeat."""
    while len(names) > 1 and not names[-1]:
        names = names[:-1]
    return [name if name not in names[:at] else f"{name} ({at + 1})" for at, name in enumerate(names)]


def _is_data(cells: list[str], below: list[list[str]], text: str) -> bool:
    """Of a first row that has some text and no known name."""
    columns = [[row[at] for row in below if at < len(row)] for at in range(len(cells))]
    for cell, column in zip(cells, columns, strict=True):
        if cell and (_VALUE.fullmatch(cell) or (cell in column and cells not in below)):
            return True
    if _SENTENCE_END.search(text) or len(text.split()) > _MOST_WORDS_IN_A_NAME:
        return True
    usual = median(map(len, columns[cells.index(text)] or [text]))
    return len(text.split()) > 2 and 3 * len(text) > usual
