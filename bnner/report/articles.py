"""Puts sentence records together again as documents, each with its date and its mentions' full names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from bnner.linking.full_names import MENTIONS_AT_A_TIME, FullNames, named_in
from bnner.output.schema import SentenceRecord
from bnner.text.dates import read_date

_LONGEST_NAME = 100
_LONGEST_DATE = 60
_PLACEHOLDERS = (date(1900, 1, 1), date(1970, 1, 1))
_DATE_FIELD = re.compile("date|time|publi|created|posted|তারিখ", re.IGNORECASE)
_LATER_DATE_FIELD = re.compile("updat|modif|crawl|fetch|scrap", re.IGNORECASE)

Identity = tuple[str, str]
"""An entity's type, and a key that is the same for the spellings of one name."""


class Mention(NamedTuple):
    identity: Identity
    """Of the full name."""
    full_name: str
    name: str
    entity: Mapping[str, str]
    record: SentenceRecord


class Article(NamedTuple):
    mentions: list[Mention]
    day: date | None
    has_date_field: bool
    is_continued: bool
    """It is a further part of a very long document."""


class Articles:
    def __init__(self, language: str) -> None:
        self._full_names = FullNames(language)
        self._read_date = lru_cache(10_000)(lambda text: read_date(text, language))

    def identity(self, kind: str, name: str) -> Identity:
        return kind, self._full_names.words.name(name).key

    def is_generic(self, identity: Identity) -> bool:
        return self._full_names.is_generic(identity[1])

    def of(self, records: Iterable[SentenceRecord]) -> Iterator[Article]:
        first, is_continued, with_entities, mentions = None, False, list[SentenceRecord](), 0
        for record in records:
            if record["index"] == 0 or first is None or mentions >= MENTIONS_AT_A_TIME:
                if first:
                    yield self._article(first["meta"], with_entities, is_continued)
                first, is_continued, with_entities, mentions = record, record["index"] > 0, [], 0
            if record["entities"]:
                with_entities.append({key: record[key] for key in ("doc_id", "text", "entities")})
                mentions += len(record["entities"])
        if first:
            yield self._article(first["meta"], with_entities, is_continued)

    def _article(self, meta: Mapping[str, str], records: list[SentenceRecord], is_continued: bool) -> Article:
        entities = [(entity, record) for record in records for entity in record["entities"]]
        if entities and "full_name" in entities[0][0]:
            full_names = [entity["full_name"] for entity, _ in entities]
        else:
            full_names = self._full_names.of(
                [each for own in records for each in named_in(own["text"], own["entities"])]
            )
        mentions = []
        for (entity, record), full_name in zip(entities, full_names, strict=True):
            full_name, name = full_name[:_LONGEST_NAME], entity["name"][:_LONGEST_NAME]
            mentions.append(Mention(self.identity(entity["type"], full_name), full_name, name, entity, record))
        return Article(mentions, *self._date(meta), is_continued)

    def _date(self, meta: Mapping[str, str]) -> tuple[date | None, bool]:
        """From a field that is named as a date, and best as the first one. Else from any short field that is one."""
        named = sorted(filter(_DATE_FIELD.search, meta), key=lambda field: bool(_LATER_DATE_FIELD.search(field)))
        texts = [meta[field] for field in named] or [text for text in meta.values() if len(text) <= _LONGEST_DATE]
        days = (self._read_date(text[: 4 * _LONGEST_DATE]) for text in texts)
        day = next((each for each in days if each and each not in _PLACEHOLDERS), None)
        return day, bool(day) or any(meta[field] for field in named)
