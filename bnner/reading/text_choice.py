"""Chooses the field to tag. The text is where the Bengali is, and a close call is the user's to make."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bnner.errors import InputError
from bnner.reading.field_names import COMMENT_NAMES, HEADLINE_NAMES, TEXT_NAMES, WRAPPER_NAMES, fold
from bnner.reading.survey import SAMPLE_SIZE, Column
from bnner.reading.trees import ANY_KEY, Path, fits

# One reading needs so many times the Bengali of the next.
_CLEAR_LEAD = 2
# And so many times, to overrule a known name or to be named in a warning beside one.
_GREAT_LEAD = 4
_WORTH_A_WARNING = 0.1
_MOST_LISTED = 30


class NoTextField(InputError):
    """Nothing in the sample can be the text."""


@dataclass(frozen=True, slots=True)
class Choice:
    column: Column
    warnings: tuple[str, ...] = ()


def named_text(columns: Sequence[Column], name: str) -> Choice:
    """By its whole path, or else by the end of it."""
    steps = tuple(name.split("."))
    if ANY_KEY in steps:
        found = [replace(each, path=steps) for each in columns if len(each.path) == len(steps) and _fits(each, steps)]
        found = found[:1]
    else:
        found = (
            [each for each in columns if each.name == name]
            or [each for each in columns if _is_called(each, name, 0) and ANY_KEY not in each.path][:1]
            or [each for each in columns if any(_is_called(each, name, at) for at in range(len(each.path)))]
        )
    if not found:
        raise NoTextField(f"there is no field {name!r} for --text-field; the fields are {_listed(columns)}")
    if len(found) > 1:
        raise _close_call(found)
    return Choice(found[0])


def _fits(column: Column, steps: Path) -> bool:
    return all(map(fits, column.path, steps))


def _is_called(column: Column, name: str, start: int) -> bool:
    return any(fold("".join(path[start:])) == fold(name) != "" for path in (column.path, _unwrapped(column.path)))


def _unwrapped(path: Path) -> Path:
    return path[:-1] if len(path) > 1 and fold(path[-1]) in WRAPPER_NAMES else path


def _own_name(column: Column) -> str:
    """Of a field of the records themselves. Empty for a nested one."""
    field = _unwrapped(column.field)
    return fold(field[0]) if len(field) == 1 else ""


def _is_known(column: Column) -> bool:
    return _own_name(column) in TEXT_NAMES


def guessed_text(columns: Sequence[Column], records: int) -> Choice:
    """`records` is how many whole values the columns were found in."""
    known = [each for each in columns if _is_known(each)]
    groups = defaultdict(list)
    for each in columns:
        if each.weight:
            groups[each.records].append(each)
    # A long run of empty texts says nothing against their field.
    is_empty = records >= SAMPLE_SIZE and not any(each.samples or each.depth for each in known)
    if known and (is_empty or not groups):
        return Choice(max(known, key=lambda each: sum(map(len, each.samples))))
    if not groups:
        raise NoTextField(f"none of the fields {_listed(columns)} holds text to tag; name one with --text-field")
    readings = [_best_fields(own, records) for own in groups.values()]
    best = _best_reading(readings, records)
    if len(best) > 1:
        raise _close_call(best)
    return Choice(best[0], tuple(_doubts(best[0], columns)))


def _best_fields(columns: list[Column], records: int) -> list[Column]:
    """Of one kind of record, heaviest first: a single one unless the call is close."""
    ranked = sorted(columns, key=lambda each: -each.weight)
    bodies = [each for each in ranked if fold(_unwrapped(each.path)[-1]) not in HEADLINE_NAMES]
    if known := [each for each in ranked if _is_known(each)]:
        ranked = known
    elif bodies and _CLEAR_LEAD * bodies[0].weight >= ranked[0].weight:
        ranked = bodies
    top, *others = ranked
    close = [top, *(each for each in others if _CLEAR_LEAD * each.weight > top.weight and not _is_same(each, top))]
    named = [each for each in close if fold(_unwrapped(each.path)[-1]) in TEXT_NAMES]
    direct = [each for each in close if len(each.path) == 1 and records > 1]
    return next(each for each in (named, direct, close) if len(each) == 1 or each is close)


def _is_same(first: Column, second: Column) -> bool:
    """One field that records spell in two ways, or two forms of one text."""
    return first.samples == second.samples or fold("".join(_unwrapped(first.path))) == fold(
        "".join(_unwrapped(second.path))
    )


def _best_reading(readings: list[list[Column]], records: int) -> list[Column]:
    outer = next((own for own in readings if not own[0].records and _is_known(own[0])), None)
    if outer and records > 1:
        return outer
    if outer:
        readings = [own for own in readings if not _is_of_comments(own[0])]

    def strength(own: list[Column]) -> float:
        if own is outer:
            return own[0].weight * _GREAT_LEAD / _CLEAR_LEAD
        return own[0].weight * (_CLEAR_LEAD if _is_known(own[0]) and not outer else 1)

    top = max(map(strength, readings))
    return [each for own in readings if _CLEAR_LEAD * strength(own) > top for each in own]


def _is_of_comments(column: Column) -> bool:
    return any(fold(key) in COMMENT_NAMES for key in column.records)


def _doubts(chosen: Column, columns: Sequence[Column]) -> list[str]:
    doubts = []
    for other in columns:
        is_other_list = other.records not in (chosen.records, ())
        least = _WORTH_A_WARNING if is_other_list and (_is_known(other) or chosen.records) else _GREAT_LEAD
        if other.weight >= least * chosen.weight and not _is_same(other, chosen):
            doubts.append(f"{chosen.name!r} was tagged, and the text in {other.name!r} was not (see --text-field)")
        elif _is_known(other) and not other.weight and not _is_known(chosen):
            doubts.append(f"{other.name!r} holds nothing to tag, so {chosen.name!r} was tagged (see --text-field)")
    return doubts[:3]


def _close_call(columns: Sequence[Column]) -> InputError:
    columns = sorted(columns, key=lambda each: each.name)
    names = [each.name for each in columns[:_MOST_LISTED]]
    if len({(each.depth, each.path[1:]) for each in columns}) == 1 and columns[0].depth:
        names.append(".".join([ANY_KEY, *columns[0].path[1:]]))
    flags = " or ".join(f"--text-field {shlex.quote(name)}" for name in names)
    return InputError(f"cannot tell which field holds the text, of {_listed(columns)}; choose {flags}")


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(each.name[:60]) for each in columns[:_MOST_LISTED]) or "none"
