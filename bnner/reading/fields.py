"""Finds a file's text, id and headline fields, and turns its records into documents."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bnner.document import Document
from bnner.reading.cleaning import Cleaner
from bnner.reading.field_names import HEADLINE_NAMES, ID_NAMES, fold
from bnner.reading.limits import MAX_RECORD_BYTES, TOO_LARGE
from bnner.reading.options import ReadOptions
from bnner.reading.records import Record, Rejection, reject, reject_encoding
from bnner.reading.survey import survey
from bnner.reading.text_choice import guessed_text, named_text
from bnner.reading.trees import MISSING, Place, as_fields, fits, is_absent, items_at, lookup, rest_of_path


class Fields:
    """How to read one file, worked out from its first records. `path` is for ids."""

    def __init__(self, sample: Sequence[Record], path: str, options: ReadOptions, cleaner: Cleaner) -> None:
        self._path, self._keep, self._cleaner = path, options.keep, cleaner
        self._columns, self._is_named = survey(sample, cleaner.weigh), bool(options.text_field)
        if options.text_field:
            choice = named_text(self._columns, options.text_field)
        else:
            choice = guessed_text(self._columns, len({record.position for record in sample}))
        self._column, self._records, self._text = choice.column, choice.column.records, ".".join(choice.column.field)
        self.name = choice.column.name
        self._ids = [options.id_field] if options.id_field else self._called(ID_NAMES)
        self._headline = options.headline_field
        if options.headline and not self._headline:
            self._headline = next(iter(self._called(HEADLINE_NAMES)), "headline")

        found = [(record.value, item) for record in sample for _, item in self._items(record)]
        asked = filter(None, (*options.keep, options.id_field, self._headline))
        missing = [name for name in asked if all(_kept(item, outer, name) is MISSING for outer, item in found)]
        self.warnings = [*choice.warnings, *(f"there is no field {name!r}" for name in missing)]
        if self._headline and fold(self._headline) == fold(self._text):
            self._headline = None

    def _called(self, names: Sequence[str]) -> list[str]:
        """The records' own fields of these names, and then those beside a nested text."""
        own = [each.field for each in self._columns if each.records == self._records]
        found = []
        for way in dict.fromkeys([(), self._column.field[:-1]]):
            beside = [field for field in own if field[: len(way)] == way and len(field) > len(way)]
            for name in names:
                called = [field for field in beside if fold(field[len(way)]) == name]
                # An id may be an object, and a headline the string in one.
                found += [".".join(field if name in HEADLINE_NAMES else field[: len(way) + 1]) for field in called[:1]]
        return found

    def _items(self, record: Record) -> Iterator[tuple[Place, Mapping[str, Any]]]:
        if (rest := rest_of_path(self._records, record.place)) is not None:
            for place, item in items_at(record.value, rest, record.place):
                yield place, as_fields(item) or {}

    def documents(self, record: Record, changes: Counter[str]) -> Sequence[Document | Rejection]:
        if not self._records and not record.place and not isinstance(record.value, list):
            return (self._document(record, (), record.value, changes),)
        documents = [self._document(record, place, item, changes) for place, item in self._items(record)]
        return documents or self._passed_over(record)

    def _passed_over(self, record: Record) -> list[Rejection]:
        """What holds no record may be an empty page of results, or the wrapping of a large file."""
        keys, reason = tuple(step for step in record.place if isinstance(step, str)), None
        if not record.place:
            if isinstance(record.value, Mapping) and not any(fits(key, self._records[0]) for key in record.value):
                reason = "no-text", f"the field {self.name!r} is missing"
        elif len(keys) > len(self._records) and all(map(fits, keys, self._column.path)):
            reason = "too-large", TOO_LARGE
        elif not self._is_named and not any(all(map(fits, keys, each.path)) for each in self._columns):
            unseen = max(survey([record], self._cleaner.weigh), key=lambda each: each.weight, default=None)
            if unseen and unseen.weight and unseen.depth:
                reason = "other-field", f"{self.name!r} was tagged; for this text, pass --text-field {unseen.name}"
        return [reject(record.position, *reason, _as_string(record.value))] if reason else []

    def _document(
        self, record: Record, place: Place, fields: Mapping[str, Any], changes: Counter[str]
    ) -> Document | Rejection:
        text = fields.get(self._text)
        try:
            if type(text) is not str and (text := _as_text(value := lookup(fields, self._text))) is None:
                detail = f"the field {self._text!r} is {'missing' if value is MISSING else 'not text'}"
                return reject(record.position, "no-text", detail, _as_string(fields))
            if self._headline and (headline := lookup(fields, self._headline)) is not MISSING:
                text = _below(_as_text(headline), text, self._cleaner, changes)
            else:
                text = self._cleaner.plain(text, changes)
        except UnicodeDecodeError as error:
            return reject_encoding(record.position, error, error.object)
        if 4 * len(text) > MAX_RECORD_BYTES and len(text.encode()) > MAX_RECORD_BYTES:
            return reject(record.position, "too-large", TOO_LARGE, text)
        if (native := self._cleaner.in_script(text, changes)) is None:
            return reject(record.position, *self._cleaner.why_not(text), _as_string(fields))
        if record.change:
            changes[record.change] += 1
        meta = {}
        for name in self._keep:
            if not is_absent(value := _kept(fields, record.value, name)):
                meta[name] = _as_string(value)
        return Document(self._id(record, place, fields), native, meta)

    def _id(self, record: Record, place: Place, fields: Mapping[str, Any]) -> str:
        for name in self._ids:
            if own := _as_string(lookup(fields, name)).strip():
                return own
        where = f"{self._path}:{record.position}"
        return "/".join([where, *map(str, place)]) if place else where


def _below(headline: str | None, text: str, cleaner: Cleaner, changes: Counter[str]) -> str:
    body = cleaner.plain(text, changes)
    return f"{cleaner.plain(headline, Counter())}\n{body}" if headline else body


def _kept(fields: Mapping[str, Any], outer: Any, name: str) -> Any:
    """A record's own field, or else that of the object around it."""
    value = lookup(fields, name)
    return lookup(outer, name) if value is MISSING and isinstance(outer, dict) else value


def _as_text(value: Any) -> str | None:
    if value is MISSING:
        return None
    if isinstance(value, list):
        paragraphs = list(map(_as_text, value))
        return None if None in paragraphs else "\n".join(map(str, paragraphs))
    if isinstance(value, bytes):
        return value.decode()
    return value if isinstance(value, str) else "" if is_absent(value) else None


def _as_string(value: Any) -> str:
    if type(value) is str:
        return value
    if isinstance(value, bytes):
        text = value.decode(errors="replace")
        return text if "\ufffd" not in text and "".join(text.split()).isprintable() else value.hex()
    if isinstance(value, Mapping | list | bool):
        return json.dumps(dict(value) if isinstance(value, Mapping) else value, ensure_ascii=False, default=_as_string)
    return "" if is_absent(value) else str(value)
