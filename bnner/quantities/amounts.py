"""Reads money, percentages, measures and plain numbers."""

import math
from decimal import Decimal
from typing import NamedTuple

from bnner.quantities.cursor import Cursor, Reading
from bnner.quantities.lexicon import Role, units_by_name
from bnner.quantities.numbers import Number, plain, read_number

_YEARS = range(1800, 2100)
_LEAST_PERCENT_IN_PARTS = 10
_LONGEST_LIST = 6


class _Amount(NamedTuple):
    start: int
    end: int
    number: Number
    type: str = "NUMBER"
    unit: str | None = None
    is_bare: bool = False
    """Nothing says what it counts."""
    may_be_a_year: bool = False


class Amounts:
    def __init__(self, language: str) -> None:
        self._units = units_by_name(language)

    def read(self, cursor: Cursor) -> list[Reading] | None:
        """One amount, or those of a range or list. An empty list says that the words passed over are no quantity."""
        if not (first := self._read_amount(cursor)):
            return None
        amounts = [first]
        while _is_open(amounts[-1]) and len(amounts) < _LONGEST_LIST and cursor.take_link():
            if not (following := self._read_amount(cursor)) or _starts_something_else(cursor, following):
                break
            amounts.append(following)
        cursor.at = amounts[-1].end
        for at in reversed(range(len(amounts) - 1)):
            amounts[at] = _completed(amounts[at], amounts[at + 1])
        return [_reading(each) for each in amounts if not each.number.is_vague and not each.number.is_weak]

    def _read_amount(self, cursor: Cursor) -> _Amount | None:
        start = cursor.at
        currency, is_percent = cursor.take(Role.SIGN), cursor.take(Role.PERCENT_BEFORE)
        first = cursor.piece().word
        if not (number := read_number(cursor)):
            return None
        if cursor.sees(Role.DENOMINATOR, int(cursor.piece().word == "-")):
            return _Amount(start, cursor.at, number._replace(is_vague=True))
        sure = Number(number.value, number.scales, is_vague=number.is_vague) if number.is_weak else number
        if not cursor.is_inflected and (named := self._read_unit(cursor, sure, is_percent)):
            return _Amount(start, cursor.at, *named)
        if currency or is_percent:
            return _Amount(start, cursor.at, sure, *(("MONEY", currency) if currency else ("PERCENT", "%")))
        if first.isdigit() and cursor.take(Role.ORDINAL_ENDING):
            return _Amount(start, cursor.at, sure, unit="ordinal")
        if not cursor.is_inflected and cursor.take(Role.COUNTER):
            is_article = number.is_weak and (number.value <= 1 or bool(number.scales))
            return _Amount(start, cursor.at, number if is_article else sure)
        may_be_a_year = cursor.at == start + 1 and first.isdigit() and int(first) in _YEARS and int(first) % 100 > 0
        return _Amount(start, cursor.at, number, is_bare=True, may_be_a_year=may_be_a_year)

    def _read_unit(self, cursor: Cursor, number: Number, is_percent: bool) -> tuple[Number, str, str] | None:
        if cursor.sees(Role.LAND, 1) and cursor.take(Role.HUNDREDTH):
            return number, "MEASURE", "decimal"
        if (is_percent or number.value >= _LEAST_PERCENT_IN_PARTS) and cursor.take(Role.PARTS):
            return number, "PERCENT", "%"
        if currency := cursor.take(Role.SMALL_CHANGE):
            return number._replace(value=number.value / 100), "MONEY", currency
        first, second = cursor.piece(), cursor.piece(1)
        for name in ((first.word,) if first.ending else (first.word, second.word), (first.word,)):
            if name in self._units:
                kind, unit = self._units[name]
                if not kind:
                    return None
                cursor.at += len(name)
                if kind == "MONEY" and (change := _read_small_change(cursor, unit)):
                    number = number._replace(value=number.value + change)
                return number, kind, unit
        return None


def _read_small_change(cursor: Cursor, currency: str) -> Decimal:
    start = cursor.at
    number = None if cursor.is_inflected or not cursor.sees(Role.SMALL_CHANGE, 1) else read_number(cursor)
    if number and number.value < 100 and cursor.take(Role.SMALL_CHANGE) == currency:
        return number.value / 100
    cursor.at = start
    return Decimal(0)


def _is_open(amount: _Amount) -> bool:
    return amount.is_bare and not amount.number.is_vague


def _starts_something_else(cursor: Cursor, amount: _Amount) -> bool:
    return amount.is_bare and any(map(cursor.sees, (Role.MONTH, Role.ERA, Role.DAY_ENDING, Role.DAY_WORD)))


def _completed(first: _Amount, second: _Amount) -> _Amount:
    """The first end of `৫ থেকে ৭ লাখ টাকা` has the scale and the unit of the second."""
    own, other = first.number, second.number
    if other.is_vague or other.is_weak or second.unit == "ordinal" or second.may_be_a_year:
        return first
    if first.may_be_a_year and not own.value / 2 < other.value < own.value * 2:
        return first
    for at in range(len(other.scales)):
        if (value := math.prod(other.scales[at:], start=own.value)) < other.value:
            own = own._replace(value=value, scales=own.scales + other.scales[at:])
            break
    return _Amount(first.start, first.end, own._replace(is_weak=False), second.type, second.unit)


def _reading(amount: _Amount) -> Reading:
    kind = "DATE" if amount.may_be_a_year else amount.type
    return Reading(amount.start, amount.end, kind, plain(amount.number.value), amount.unit)
