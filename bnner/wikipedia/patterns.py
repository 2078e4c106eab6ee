"""A language's Wikipedia rules, compiled."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from bnner.languages import rules

CLASSES = ("PER", "LOC", "ORG")
NO_NAME = "other"


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile(unicodedata.normalize("NFC", "|".join(patterns)) or "(?!)", re.IGNORECASE)


def first_class(patterns: Mapping[str, re.Pattern[str]], names: Iterable[str]) -> str | None:
    names = list(names)
    return next((kind for kind, pattern in patterns.items() if any(map(pattern.search, names))), None)


class WikiPatterns:
    """MediaWiki stores text as NFC, so the patterns are put in that form too."""

    def __init__(self, language: str) -> None:
        self._tables: list[dict[str, Any]] = list(rules(language, "wikipedia").values())
        categories = self._listed("category_namespaces")
        self.hidden_namespaces = frozenset(categories + self._listed("file_namespaces"))
        self.template_namespaces = frozenset(self._listed("template_namespaces"))
        self.namespaces = (
            self.hidden_namespaces | self.template_namespaces | frozenset(self._listed("other_namespaces"))
        )
        self.disambiguation_templates = frozenset(self._listed("disambiguation_templates"))
        self.place_fields = frozenset(self._listed("place_fields"))
        self.skipped_title = _any_of(self._listed("skipped_titles"))
        self.notice = _any_of([rf"(?m:^(?=.*?(?:{'|'.join(self._listed('notices'))})).*)"])
        self.infobox_word = _any_of(self._listed("infobox_words"))
        self.redirect = _any_of([rf"\s*(?:{'|'.join(self._listed('redirects'))})\s*:?\s*\[\[([^\]|#]+)"])
        self.category_link = _any_of([rf"\[\[ *(?:{'|'.join(categories)}) *:([^\[\]|\n]+)"])
        self.categories = {kind: _any_of(self._listed("categories", kind)) for kind in CLASSES}
        self._infoboxes = {kind: _any_of(self._listed("infoboxes", kind)) for kind in (*CLASSES, NO_NAME)}
        self.definitions = {kind: _any_of(self._listed("definitions", kind)) for kind in CLASSES}
        # Case-sensitive, because that searches ten times as fast; callers lower the text.
        self.keywords = [(kind, re.compile(keyword)) for kind in CLASSES for keyword in self._listed("keywords", kind)]

    def infobox_class(self, template: str) -> str | None:
        """One of `CLASSES`; `NO_NAME` for a film, a disease and the like; None if it is unknown, or no infobox."""
        if not self.infobox_word.search(template):
            return None
        return first_class(self._infoboxes, [self.infobox_word.sub("", template).strip(" -")])

    def _listed(self, key: str, kind: str | None = None) -> list[str]:
        lists = (table.get(key, {}).get(kind, []) if kind else table.get(key, []) for table in self._tables)
        return [unicodedata.normalize("NFC", item) for items in lists for item in items]


@cache
def wiki_patterns(language: str) -> WikiPatterns:
    return WikiPatterns(language)
