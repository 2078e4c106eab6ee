"""Saved web pages. trafilatura finds the article among the menus."""

from collections.abc import Iterable, Iterator
from functools import partial

from bnner.errors import InputError
from bnner.extras import require_extra
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.records import Piece, Record, Rejection, oversized, reject
from bnner.reading.streams import as_stream


def read_html(pieces: Iterable[bytes]) -> Iterator[Piece]:
    data = as_stream(pieces).read(MAX_RECORD_BYTES + 1)
    yield oversized(1, data) if len(data) > MAX_RECORD_BYTES else Piece(len(data), partial(_parse, data))


def _parse(data: bytes) -> list[Record | Rejection]:
    require_extra("html", "reading HTML", InputError)
    import trafilatura

    try:
        page: str | bytes = data.decode()
    except UnicodeDecodeError:
        page = data  # trafilatura works out legacy encodings.
    article = trafilatura.bare_extraction(
        page,
        with_metadata=True,
        include_comments=False,
        date_extraction_params={"extensive_search": False, "original_date": True},
    )
    if article is None or isinstance(article, dict) or not article.text:
        return [reject(1, "no-article", "the page has no main text", data)]
    return [Record(1, {"text": article.text, "title": article.title, "date": article.date, "url": article.url})]
