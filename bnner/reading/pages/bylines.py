"""Reads who wrote an article, and where, from its byline or from the dateline that opens it."""

import re

from bnner.reading.pages.words import news_words, plain_words

_DATELINE = re.compile(r"([^:ঃ।॥—–?!\"“‘]{2,70}?)\s*(?::|ঃ\s|[—–॥]|\s-\s)")
_PARTS = re.compile(r"[,;()|]")
_MOST_WORDS_IN_A_PLACE = 2


def from_byline(byline: str, language: str) -> dict[str, str]:
    """`reporter`, `agency` and `location`, as far as it gives them. A place only ever follows a role or an agency."""
    found: dict[str, str] = {}
    names, may_be_place = [], False
    for part in filter(None, map(str.strip, _PARTS.split(byline))):
        words = plain_words(part, language)
        has_role = not news_words(language, "roles").isdisjoint(words.split())
        if words in news_words(language, "agencies"):
            found["agency"] = part
        elif may_be_place and not has_role and _may_be_place(part, language):
            found.setdefault("location", part)
        elif not re.search(r"\d", part):
            names.append(part)
        may_be_place |= has_role or "agency" in found
    return found | ({"reporter": ", ".join(names)} if names else {})


def from_dateline(paragraph: str, language: str) -> dict[str, str]:
    """Without a role, an agency or a date, only a single word is taken for a place."""
    dateline = _DATELINE.match(paragraph)
    if not dateline:
        return {}
    found, first = from_byline(dateline[1], language), _PARTS.split(dateline[1])[0].strip()
    if not news_words(language, "roles").isdisjoint(plain_words(found.get("reporter", ""), language).split()):
        return found
    found.pop("reporter", None)
    is_dateline = found or re.search(r",\s*\d", dateline[1]) or len(dateline[1].split()) == 1
    is_place = is_dateline and first != found.get("agency") and _may_be_place(first, language)
    return found | ({"location": first} if is_place else {})


def _may_be_place(text: str, language: str) -> bool:
    is_short = 0 < len(text.split()) <= _MOST_WORDS_IN_A_PLACE and not re.search(r"\d", text)
    return is_short and plain_words(text, language) not in news_words(language, "not_places")
