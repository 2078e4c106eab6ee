"""Parses one JSON value, as leniently as scrapers need and without changing a number."""

import json
import re
from typing import Any

import orjson

from bnner.reading.limits import MAX_NESTING, TOO_DEEP
from bnner.reading.records import Record, Rejection, reject, reject_encoding
from bnner.reading.trees import Place, as_fields

_PLAIN = frozenset({str, int, bool, type(None)})
# orjson makes a float of any larger integer.
_LARGEST_INTEGER = 2.0**63
_SURROGATE = re.compile("[\ud800-\udfff]")


class _TooDeep(Exception):
    pass


def parse_record(position: int, data: bytes, place: Place = ()) -> Record | Rejection:
    try:
        value = _parsed(data, len(place))
    except UnicodeDecodeError as error:
        return reject_encoding(position, error, data)
    except (RecursionError, _TooDeep):
        return reject(position, "too-deep", TOO_DEEP, data)
    except ValueError as error:
        return reject(position, "bad-json", f"not valid JSON: {error}", data)
    if type(value) is dict or place:
        return Record(position, value, place)
    if isinstance(value, str | list):
        return Record(position, as_fields(value) or value)
    return reject(position, "bad-json", "expected a JSON object", data)


def _parsed(data: bytes, depth: int) -> Any:
    try:
        value = orjson.loads(data)
        if (type(value) is dict and _PLAIN.issuperset(map(type, value.values()))) or _is_exact(value, depth):
            return value
    except orjson.JSONDecodeError:
        pass
    # The standard parser also takes NaN, lone surrogates and raw control characters.
    value = json.loads(data.decode().lstrip("\ufeff \n"), strict=False, parse_int=_integer)
    _is_exact(value, depth)
    return _encodable(value)


def _is_exact(value: Any, depth: int) -> bool:
    """Also checks the nesting."""
    level, is_exact = [value], True
    for _ in range(depth, MAX_NESTING + 1):
        below: list[Any] = []
        has_containers = False
        for each in level:
            if type(each) is float:
                is_exact = is_exact and abs(each) < _LARGEST_INTEGER
            elif type(each) not in _PLAIN:
                below += each.values() if type(each) is dict else each
                has_containers = True
        if not has_containers:
            return is_exact
        level = below
    raise _TooDeep


def _integer(digits: str) -> int | str:
    """Python refuses to convert a very long one."""
    return int(digits) if len(digits) < 600 else digits


def _encodable(value: Any) -> Any:
    """UTF-8 cannot hold a lone surrogate. U+FFFD takes its place, so offsets stay right."""
    if isinstance(value, dict):
        return {_encodable(key): _encodable(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_encodable, value))
    return _SURROGATE.sub("\ufffd", value) if isinstance(value, str) else value
