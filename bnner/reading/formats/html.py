"""Saved web pages."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from bnner.errors import InputError
from bnner.extras import require_extra
from bnner.reading.cleaning import BIJOY_CONVERTED
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.records import Piece, Record, Rejection, oversized, reject
from bnner.reading.streams import as_stream


@dataclass(frozen=True, slots=True)
class PageParser:
    language: str
    convert_legacy: bool

    def record(self, position: int, data: bytes) -> Record | None:
        """None if the page has no main text."""
        require_extra("html", "reading HTML", InputError)
        from bnner.reading.pages.article import FIELDS, decoded, read_page

        page = read_page(decoded(data), self.language, convert_legacy=self.convert_legacy)
        if page is None or not page.paragraphs:
            return None
        change = BIJOY_CONVERTED if page.is_converted else None
        return Record(position, dict.fromkeys(FIELDS) | page.fields, change=change)


def read_html(pieces: Iterable[bytes], parser: PageParser) -> Iterator[Piece]:
    data = as_stream(pieces).read(MAX_RECORD_BYTES + 1)
    yield oversized(1, data) if len(data) > MAX_RECORD_BYTES else Piece(len(data), cache(partial(_parse, data, parser)))


def _parse(data: bytes, parser: PageParser) -> list[Record | Rejection]:
    return [parser.record(1, data) or reject(1, "no-article", "the page has no main text", data)]
