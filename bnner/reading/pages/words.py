"""The words by which a newspaper's pages name things."""

from functools import cache

from bnner.languages import rules
from bnner.text.normaliser import normaliser


def plain_words(text: str, language: str) -> str:
    return " ".join(normaliser(language).normalise(text).lower().split())


@cache
def news_words(language: str, key: str) -> frozenset[str]:
    return frozenset(plain_words(word, language) for table in rules(language, "news").values() for word in table[key])
