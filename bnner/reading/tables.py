"""Small tables that people read and edit: resources, gazetteers and dictionaries."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from bnner.errors import InputError
from bnner.reading.field_names import fold
from bnner.reading.formats.delimited import find_delimiter
from bnner.reading.formats.headers import first_header
from bnner.reading.formats.rows import cells_of, rows_of
from bnner.reading.streams import PIECE_BYTES, text_lines

# A spreadsheet would run such a cell as a formula; a leading apostrophe keeps it text.
_FORMULA = re.compile(r"'*[=+\-@]")


def table_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Tab-separated, with a header."""
    return "".join(f"{table_line(row)}\n" for row in (columns, *rows)).encode("utf-8", "replace")


def table_line(row: Sequence[object]) -> str:
    return "\t".join(map(_written, row))


def _written(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    if _FORMULA.match(value):
        value = f"'{value}"
    return '"' + value.replace('"', '""') + '"' if '"' in value or "\t" in value or "\n" in value else value


def _read(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def read_rows(stream: IO[bytes], columns: Sequence[str]) -> tuple[list[str] | None, list[tuple[int, list[str]]]]:
    """The header's folded names, if it has one of `columns`, and the rows below it with their line numbers."""
    data = "\n".join(line for _, line in text_lines(stream)).encode()

    def is_known(name: str) -> bool:
        return fold(name) in columns

    delimiter, sample = find_delimiter(data[:PIECE_BYTES], "\t", is_known)
    if not sample:
        return None, []
    header, rows = first_header(sample, is_known), []
    for row in rows_of([data], delimiter, header.width):
        if not header.is_named or row.line > header.line:
            try:
                cells = cells_of(row.data.decode(), delimiter, row.backslashed)
            except ValueError as error:
                raise InputError(f"line {row.line}: {error}") from error
            rows.append((row.line, [_read(cell) for cell in cells]))
    return [fold(name) for name in header.names] if header.is_named else None, rows


def read_table(stream: IO[bytes], columns: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """The named columns of each row, with its line number. Other columns are ignored."""
    header, rows = read_rows(stream, columns)
    if header is None or not set(columns) <= set(header):
        raise InputError(f"expected a header with the columns {', '.join(columns)}")
    places = [header.index(column) for column in columns]
    for line, cells in rows:
        picked = [cells[place] if place < len(cells) else "" for place in places]
        if not all(picked):
            raise InputError(f"line {line}: the {columns[picked.index('')]} is missing")
        yield line, picked
