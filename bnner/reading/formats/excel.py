"""Excel workbooks. Each sheet is a table of its own. Needs the `excel` extra."""

import contextlib
import datetime
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO, Any

from bnner.errors import BnnerError, InputError
from bnner.extras import require_extra
from bnner.reading.field_names import numbered_columns
from bnner.reading.formats.headers import SAMPLE_ROWS, HeaderRule
from bnner.reading.limits import MAX_BLOCK_BYTES, OVER_BLOCK_LIMIT
from bnner.reading.records import Piece, Record, ready

Sheet = tuple[str, Iterable[Sequence[Any]]]


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    require_extra("excel", "reading a workbook", InputError)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except BnnerError:
        raise
    except Exception as error:
        raise InputError(f"the file is damaged, has a password, or is no workbook: {error}") from error


def xlsx_sheets(stream: IO[bytes]) -> list[Sheet]:
    with _reading():
        import openpyxl

        for part in zipfile.ZipFile(stream).infolist():
            if part.file_size > MAX_BLOCK_BYTES and part.filename.endswith(".xml"):
                raise InputError(f"the workbook's {part.filename} is {OVER_BLOCK_LIMIT}; save it as CSV UTF-8")
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        return [(sheet.title, _xlsx_rows(sheet)) for sheet in book.worksheets]


def _xlsx_rows(sheet: Any) -> Iterator[list[Any]]:
    from openpyxl.utils.escape import unescape

    sheet.reset_dimensions()  # Some writers state a size that leaves rows out.
    rows = sheet.iter_rows(values_only=True)
    while True:
        with _reading():
            batch = list(islice(rows, SAMPLE_ROWS))
        if not batch:
            return
        yield from ([unescape(cell) if isinstance(cell, str) else cell for cell in row] for row in batch)


def xls_sheets(data: bytes) -> list[Sheet]:
    with _reading():
        import xlrd

        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        with contextlib.suppress(ValueError, OverflowError):
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return cell.value

    return [(sheet.name, (list(map(value, row)) for row in sheet.get_rows())) for sheet in book.sheets()]


def _shown(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return "" if cell is None else str(cell).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def read_sheet(cells: Iterable[Sequence[Any]], rule: HeaderRule, warn: Callable[[str], None]) -> Iterator[Piece]:
    shown = (list(map(_shown, row)) for row in cells)
    rows = ((line, row) for line, row in enumerate(shown, 1) if "".join(row).strip())
    if not (first := list(islice(rows, SAMPLE_ROWS))):
        return
    # A table need not start in the first column, and its rows end at their last filled cell.
    filled = [at for _, row in first for at, cell in enumerate(row) if cell.strip()]
    left, right = min(filled), max(filled) + 1
    header = rule.apply([(line, [cell.strip() for cell in _padded(row, right)[left:right]]) for line, row in first])
    if header.warning:
        warn(header.warning)
    names = numbered_columns(right)
    names[left : left + len(header.names)] = header.names
    for position, (_, row) in enumerate((each for each in chain(first, rows) if each[0] > header.line), 1):
        yield ready(Record(position, dict(zip(names, _padded(row, right), strict=False))), 3 * sum(map(len, row)))


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))
