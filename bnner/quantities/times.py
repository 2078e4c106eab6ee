"""Reads times of day."""

import re
from decimal import Decimal
from typing import NamedTuple

from bnner.languages import rules
from bnner.quantities.cursor import Cursor, Reading
from bnner.quantities.lexicon import Role, units_by_name
from bnner.quantities.numbers import read_count, read_whole
from bnner.text.normaliser import normaliser

_CLOCK = re.compile(r"(\d\d?)([:.])([0-5]\d)(?::[0-5]\d)?")
_HALF_DAY, _DAY = 12 * 60, 24 * 60


class _Clock(NamedTuple):
    minutes: int
    """Since 0:00, as written."""
    may_be_a_time: bool
    """It is one after a part of the day."""
    is_a_time: bool
    is_digital: bool = False


class Times:
    def __init__(self, language: str) -> None:
        self._at = set(map(normaliser(language).normalise, rules(language, "times").get("at", ())))
        self._units = {name[0]: unit for name, (_, unit) in units_by_name(language).items() if len(name) == 1}

    def read(self, cursor: Cursor) -> list[Reading] | None:
        """One time, or the two of a range that names its part of the day once."""
        start, first_hour = cursor.at, cursor.take(Role.PART_OF_DAY)
        # `সকাল ৫টা` is a time, but `সকালে ৫টা গরু` counts cows.
        is_loose = first_hour is not None and cursor.is_inflected
        if first_hour is not None:
            cursor.take(Role.ABOUT)
        if not (clock := self._read_clock(cursor)):
            return None
        if is_loose and not (clock.is_a_time or cursor.is_inflected or clock.minutes % 60):
            return None
        half = cursor.take(Role.HALF_OF_DAY)
        end, first_hour = cursor.at, half if first_hour is None else first_hour
        second = self._read_clock(cursor) if cursor.take(Role.RANGE_LINK) else None
        if second and not second.may_be_a_time:
            second = None
        is_a_time = clock.is_a_time or (first_hour is not None and (clock.may_be_a_time or half is not None or second))
        if not (is_a_time or (second and second.is_a_time and clock.may_be_a_time)):
            return None
        minutes = clock.minutes if first_hour is None else _first_after(first_hour * 60, clock.minutes)
        is_known = first_hour is not None or clock.is_digital or clock.minutes >= _HALF_DAY + 60
        unit = None if is_known else "12-hour-clock"
        readings = [Reading(start, end, "TIME", _written(minutes), unit)]
        if second and not cursor.sees(Role.HALF_OF_DAY):
            later = second.minutes if unit else _first_after(minutes, second.minutes)
            return [*readings, Reading(end + 1, cursor.at, "TIME", _written(later), unit)]
        cursor.at = end
        return readings

    def _read_clock(self, cursor: Cursor) -> _Clock | None:
        if cursor.sees(Role.DIGITS) and (match := _CLOCK.fullmatch(cursor.piece().word)):
            cursor.at += 1
            is_marked = cursor.take(Role.O_CLOCK) or self._take_unit(cursor, "minute")
            is_digital = match[2] == ":"
            written = int(match[1]) * 60 + int(match[3])
            return _Clock(written, True, is_digital, is_digital and not is_marked) if written < _DAY else None
        is_adjusted = cursor.sees(Role.ADJUSTMENT) or cursor.sees(Role.FRACTION)
        hours = read_count(cursor)
        if hours is None or not Decimal("0.75") <= hours < 24 or (hours % 1 and not is_adjusted):
            return None
        if not cursor.take(Role.O_CLOCK):
            return _Clock(int(hours * 60), False, False)
        minutes = None if is_adjusted or cursor.is_inflected else self._read_minutes(cursor)
        is_marked = cursor.piece(-1).ending in self._at or cursor.sees(Role.AFTER_TIME)
        # `একটার সময়` may be a time, but `একটা সময়` is not.
        is_article = hours == 1 and minutes is None and not cursor.is_inflected
        is_a_time = (is_adjusted and is_marked) or minutes is not None or (is_marked and hours <= 12 and not is_article)
        return _Clock(int(hours * 60) + (minutes or 0), True, is_a_time)

    def _read_minutes(self, cursor: Cursor) -> int | None:
        start = cursor.at
        is_past, minutes = cursor.take(Role.PAST), read_whole(cursor)
        if minutes is not None and minutes < 60 and minutes % 1 == 0:
            if self._take_unit(cursor, "minute"):
                self._pass_seconds(cursor)
                return int(minutes)
            if is_past or cursor.is_inflected or cursor.sees(Role.AFTER_TIME):
                return int(minutes)
        cursor.at = start
        return None

    def _pass_seconds(self, cursor: Cursor) -> None:
        start = cursor.at
        if cursor.is_inflected or read_whole(cursor) is None or not self._take_unit(cursor, "second"):
            cursor.at = start

    def _take_unit(self, cursor: Cursor, unit: str) -> bool:
        return self._units.get(cursor.piece().word) == unit and bool(cursor.take(Role.UNIT_WORD))


def _first_after(earliest: int, minutes: int) -> int:
    """Of the two times that a twelve-hour clock can mean."""
    if minutes >= _HALF_DAY + 60:
        return minutes
    return (earliest + (minutes - earliest) % _HALF_DAY) % _DAY


def _written(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
