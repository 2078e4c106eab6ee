"""What is known about the common tag sets."""

import tomllib
import unicodedata
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_UNIVERSAL: dict[str, str] = {
    tag: universal for universal, tags in _DATA["universal"].items() for tag in (universal, *tags)
}

TAG_MAPS: dict[str, dict[str, str]] = _DATA["maps"]
PERSON_TYPES = ("PER", "PERSON", "NEP")
ORGANISATION_TYPES = ("ORG", "ORGANIZATION", "ORGANISATION", "NEO")
NAME_TYPES = (*PERSON_TYPES, "LOC", "LOCATION", "GPE", "NEL", *ORGANISATION_TYPES)
NUMBER_TYPES = ("NUM", "NEN", "MISC")


def universal_tag(tag: str, token: str = "a") -> str:
    """The nearest UPOS tag. IL-POST has none for numerals and mixes marks with symbols, so the token decides."""
    universal = _UNIVERSAL.get(tag, "X")
    if token[0].isdecimal() and universal in ("DET", "SYM", "X"):
        return "NUM"
    if universal == "SYM" and unicodedata.category(token[0])[0] == "P" and token not in "%#&@":
        return "PUNCT"
    return universal
