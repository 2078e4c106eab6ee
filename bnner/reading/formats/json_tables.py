"""Tables that are not stored as a list of objects: by column, or as a header and rows, as pandas writes them."""

import re
from collections.abc import Iterator
from typing import Any

from bnner.reading.field_names import is_familiar

_SERIAL_KEY = re.compile(r"[\d\W_]+T?[\d\W_]*Z?|https?://.*")


def with_rows(value: Any) -> Any:
    """Each table in the value becomes a list of objects."""
    if not isinstance(value, dict):
        return value
    rows = rows_of(value)
    return {key: with_rows(each) for key, each in value.items()} if rows is None else list(rows)


def rows_of(table: dict[str, Any]) -> Iterator[Any] | None:
    """None if this is no such table."""
    columns = list(table.values())
    if names := header_of(table):
        if all(isinstance(row, list) for row in table.get("data") or [None]):
            return (dict(zip(names, row, strict=False)) for row in table["data"])
    elif table.keys() <= {"name", "index", "data"} and "index" in table and _is_list_of(table.get("data"), str):
        return (text for text in table["data"])
    elif len(table) > 1 and _are_serial(table) and _is_list_of(columns, str):
        return iter(columns)
    elif len(table) > 1 and all(map(_is_listed_column, columns)) and len(set(map(len, columns))) == 1:
        return (dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True))
    elif table and all(isinstance(each, dict) for each in columns) and _is_by_column(table):
        keys = dict.fromkeys(key for column in columns for key in column)
        return ({"index": key} | {name: column.get(key) for name, column in table.items()} for key in keys)
    return None


def header_of(table: dict[str, Any]) -> list[str] | None:
    names = table.get("columns")
    return list(map(str, names)) if isinstance(names, list) and _is_list_of(names, str | int) else None


def _is_list_of(value: Any, kind: Any) -> bool:
    return isinstance(value, list) and any(value) and all(each is None or isinstance(each, kind) for each in value)


def _is_listed_column(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 1 and not any(isinstance(cell, dict) for cell in value)


def _are_serial(keys: dict[str, Any]) -> bool:
    return all(map(_SERIAL_KEY.fullmatch, keys))


def _is_by_column(table: dict[str, dict[str, Any]]) -> bool:
    """And not by row, which is the same the other way round."""
    first, *others = table.values()
    if not first or any(map(is_familiar, first)):
        return False
    if _are_serial(table) != _are_serial(first):
        return _are_serial(first)
    if not others or len(first) < 2 or any(other.keys() != first.keys() for other in others):
        return False
    # The longest strings are in one column.
    sizes = [[len(str(column[key])) for key in first] for column in table.values()]
    return any(map(is_familiar, table)) or max(map(sum, sizes)) * len(table) > len(first) * max(
        map(sum, zip(*sizes, strict=True))
    )
