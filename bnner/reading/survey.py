"""Measures where the Bengali is in a file's first records."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from bnner.reading.field_names import ID_NAMES, PARAGRAPH_NAMES, fold, is_familiar
from bnner.reading.records import Record
from bnner.reading.trees import ANY_KEY, Path, as_fields, fits

SAMPLE_SIZE = 100
_MOST_FIELDS = 2000
_DATA_KEY = re.compile(r"train|test|dev|valid(ation)?|.*(\d|[^\0-\x7f]).*", re.DOTALL)

Weigh = Callable[[str], int]
"""How much of the language a text has."""


@dataclass(slots=True)
class Column:
    """The strings at one path."""

    path: Path
    depth: int
    """How many of the path's keys lead to the records. The rest name a field of theirs."""
    weight: float = 0
    samples: set[str] = field(default_factory=set)

    @property
    def records(self) -> Path:
        return self.path[: self.depth]

    @property
    def field(self) -> Path:
        return self.path[self.depth :]

    @property
    def name(self) -> str:
        return ".".join(self.path)


def survey(sample: Sequence[Record], weigh: Weigh) -> list[Column]:
    walker = _Walker(weigh)
    for value in _reassembled(sample):
        if isinstance(value, list):
            walker.add_records(value, (), 1)
        else:
            walker.add_fields(value, (), 0, 1)
    return list(walker.columns.values())


def _reassembled(sample: Sequence[Record]) -> list[Any]:
    """The parts of a value that was too large to be read whole are put back together."""
    roots: dict[object, dict[Any, Any]] = {}
    for number, record in enumerate(sample):
        node = roots.setdefault(("parts", record.position) if record.place else number, _Joint())
        *way, last = (0, *record.place)
        for step in way:
            if not isinstance(node.get(step), _Joint):
                node[step] = _Joint()
            node = node[step]
        node[last] = record.value
    return [_joined(root[0]) for root in roots.values()]


class _Joint(dict[Any, Any]):
    """An object or a list, by its keys or indexes."""


def _joined(node: Any) -> Any:
    if not isinstance(node, _Joint):
        return node
    parts = {step: _joined(part) for step, part in node.items()}
    return parts if all(isinstance(step, str) for step in parts) else list(parts.values())


class _Walker:
    def __init__(self, weigh: Weigh) -> None:
        self._weigh = weigh
        self.columns: dict[Path, Column] = {}

    def add_records(self, items: Sequence[Any], path: Path, scale: float) -> None:
        scale *= max(1, len(items) / SAMPLE_SIZE)
        for item in items[:SAMPLE_SIZE]:
            if (fields := as_fields(item)) is not None:
                self.add_fields(fields, path, len(path), scale)
            elif isinstance(item, list):
                self.add_records(item, path, scale)

    def add_fields(self, fields: Mapping[str, Any], path: Path, depth: int, scale: float) -> None:
        collected = _collected_keys(fields)
        self.add_records(
            [item for key in collected for item in (fields[key] if isinstance(fields[key], list) else [fields[key]])],
            (*path, ANY_KEY),
            scale,
        )
        for key in islice((key for key in fields if key not in collected), _MOST_FIELDS):
            self._add_value(fields[key], (*path, key), depth, scale)

    def _add_value(self, value: Any, path: Path, depth: int, scale: float) -> None:
        if isinstance(value, Mapping):
            self.add_fields(value, path, depth, scale)
        elif not isinstance(value, list):
            self._add_text(value, path, depth, scale)
        elif _holds_records(value, path[-1]):
            self.add_records(value, path, scale)
        else:
            for part in value[:SAMPLE_SIZE] or [None]:
                self._add_value(part, path, depth, scale * max(1, len(value) / SAMPLE_SIZE))

    def _add_text(self, value: Any, path: Path, depth: int, scale: float) -> None:
        column = self.columns.get(path) or self._column_for(path, depth)
        column.depth = max(column.depth, depth)
        text = value.decode(errors="replace") if isinstance(value, bytes) else value
        # A value that every record repeats, such as the paper's name, counts once.
        if isinstance(text, str) and text.strip() and text not in column.samples:
            column.samples.add(text)
            column.weight += scale * self._weigh(text)

    def _column_for(self, path: Path, depth: int) -> Column:
        for other in self.columns.values() if depth else ():
            if ANY_KEY in other.path and len(other.path) == len(path) and all(map(fits, path, other.path)):
                return other
        return self.columns.setdefault(path, Column(path, depth))


def _holds_records(items: list[Any], key: str) -> bool:
    """Otherwise its items are the paragraphs of one text."""
    containers = [item for item in items[:SAMPLE_SIZE] if isinstance(item, Mapping | list)]
    names = {fold(name) for item in containers if isinstance(item, Mapping) for name in item}
    return bool(containers) and (fold(key) not in PARAGRAPH_NAMES or not names.isdisjoint((*ID_NAMES, "title")))


def _collected_keys(fields: Mapping[str, Any]) -> dict[str, None]:
    """The keys that are data and not names, such as ids, dates or sections, and whose values are all alike."""
    keys = [key for key in fields if isinstance(fields[key], Mapping | list)]
    if len(keys) < 2 or any(map(is_familiar, keys)):
        return {}
    is_lists = all(isinstance(fields[key], list) for key in keys)
    firsts = [item for key in keys[:SAMPLE_SIZE] for item in (fields[key][:1] if is_lists else [fields[key]])]
    if not (firsts and (is_lists or len(keys) == len(fields)) and all(isinstance(each, Mapping) for each in firsts)):
        return {}
    is_alike = all(2 * len(each.keys() & firsts[0].keys()) > len(each.keys() | firsts[0].keys()) for each in firsts)
    return dict.fromkeys(keys) if is_alike and (len(keys) > 2 or all(map(_DATA_KEY.fullmatch, keys))) else {}
