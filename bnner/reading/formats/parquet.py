"""Parquet files."""

import contextlib
from collections.abc import Iterator, Mapping
from functools import partial
from typing import IO, Any

import pyarrow
import pyarrow.parquet

from bnner.errors import InputError
from bnner.reading.limits import MAX_RECORD_BYTES, TOO_LARGE
from bnner.reading.records import Piece, Record

# Few enough that a batch of the largest records still fits in memory.
_BATCH_ROWS = 32
_UNCONVERTIBLE = (pyarrow.ArrowException, ArithmeticError, LookupError, ValueError)


def read_parquet(stream: IO[bytes]) -> Iterator[Piece]:
    try:
        file = pyarrow.parquet.ParquetFile(stream, buffer_size=2**20, page_checksum_verification=True)
        for index in range(file.num_row_groups):
            group = file.metadata.row_group(index)
            if group.total_byte_size > MAX_RECORD_BYTES * 4 * max(group.num_rows, 1):
                raise InputError(f"row group {index + 1}: {TOO_LARGE}")
        position = 1
        for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
            yield Piece(batch.nbytes, partial(_parse, position, batch))
            position += batch.num_rows
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is truncated or damaged: {error}") from error


def _parse(first: int, batch: Any) -> Iterator[Record]:
    columns = _Columns(batch)
    return (Record(first + offset, _Row(columns, offset)) for offset in range(batch.num_rows))


class _Columns(dict[str, list[Any]]):
    """Each is converted when it is first used, so that embeddings and images cost nothing."""

    def __init__(self, batch: Any) -> None:
        self.arrays = dict(zip(batch.schema.names, batch.columns, strict=True))

    def __missing__(self, name: str) -> list[Any]:
        try:
            self[name] = self.arrays[name].to_pylist()
        except _UNCONVERTIBLE:
            self[name] = list(map(_value, self.arrays[name]))
        return self[name]


class _Row(Mapping[str, Any]):
    def __init__(self, columns: _Columns, offset: int) -> None:
        self._columns, self._offset = columns, offset

    def __getitem__(self, name: str) -> Any:
        return self._columns[name][self._offset]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns.arrays)

    def __len__(self) -> int:
        return len(self._columns.arrays)


def _value(cell: Any) -> Any:
    """One that Python cannot hold, such as a nanosecond or the year 10000, is given as Arrow prints it."""
    with contextlib.suppress(*_UNCONVERTIBLE):
        return cell.as_py()
    if isinstance(cell, pyarrow.StructScalar):
        return {name: _value(cell[name]) for name in cell}
    if isinstance(cell, pyarrow.ListScalar):
        return list(map(_value, cell.values))
    if isinstance(cell, pyarrow.BinaryScalar):  # A string that is not UTF-8.
        return cell.as_buffer().to_pybytes()
    with contextlib.suppress(*_UNCONVERTIBLE):
        return cell.cast(pyarrow.string()).as_py()
    return getattr(cell, "value", None)
