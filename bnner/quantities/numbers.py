"""Reads one number: digits or words, with its fractions and its chain of scales."""

import re
from decimal import Decimal
from typing import NamedTuple

from bnner.quantities.cursor import Cursor
from bnner.quantities.lexicon import Role

# Commas stand in the Indian or the Western way. Telephone numbers start with a zero.
_PLAIN = re.compile(r"(?:0?\d|[1-9]\d{1,14}|[1-9]\d{0,2}(?:,\d\d\d?){0,4},\d{3})(?:\.\d{1,9})?")
_ABOVE_ANY_REMAINDER = 1000
_LENGTHEN = {Role.SCALE, Role.EXCEEDED_SCALE, Role.POINT}


class Number(NamedTuple):
    value: Decimal
    scales: tuple[Decimal, ...] = ()
    """Those that multiply its first count: both of `৩ হাজার কোটি`."""
    is_weak: bool = False
    """It is a number only if a unit follows."""
    is_vague: bool = False
    """It has no value: `কয়েক হাজার`."""


class _Term(NamedTuple):
    value: Decimal
    scales: tuple[Decimal, ...]

    @property
    def scale(self) -> Decimal:
        return self.scales[-1] if self.scales else Decimal(1)


def plain(value: Decimal) -> str:
    return f"{value.normalize():f}" if value else "0"


def read_number(cursor: Cursor) -> Number | None:
    if (alone := _digits_alone(cursor)) is not None:
        return Number(alone)
    sign = -1 if cursor.take(Role.MINUS) else 1
    first, start = cursor.piece(), cursor.at
    is_vague = bool(cursor.take(Role.VAGUE)) or (cursor.sees(Role.SCALE) and first.word == cursor.piece(1).word)
    if is_vague:
        while cursor.take(Role.SCALE):
            pass
        return Number(Decimal(0), is_vague=True)
    terms = _read_terms(cursor)
    if not terms:
        return None
    is_weak = cursor.at == start + 1 and (Role.WEAK in first.meanings or Role.SCALE in first.meanings)
    return Number(sign * sum((term.value for term in terms), Decimal(0)), terms[0].scales, is_weak)


def _digits_alone(cursor: Cursor) -> Decimal | None:
    """By far the commonest number, which needs none of the rest."""
    is_alone = cursor.sees(Role.DIGITS) and _LENGTHEN.isdisjoint(cursor.piece(1).meanings)
    return read_whole(cursor) if is_alone else None


def _read_terms(cursor: Cursor) -> list[_Term]:
    """Scales fall, as in `১ লাখ ২০ হাজার`. One that rises multiplies the terms below it: `৫ হাজার ২০০ কোটি`."""
    terms: list[_Term] = []
    while not (terms and cursor.is_inflected):
        start, count = cursor.at, read_count(cursor)
        if count is None:
            cursor.at = start
        is_closed = count is not None and cursor.is_inflected
        scale = None if is_closed else cursor.take(Role.SCALE) or cursor.take(Role.EXCEEDED_SCALE)
        if not _continues(terms, count, scale) or (terms and scale is None and _is_no_remainder(cursor)):
            cursor.at = start
            break
        if scale is None:
            return [*terms, _Term(count or Decimal(0), ())]
        if scale == 100:
            cursor.take(Role.APOSTROPHE)  # For the letter that `শ` has lost.
        below = [term.value for term in terms if term.scale < scale]
        times = sum(below, count or Decimal(0)) if below or count is not None else Decimal(1)
        inner = next((term.scales for term in terms if term.scale < scale), ())
        terms = [*(term for term in terms if term.scale > scale), _Term(times * scale, (*inner, scale))]
    return terms


def _continues(terms: list[_Term], count: Decimal | None, scale: Decimal | None) -> bool:
    if not terms:
        return count is not None or scale is not None
    last = terms[-1].scale
    if scale is None:
        return count is not None and count < last and count < _ABOVE_ANY_REMAINDER
    if any(term.scale == scale for term in terms):
        return False
    if count is None:
        return scale > last
    return count * scale < last or (scale > last and count < last)


def _is_no_remainder(cursor: Cursor) -> bool:
    """The number just read is the day of a date, or another word: `২ কোটি নয়`."""
    if cursor.sees(Role.WEAK, -1):
        return not any(map(cursor.sees, (Role.UNIT_WORD, Role.COUNTER, Role.ERA)))
    return cursor.sees(Role.MONTH) or (cursor.sees(Role.DAY_ENDING) and cursor.sees(Role.MONTH, 1))


def read_count(cursor: Cursor) -> Decimal | None:
    """A number without scales."""
    if fraction := cursor.take(Role.FRACTION):
        return Decimal(fraction)
    adjustment, whole = cursor.take(Role.ADJUSTMENT), read_whole(cursor)
    if adjustment:
        return _adjusted(whole, adjustment, cursor)
    if cursor.sees(Role.POINT) and (whole is None or not cursor.is_inflected):
        cursor.at += 1
        if decimals := _read_decimals(cursor):
            return (whole or 0) + Decimal(f"0.{decimals}")
        cursor.at -= 1
    return whole


def read_whole(cursor: Cursor) -> Decimal | None:
    """One piece, though its digits may have a decimal point."""
    if cursor.sees(Role.DIGITS) and _PLAIN.fullmatch(cursor.piece().word):
        return Decimal(cursor.take(Role.DIGITS).replace(",", ""))
    number: Decimal | None = cursor.take(Role.NUMBER)
    return number


def _adjusted(whole: Decimal | None, adjustment: Decimal, cursor: Cursor) -> Decimal | None:
    """`সাড়ে ৩০০` is 350, and `সোয়া লাখ` has no number of its own."""
    if whole is None:
        return 1 + adjustment if cursor.sees(Role.SCALE) or cursor.sees(Role.UNIT_WORD) else None
    step = next((step for step in (1000, 100) if whole > step and whole % step == 0), 1)
    return whole + adjustment * step


def _read_decimals(cursor: Cursor) -> str:
    """`শূন্য ৫`, `২৫` or `দুই পাঁচ`."""
    decimals = ""
    while (number := cursor.take(Role.NUMBER)) is not None:
        decimals += str(number)
        if number > 9:
            return decimals
    if not decimals.strip("0") and cursor.sees(Role.DIGITS) and cursor.piece().word.isdigit():
        decimals += cursor.take(Role.DIGITS)
    return decimals
