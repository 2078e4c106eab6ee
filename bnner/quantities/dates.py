"""Reads dates, whole or partial."""

import re
from calendar import monthrange
from itertools import pairwise
from typing import NamedTuple

from bnner.quantities.cursor import Cursor, Reading
from bnner.quantities.lexicon import GREGORIAN, Role
from bnner.quantities.numbers import read_number, read_whole

_YEAR_FIRST = re.compile(r"(?P<year>[12]\d{3})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)(?:t.*)?")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2(?P<year>[12]\d{3}|\d\d)")
_LEAP_YEAR = 2000
_BEYOND_OTHER_CALENDARS = "1500"
_DAYS = range(1, 32)
_LONGEST_LIST = 8


class _Date(NamedTuple):
    year: str | None = None
    """Four digits, or `XX` and two."""
    month: int | None = None
    day: int | None = None
    calendar: str = GREGORIAN

    def iso(self) -> str:
        if self.month is None:
            return self.year or f"---{self.day:02}"
        return f"{self.year or '-'}-{self.month:02}" + (f"-{self.day:02}" if self.day else "")

    def exists(self) -> bool:
        if self.month is None or self.day is None or self.calendar != GREGORIAN:
            return True
        year = int(self.year) if self.year and self.year.isdigit() else _LEAP_YEAR
        return 1 <= self.month <= 12 and 1 <= self.day <= monthrange(year, self.month)[1]


def read_dates(cursor: Cursor) -> list[Reading] | None:
    """One date, or those of a range or list that share a month."""
    start = cursor.at
    for read in (_in_digits, _year_first, _day_first, _month_first):
        cursor.at = start
        if (dates := read(cursor)) and all(date.exists() for _, _, date in dates):
            return [
                Reading(first, end, "DATE", date.iso(), None if date.calendar == GREGORIAN else date.calendar)
                for first, end, date in dates
            ]
    return None


_Placed = list[tuple[int, int, _Date]]


def _in_digits(cursor: Cursor) -> _Placed:
    start, digits = cursor.at, cursor.take(Role.DIGITS) or ""
    match = _YEAR_FIRST.fullmatch(digits) or _DAY_FIRST.fullmatch(digits)
    # `1.2.10` is more often a version.
    if not match or (len(match["year"]) == 2 and len(digits) < len("01.02.10")):
        return []
    cursor.take(Role.ERA)
    cursor.take(Role.DAY_WORD)
    return [(start, cursor.at, _Date(match["year"].rjust(4, "X"), int(match["month"]), int(match["day"])))]


def _year_first(cursor: Cursor) -> _Placed:
    """`২০২৪ সালের ৩১ মার্চ`, `২০২৪ সালে` or `২০২৪-২৫ অর্থবছর`."""
    start, named = cursor.at, cursor.piece(-1).meanings.get(Role.CALENDAR)
    year = _read_year(cursor)
    if not year:
        return []
    if period := _read_period(cursor, year):
        return [(start, cursor.at, _Date(year, calendar=period))]
    if cursor.sees(Role.ERA, 1):
        named = cursor.take(Role.CALENDAR) or named
    era = None if cursor.is_inflected else cursor.take(Role.ERA)
    if era == "any":
        # In `বিবিসি বাংলা ২০২৪ সালে` the word before is no calendar.
        era = named if named and (named == "bce" or year < _BEYOND_OTHER_CALENDARS) else GREGORIAN
    end, is_sure = cursor.at, era or (year.isdigit() and cursor.is_inflected)
    if not era and cursor.piece().word == "-" and cursor.sees(Role.GENITIVE, 1):
        cursor.at, is_sure = cursor.at + 2, year.isdigit()
    middle = cursor.at
    for read in (_day_first, _month_of_a_year) if is_sure else ():
        cursor.at = middle
        if (dates := read(cursor)) and dates[0][2].year is None and dates[0][2].month:
            dates[0] = (start, *dates[0][1:])
            return [(first, last, date._replace(year=date.year or year)) for first, last, date in dates]
    cursor.at = end
    return [(start, end, _Date(year, calendar=era))] if era else []


def _read_year(cursor: Cursor) -> str | None:
    digits = cursor.piece().word
    if cursor.sees(Role.DIGITS) and not cursor.sees(Role.SCALE, 1):
        cursor.at += 1
    else:
        number = read_number(cursor)
        digits = str(number.value) if number and cursor.sees(Role.ERA) else ""
    if not (digits.isdigit() and 2 <= len(digits) <= 4 and int(digits)) or cursor.sees(Role.SCALE):
        return None
    return f"XX{digits}" if len(digits) == 2 else digits.zfill(4)


def _read_period(cursor: Cursor, year: str) -> str | None:
    """The rest of `২০২৪-২৫ অর্থবছর`. Two years in a row make a period even with no word for it."""
    start = cursor.at
    if cursor.piece().word == "-" and cursor.piece(1).word.isdigit():
        second, cursor.at = cursor.piece(1).word, start + 2
        follows = len(second) in (2, 4) and int(second[-2:]) == (int(year[-2:]) + 1) % 100
        if follows and (period := cursor.take(Role.PERIOD)):
            return str(period)
        if follows and len(second) == 2 and year[:2] in ("19", "20"):
            cursor.take(Role.ERA)
            return "split-year"
    cursor.at = start
    return cursor.take(Role.PERIOD) if year[:2] in ("19", "20") else None


def _day_first(cursor: Cursor) -> _Placed:
    """`৩১ মার্চ ২০২৪`, `১০ ও ১১ মার্চ` or `৫ তারিখ`."""
    days: list[tuple[int, int, int]] = []
    while len(days) < _LONGEST_LIST:
        start, day = cursor.at, _read_day(cursor)
        if not day:
            return []
        days.append((start, cursor.at, day))
        if not (cursor.take_link() or cursor.take(Role.COMMA)):
            break
    if any(before[2] >= after[2] for before, after in pairwise(days)):
        return []
    if month := cursor.take(Role.MONTH):
        date = _Date(_read_year_after(cursor), month[1], calendar=month[0])
        cursor.take(Role.DAY_WORD)
    elif cursor.take(Role.DAY_WORD):
        date = _Date()
    else:
        return []
    days[-1] = (days[-1][0], cursor.at, days[-1][2])
    return [(start, end, date._replace(day=day)) for start, end, day in days]


def _read_day(cursor: Cursor) -> int | None:
    if day := cursor.take(Role.DAY):
        return int(day)
    number = read_whole(cursor)
    if number is None or cursor.is_inflected or number % 1 or int(number) not in _DAYS:
        return None
    cursor.take(Role.DAY_ENDING)
    return int(number)


def _read_year_after(cursor: Cursor) -> str | None:
    """After a month. In `৩১ মার্চ ১৫০০ টাকা` the number is no year."""
    start = cursor.at
    if not cursor.is_inflected:
        cursor.take(Role.COMMA)
        year = _read_year(cursor)
        counts = any(map(cursor.sees, (Role.UNIT_WORD, Role.COUNTER, Role.SCALE, Role.PERIOD)))
        counts |= year is not None and year.endswith("00") and not cursor.sees(Role.ERA)
        opens_a_date = cursor.sees(Role.ERA) and cursor.piece().ending and cursor.sees(Role.MONTH, 2)
        if year and "1300" <= year < "2200" and not counts and not opens_a_date:
            cursor.take(Role.ERA)
            return year
    cursor.at = start
    return None


def _month_of_a_year(cursor: Cursor) -> _Placed:
    return _month_first(cursor, is_sure=True)


def _month_first(cursor: Cursor, *, is_sure: bool = False) -> _Placed:
    """`মার্চ ২০২৪`, `মার্চ ৩১, ২০২৪`, `মার্চের ৫ তারিখ` or `গত মার্চে`."""
    start, is_weak = cursor.at, cursor.sees(Role.WEAK_MONTH)
    is_introduced = cursor.sees(Role.BEFORE_MONTH, -1)
    if not (month := cursor.take(Role.MONTH)):
        return []
    calendar, number = month
    if year := _read_year_after(cursor):
        return [(start, cursor.at, _Date(year, number, calendar=calendar))]
    has_word = not cursor.is_inflected and bool(cursor.take(Role.MONTH_WORD))
    end, is_inflected = cursor.at, cursor.is_inflected
    if day := _read_day(cursor):
        year = None if is_inflected else _read_year_after(cursor)
        if year or cursor.take(Role.DAY_WORD):
            return [(start, cursor.at, _Date(year, number, day, calendar))]
    cursor.at = end
    is_in_a_range = cursor.sees(Role.RANGE_LINK, -2) and cursor.sees(Role.MONTH, -3)
    is_in_a_range |= (cursor.sees(Role.RANGE_LINK) or cursor.sees(Role.LIST_LINK)) and cursor.sees(Role.MONTH, 1)
    is_marked = is_inflected or cursor.sees(Role.AFTER_MONTH)
    if is_sure or has_word or is_introduced or is_in_a_range or (is_marked and calendar == GREGORIAN and not is_weak):
        return [(start, end, _Date(None, number, calendar=calendar))]
    return []
