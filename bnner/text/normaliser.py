"""The one normaliser. Its results are for features and look-ups; output keeps the original."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from bnner.languages import rules

# Joiners, soft hyphens, direction marks and variation selectors: part of a word, but never of its identity.
INVISIBLE = "\u00ad\u200c-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufe00-\ufe0f\ufeff"

_INVISIBLE = re.compile(f"[{INVISIBLE}\u200b]")
# CRFsuite cuts a string at NUL and cannot encode a lone surrogate.
_UNENCODABLE = re.compile("[\x00\ud800-\udfff]")
_DIGIT = re.compile(r"\d")
# The first one or two characters of a pattern, if every match starts with them. Else "", which any token holds.
_LITERAL_START = re.compile(r"(?!.*\|)[^\\.^$*+?{\[(]{1,2}(?![*?{])|")


class Normaliser:
    def __init__(self, language: str) -> None:
        data = rules(language, "text")
        self._spellings = [(re.compile(pattern), new) for pattern, new in data["spellings"].items()]
        self._punctuation = data["punctuation"]
        changed = [_INVISIBLE.pattern, _UNENCODABLE.pattern, *data["spellings"], *map(re.escape, self._punctuation)]
        self._changeable = re.compile("|".join(changed))
        self._abbreviations = {
            self.normalise(word + mark): self.normalise(word)
            for word in data["abbreviations"]
            for mark in data["abbreviation_marks"]
        }

    def normalise(self, text: str) -> str:
        """One spelling for everything that reads the same: NFC, plain punctuation, nothing invisible."""
        if self._changeable.search(text):
            text = _UNENCODABLE.sub("\ufffd", _INVISIBLE.sub("", text))
            for pattern, new in self._spellings:
                text = pattern.sub(new, text)
            for old, new in self._punctuation.items():
                text = text.replace(old, new)
        return unicodedata.normalize("NFC", text)

    def keys(self, tokens: Sequence[str]) -> list[str]:
        """What models and resources know tokens by: normalised, lower case, digits as 0, `মো.` as `মো`.

        Tokens must hold no line break. They are handled as one string, which is several times faster.
        """
        if not tokens:
            return []
        words = _DIGIT.sub("0", self.normalise("\n".join(tokens)).lower()).split("\n")
        return list(map(self._abbreviations.get, words, words))

    def triggers(self) -> set[str]:
        """Short strings, of which a token must hold one for any rule of several characters to apply to it."""
        starts = {_LITERAL_START.findall(pattern.pattern)[0] for pattern, _ in self._spellings}
        starts |= {old[:2] for old in self._punctuation if len(old) > 1}
        return starts | {abbreviation[-1] for abbreviation in self._abbreviations}


@cache
def normaliser(language: str) -> Normaliser:
    return Normaliser(language)
