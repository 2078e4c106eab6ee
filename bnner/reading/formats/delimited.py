"""CSV and TSV, as programs and spreadsheets write them."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

from bnner.errors import InputError
from bnner.reading.formats.headers import SAMPLE_ROWS, Header, HeaderRule, Rows, distinct, first_header, usual_width
from bnner.reading.formats.rows import Row, cells_of, rows_of
from bnner.reading.records import Piece, Record, Rejection, oversized, reject, reject_encoding
from bnner.reading.streams import peek


def find_delimiter(head: bytes, usual: str, is_known: Callable[[str], bool]) -> tuple[str, Rows]:
    """The one under which the first rows make most sense, and those rows."""

    def sense(candidate: tuple[str, Rows]) -> tuple[bool, bool, int]:
        header = first_header(candidate[1], is_known)
        return header.is_named, len(header.names) > 1, usual_width(candidate[1])[1]

    samples = [(delimiter, _sample(head, delimiter)) for delimiter in dict.fromkeys([usual, *",;\t|"])]
    return max((each for each in samples if each[1]), key=sense, default=(usual, []))


def _sample(head: bytes, delimiter: str) -> Rows:
    rows = []
    with contextlib.suppress(InputError, ValueError):  # The sample ends in mid-row, or this is the wrong delimiter.
        for row in islice(rows_of([head], delimiter), SAMPLE_ROWS):
            if not _names_delimiter(row):
                rows.append((row.line, _names(row, delimiter)))
    return rows


def _names_delimiter(row: Row) -> bool:
    return row.line == 1 and row.data.lower().startswith(b"sep=")


def _names(row: Row, delimiter: str) -> list[str]:
    text = row.data.decode(errors="replace").lstrip("\ufeff")
    return [cell.strip() for cell in cells_of(text, delimiter, row.backslashed)]


def read_delimited(
    pieces: Iterable[bytes], usual_delimiter: str, rule: HeaderRule, warn: Callable[[str], None]
) -> Iterator[Piece]:
    head, pieces = peek(pieces)
    delimiter, sample = find_delimiter(head, usual_delimiter, rule.is_known)
    if not sample:
        if head.strip(b' \t\r\n",;'):
            raise InputError("found no header row")
        return
    header = rule.apply(sample)
    if header.warning:
        warn(header.warning)
    if not header.line and usual_width(sample)[1] < 0.8 * len(sample):
        raise InputError("there is no header, and the rows differ in width; if each is a text, use --input-format text")
    names, position = header.names, 0
    longest_header = len(delimiter.join(names).encode()) + 4 * header.width + 3
    rows = rows_of(pieces, delimiter, header.width)
    for position, row in enumerate((row for row in rows if row.line > header.line and not _names_delimiter(row)), 1):
        if header.line and len(row.data) <= longest_header and (again := _as_header(row, delimiter, header)):
            names = again  # Files were joined, perhaps with their columns in another order.
            continue
        if row.unterminated and row.data.count(delimiter.encode()) + 1 < len(names):
            raise InputError(f"the last row, at line {row.line}, ends early: the file may be truncated")
        parse = partial(_parse, position, row, delimiter, names, header.width)
        yield oversized(position, row.data) if row.too_large else Piece(len(row.data), parse)
    if not position and not header.is_named:
        raise InputError("the only row is not a header that names a text field")


def _as_header(row: Row, delimiter: str, header: Header) -> list[str] | None:
    try:
        names = distinct(_names(row, delimiter))
    except ValueError:
        return None
    return names if sorted(names) == sorted(header.names) else None


def _parse(position: int, row: Row, delimiter: str, names: list[str], width: int) -> list[Record | Rejection]:
    try:
        cells = cells_of(row.data.decode(), delimiter, row.backslashed)
    except UnicodeDecodeError as error:
        return [reject_encoding(position, error, row.data)]
    except ValueError as error:
        return [reject(position, "bad-row", f"line {row.line}: {error}", row.data)]
    if len(cells) > len(names) and (len(cells) > width or any(cell.strip() for cell in cells[len(names) :])):
        detail = f"line {row.line}: {len(cells)} cells under a header of {len(names)}"
        return [reject(position, "bad-row", detail, row.data)]
    return [Record(position, dict(zip(names, cells, strict=False)))]
