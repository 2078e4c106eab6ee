"""Finds records and values inside nested ones. A path names the keys on the way, and passes through lists."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from bnner.reading.field_names import fold, numbered_columns

Path = tuple[str, ...]
Place = tuple[str | int, ...]
"""The keys and list indexes that lead to one value."""

ANY_KEY = "*"
"""Stands for every key whose value is a list or an object."""
MISSING = object()


def is_absent(value: Any) -> bool:
    return value is None or value is MISSING or (isinstance(value, float) and math.isnan(value))


def fits(key: str, step: str) -> bool:
    return step in (ANY_KEY, key) or fold(key) == fold(step) != ""


def lookup(value: Any, name: str) -> Any:
    """By the exact name, then the folded one, then as a dotted path. A list of objects gives a list."""
    if isinstance(value, list):
        found = [each for each in (lookup(item, name) for item in value) if each is not MISSING]
        return found or MISSING
    if not isinstance(value, Mapping):
        return MISSING
    if name in value:
        return value[name]
    wanted = fold(name)
    for key in value:
        if fold(key) == wanted:
            return value[key]
    for at in (at for at, character in enumerate(name) if character == "."):
        if (inner := lookup(lookup(value, name[:at]), name[at + 1 :])) is not MISSING:
            return inner
    return MISSING


def as_fields(item: Any) -> Mapping[str, Any] | None:
    """A string is a text, and a list of plain values is a row with no header."""
    if isinstance(item, str | bytes):
        return {"text": item}
    if isinstance(item, list) and item and not any(isinstance(cell, Mapping) for cell in item):
        return dict(zip(numbered_columns(len(item)), item, strict=True))
    return item if isinstance(item, Mapping) else None


def rest_of_path(path: Path, place: Place) -> Path | None:
    """What is left of the path below that place; None if the place is off it."""
    keys = [step for step in place if isinstance(step, str)]
    if len(keys) > len(path) or not all(map(fits, keys, path)):
        return None
    return path[len(keys) :]


def items_at(value: Any, path: Path, place: Place) -> Iterator[tuple[Place, Any]]:
    """What lies at the end of the path, each with its place."""
    is_row = not path and place and isinstance(place[-1], int) and as_fields(value) is not None
    if isinstance(value, list) and not is_row:
        for index, item in enumerate(value):
            yield from items_at(item, path, (*place, index))
    elif not path:
        yield place, value
    elif isinstance(value, Mapping):
        for key in value:
            if fits(key, path[0]) and (path[0] != ANY_KEY or isinstance(value[key], Mapping | list)):
                yield from items_at(value[key], path[1:], (*place, key))
