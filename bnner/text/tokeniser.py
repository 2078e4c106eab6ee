"""Finds tokens as spans of the original text. One regular expression defines them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from bnner.languages import rules, script_characters
from bnner.text.normaliser import INVISIBLE, normaliser

# Longer runs are cut, which bounds the cache's memory and NFC's quadratic worst case.
MAX_WORD_LENGTH = 200

SPACE = r"\s\x00-\x1f\x7f-\x9f\u200b"
LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"

_LINE = re.compile(f"[^{LINE_BREAKS}]+")
_DOMAIN = r"(?:[A-Za-z0-9-]{1,63}\.){1,8}"
_PICTOGRAPHS = r"\u2190-\u21ff\u2300-\u23ff\u25a0-\u27bf\u2900-\u297f\u2b00-\u2bff\U0001f000-\U0001faff"
_URL_START = rf"(?:(?i:https?://|ftp://|www\.)|(?=[A-Za-z]){_DOMAIN}[a-z]{{2,6}}/)"
_URL = rf"""{_URL_START}[^{SPACE}<>"“”‘’।॥৷|{_PICTOGRAPHS}]{{1,2000}}(?<![.,;:!?)\]'])"""
_EMAIL = rf"[A-Za-z0-9][A-Za-z0-9._%+-]{{0,63}}@{_DOMAIN}[A-Za-z]{{2,24}}"
_HOST = rf"(?=[A-Za-z]){_DOMAIN}(?:com|net|org|gov|edu|info|bd|in|uk)\b"
_HANDLE = r"@[A-Za-z_][A-Za-z0-9_]{1,63}"
_TIME_OF_DAY = r"T\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:?\d\d)?"
_DATE = rf"(?:\d{{4}}-\d\d?-\d\d?(?:{_TIME_OF_DAY})?|\d\d?-\d\d?-\d{{4}})(?!-?\d)"
_MODIFIERS = r"[\ufe0f\u20e3\U0001f3fb-\U0001f3ff]{0,4}"
_SYMBOL = rf"[^{SPACE}{INVISIBLE}]"
_EMOJI = r"[\u2600-\u27bf\U0001f300-\U0001faff]"
_FLAG = r"[\U0001f1e6-\U0001f1ff]{2}"


@cache
def letter_class(language: str) -> str:
    """Letters, digits and the combining marks that `\\w` leaves out."""
    colon = rules(language, "text")["typed_colon"]
    runs = groupby(map(chr, range(0x300, 0x2100)), lambda each: unicodedata.category(each)[0] == "M" and each != colon)
    marks = "".join(_as_range(list(run)) for are_marks, run in runs if are_marks)
    return rf"(?:[{marks}]|[^\W_৷])"


def _as_range(characters: list[str]) -> str:
    return f"{characters[0]}-{characters[-1]}"


def _any_of(words: Iterable[str], language: str) -> str:
    return "|".join(sorted({form for word in words for form in _spellings(word, language)})) or "(?!)"


def _pattern(language: str) -> re.Pattern[str]:
    data = rules(language, "text")
    letter, colon = letter_class(language), data["typed_colon"]
    inner = rf"(?:{letter}|[{INVISIBLE}]|['’{colon}](?={letter})|(?<=\d)[.,:/](?=\d))"
    word = rf"(?:{_DATE}|{letter}){inner}{{0,{MAX_WORD_LENGTH - 1}}}+"
    hashtag = rf"#(?!\d+\b){letter}(?:{inner}|_){{0,{MAX_WORD_LENGTH - 2}}}+"
    short, marks = _any_of(data["abbreviations"], language), data["abbreviation_marks"]
    short += "|(?i:" + "|".join(["[a-z]", *data["latin_abbreviations"]]) + ")"
    abbreviation = rf"(?=[^\s{marks}]{{1,12}}[{marks}])(?:{short})[{INVISIBLE}]{{0,4}}(?!\.\.)[{marks}]"
    with_own_colon = rf"(?=[^\s{marks}]{{1,12}}{colon})(?:{_any_of(data['end_in_typed_colon'], language)})(?!{letter})"
    picture = rf"{_FLAG}|{_EMOJI}{_MODIFIERS}(?:\u200d{_EMOJI}{_MODIFIERS}){{0,8}}"
    dots = rf"\.{{2,{MAX_WORD_LENGTH}}}"
    links = [_URL, _EMAIL, _HOST, _HANDLE, hashtag]
    return re.compile("|".join([*links, abbreviation, with_own_colon, word, dots, picture, _SYMBOL]))


_LINK_OR_PICTURE = re.compile("|".join([_URL_START, _EMAIL, _HOST, _HANDLE, "#.", f"[{_PICTOGRAPHS}]"]))


def is_link_or_picture(token: str) -> bool:
    """A web or e-mail address, a hashtag, a handle, an emoji or another pictograph."""
    return bool(_LINK_OR_PICTURE.match(token))


def _spellings(word: str, language: str) -> set[str]:
    """The word as NFC, as NFD, and with the precomposed nukta letters that NFC takes apart."""
    composed = normaliser(language).normalise(word)
    precomposed = composed
    for letter in script_characters(language):
        precomposed = precomposed.replace(unicodedata.normalize("NFC", letter), letter)
    return {composed, precomposed, unicodedata.normalize("NFD", composed)}


class Token(NamedTuple):
    text: str
    start: int
    end: int
    """In code points."""


class Tokeniser:
    def __init__(self, language: str) -> None:
        self.pattern = _pattern(language)

    def lines(self, text: str) -> Iterator[list[Token]]:
        """The tokens of each line that has any."""
        for line in _LINE.finditer(text):
            if tokens := [Token(match[0], *match.span()) for match in self.pattern.finditer(text, *line.span())]:
                yield tokens

    def tokens(self, text: str) -> list[str]:
        return self.pattern.findall(text)


@cache
def tokeniser(language: str) -> Tokeniser:
    return Tokeniser(language)
