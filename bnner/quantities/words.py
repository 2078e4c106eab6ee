"""Cuts a token into the pieces that quantities are made of: `১০টায়` is digits, and `টা` with an ending."""

import re
import unicodedata
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from bnner.languages import rules
from bnner.quantities.lexicon import Meanings, Role, meanings_of_words
from bnner.text.morphology import morphology
from bnner.text.normaliser import normaliser

_DIGITS = re.compile(r"\d(?:[\d.,:/t-]*\d)?(?:z|\+[\d:]+)?")
_DIGIT = re.compile(r"\d")
_LONGEST_TOKEN = 40
_NUMERALS = {Role.DIGITS, Role.NUMBER, Role.FRACTION, Role.SCALE, Role.EXCEEDED_SCALE}
_JOINING = _NUMERALS | {Role.ADJUSTMENT}
_ANCHORS = _JOINING | {Role.MONTH, Role.DAY}
_LEADERS = {Role.SIGN, Role.MINUS, Role.POINT, Role.VAGUE, Role.PERCENT_BEFORE, Role.BEFORE_MONTH}
_LEADERS |= {Role.PART_OF_DAY, Role.ABOUT, Role.CALENDAR}
_LINKS = {Role.COMMA, Role.LIST_LINK, Role.RANGE_LINK}
# `আটকে` is not eight with an ending, nor `তিনি` three.
_TAKE_NO_ENDING = {Role.NUMBER, Role.FRACTION, Role.ADJUSTMENT, Role.UNINFLECTED, Role.DAY_ENDING, Role.LIST_LINK}
_TAKE_NO_ENDING |= {Role.ORDINAL_ENDING, Role.APOSTROPHE}
_JOIN_WORDS = {Role.SCALE, Role.EXCEEDED_SCALE, Role.COUNTER, Role.JOINED, Role.PARTS}


class Use(IntEnum):
    """As in native/tagging/spotter.h. A quantity has an anchor, and no word that is `OTHER`."""

    OTHER = 0
    LINK = 1
    """It matters only between others."""
    FOLLOWER = 2
    LEADER = 3
    """It may stand before the anchor."""
    ANCHOR = 4


class Piece(NamedTuple):
    word: str
    meanings: Meanings
    ending: str = ""


class Words:
    def __init__(self, language: str) -> None:
        self.meanings, self._normaliser = meanings_of_words(language), normaliser(language)
        listed = [*rules(language, "units").get("endings", ()), *morphology(language).case_endings.listed]
        self.endings = {"", *map(self._normaliser.normalise, listed)}
        never = map(self._normaliser.normalise, rules(language, "numbers").get("never", ()))
        self._never = {word + ending for word in never for ending in self.endings}
        self._beginnings = {word[:length] for word in self.meanings for length in range(1, len(word) + 1)}

    def pieces(self, token: str) -> tuple[Piece, ...]:
        """None at all for a word that has no place in a quantity."""
        if not _DIGIT.search(token):
            return self._of_key(self._normaliser.keys([token])[0])
        plain = _DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0])), self._normaliser.normalise(token).lower())
        return self._of_key(plain)

    def use(self, key: str) -> Use:
        if key.startswith("0"):
            return Use.ANCHOR
        if not (pieces := self._of_key(key)):
            return Use.OTHER
        roles = pieces[0].meanings.keys()
        if not _ANCHORS.isdisjoint(roles):
            return Use.ANCHOR
        if not _LEADERS.isdisjoint(roles):
            return Use.LEADER
        return Use.LINK if roles <= _LINKS else Use.FOLLOWER

    def joining(self) -> list[str]:
        """The words that can start a token of several pieces."""
        return ["0", *(word for word, meanings in self.meanings.items() if not _JOINING.isdisjoint(meanings))]

    def is_numeral(self, key: str) -> bool:
        meanings = self.meanings.get(key, {})
        return key.startswith("0") or Role.ORDINAL in meanings or not _NUMERALS.isdisjoint(meanings)

    def _of_key(self, key: str) -> tuple[Piece, ...]:
        if len(key) > _LONGEST_TOKEN or key in self._never:
            return ()
        if not (digits := _DIGITS.match(key)):
            return self._split(key, None)
        first, rest = Piece(digits[0], {Role.DIGITS: digits[0]}), key[digits.end() :]
        if not digits[0].isdigit():
            first.meanings[Role.SEPARATED] = True
        if others := self._split(rest, first):
            return (first, *others)
        return (first._replace(ending=rest),) if rest in self.endings else ()

    def _split(self, text: str, previous: Piece | None) -> tuple[Piece, ...]:
        """The longest first word wins."""
        found: tuple[Piece, ...] = ()
        for length in range(1, len(text) + 1):
            word = text[:length]
            if word not in self._beginnings:
                break
            meanings, rest = self.meanings.get(word), text[length:]
            if not meanings or not _may_follow(previous, meanings):
                continue
            if not rest or (rest in self.endings and _TAKE_NO_ENDING.isdisjoint(meanings)):
                found = (Piece(word, meanings, rest),)
            elif not _JOINING.isdisjoint(meanings):
                piece = Piece(word, meanings)
                if others := self._split(rest, piece):
                    found = (piece, *others)
        return found


def _may_follow(previous: Piece | None, meanings: Meanings) -> bool:
    """Inside one token."""
    if previous is None:
        return True
    if Role.DIGITS in previous.meanings:
        return not meanings.keys() <= {Role.LIST_LINK, Role.APOSTROPHE}
    if Role.ADJUSTMENT in previous.meanings:
        return Role.NUMBER in meanings
    return not _JOIN_WORDS.isdisjoint(meanings)


@cache
def words(language: str) -> Words:
    return Words(language)
