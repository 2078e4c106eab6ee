"""Finds the quantities of a sentence, or of any stretch of one."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from bnner.quantities.amounts import Amounts
from bnner.quantities.cursor import UNKNOWN, Cursor, Reading
from bnner.quantities.dates import read_dates
from bnner.quantities.lexicon import Role
from bnner.quantities.times import Times
from bnner.quantities.words import Piece, words
from bnner.text.tokeniser import tokeniser

_CACHED = 100_000
_LONGEST_CACHED = 200
_START_A_NUMBER = {Role.DIGITS, Role.NUMBER, Role.FRACTION, Role.ADJUSTMENT}
_START_A_DATE = {Role.DIGITS, Role.NUMBER, Role.DAY, Role.MONTH}
_START_A_TIME = _START_A_NUMBER | {Role.PART_OF_DAY}
_START_AN_AMOUNT = _START_A_NUMBER | {Role.SCALE, Role.EXCEEDED_SCALE, Role.POINT, Role.MINUS, Role.VAGUE}
_START_AN_AMOUNT |= {Role.SIGN, Role.PERCENT_BEFORE}
_SHOW_A_DATE = {Role.MONTH, Role.ERA, Role.PERIOD, Role.DAY_WORD, Role.RANGE_LINK, Role.SEPARATED}
_SHOW_A_TIME = {Role.O_CLOCK, Role.PART_OF_DAY, Role.HALF_OF_DAY, Role.SEPARATED}
_ENDINGS = {Role.DAY_ENDING, Role.GENITIVE}

_Reader = Callable[[Cursor], list[Reading] | None]


class Spotted(NamedTuple):
    text: str
    type: str
    start: int
    end: int
    value: str
    unit: str | None


class QuantityFinder:
    def __init__(self, language: str) -> None:
        self._tokens, self._pieces_of = tokeniser(language).pattern.finditer, lru_cache(_CACHED)(words(language).pieces)
        self._cut_cached = lru_cache(_CACHED)(self._cut)
        self._times, self._amounts = Times(language), Amounts(language)

    def find(self, text: str) -> list[Spotted]:
        pieces: list[Piece] = []
        spans: list[tuple[int, int]] = []
        offset = 0
        for run in text.split(" "):
            for piece, start, end in self._cut_cached(run) if len(run) <= _LONGEST_CACHED else self._cut(run):
                pieces.append(piece)
                spans.append((offset + start, offset + end))
            offset += len(run) + 1
        found = []
        for reading in self._readings(pieces, spans):
            (start, _), (_, end) = spans[reading.start], spans[reading.end - 1]
            is_whole = reading.end == len(spans) or spans[reading.end][0] >= end
            is_whole = is_whole or not _ENDINGS.isdisjoint(pieces[reading.end].meanings)
            if is_whole and (reading.start == 0 or spans[reading.start - 1][1] <= start):
                found.append(Spotted(text[start:end], reading.type, start, end, reading.value, reading.unit))
        return found

    def _cut(self, run: str) -> tuple[tuple[Piece, int, int], ...]:
        """The pieces of some text without spaces, each with the span of its token."""
        return tuple(
            (piece, *token.span()) for token in self._tokens(run) for piece in self._pieces_of(token[0]) or (UNKNOWN,)
        )

    def _readers(self, pieces: list[Piece]) -> list[tuple[set[str], _Reader]]:
        """Each with the roles that it starts at. Most text has nothing for the first two, and is spared them."""
        roles: set[str] = set()
        readers: list[tuple[set[str], _Reader]] = []
        for piece in pieces:
            roles.update(piece.meanings)
        if not roles.isdisjoint(_SHOW_A_DATE):
            readers.append((_START_A_DATE, read_dates))
        if not roles.isdisjoint(_SHOW_A_TIME):
            readers.append((_START_A_TIME, self._times.read))
        return [*readers, (_START_AN_AMOUNT, self._amounts.read)]

    def _readings(self, pieces: list[Piece], spans: list[tuple[int, int]]) -> list[Reading]:
        readers = self._readers(pieces)
        readings: list[Reading] = []
        cursor, at = Cursor(pieces), 0
        while at < len(pieces):
            start, at = at, at + 1
            for starters, read in readers:
                cursor.at = start
                if not starters.isdisjoint(pieces[start].meanings) and (own := read(cursor)) is not None:
                    readings += _after_hyphen(own, pieces, spans) if start and pieces[start - 1].word == "-" else own
                    at = cursor.at
                    break
        return readings


def _after_hyphen(readings: list[Reading], pieces: list[Piece], spans: list[tuple[int, int]]) -> list[Reading]:
    """A hyphen that touches a number may make it part of a name, as in `ঢাকা-৮`, or be a minus sign."""
    if not readings:
        return readings
    first, hyphen = readings[0], readings[0].start - 1
    if spans[hyphen][1] != spans[first.start][0] or Role.DIGITS not in pieces[first.start].meanings:
        return readings
    if hyphen and spans[hyphen - 1][1] == spans[hyphen][0]:
        is_label = first.type == "NUMBER" and first.end == first.start + 1
        return readings[1:] if is_label else readings
    if first.unit in ("degree", "celsius", "fahrenheit", "%"):
        return [first._replace(start=hyphen, value=f"-{first.value}"), *readings[1:]]
    return readings


@cache
def quantity_finder(language: str) -> QuantityFinder:
    return QuantityFinder(language)
