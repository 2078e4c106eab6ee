"""Web archives: the pages of a WARC file, and the texts of a WET file. Needs the `html` extra."""

import contextlib
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from bnner.errors import BnnerError, InputError
from bnner.extras import require_extra
from bnner.reading.formats.html import PageParser
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.records import NOT_A_PAGE, OTHER_LANGUAGE, Piece, Record, Rejection, oversized, ready, reject
from bnner.reading.script import has_script
from bnner.reading.streams import as_stream

WARC_START = re.compile(rb"WARC/[01]\.\d+\r?\n")

_MAY_HIDE_SCRIPT = re.compile(
    rb"MJ\b|Sutonny|&#(?:[23]\d{3}|x0?[69a-d]\w\w);|\\u0[69a-d]\w\w|\A\xff\xfe", re.IGNORECASE
)


def read_warc(pieces: Iterable[bytes], parser: PageParser) -> Iterator[Piece]:
    require_extra("html", "reading WARC and WET", InputError)
    from warcio.archiveiterator import ArchiveIterator

    stream, position = as_stream(pieces), 0
    records = ArchiveIterator(stream)
    try:
        for position, record in enumerate(records, 1):
            piece = _piece(position, record, parser)
            while record.raw_stream.read(2**16):
                pass
            if not record.rec_headers.get_header("Content-Length") or getattr(record.raw_stream, "limit", None):
                raise EOFError
            if piece:
                yield piece
        if records.err_count or records.offset < stream.tell():
            raise EOFError
    except BnnerError:
        raise
    except Exception as error:
        raise InputError(f"the web archive is truncated or damaged near record {position}") from error


def _piece(position: int, record: Any, parser: PageParser) -> Piece | None:
    """None for a request, or a note about the crawl."""
    if record.rec_type not in ("response", "resource", "conversion"):
        return None
    url, headers = (record.rec_headers.get_header("WARC-Target-URI") or "").strip("<>"), record.http_headers
    kind = ((headers.get_header("Content-Type") if headers else record.content_type) or "html").lower()
    is_text = record.rec_type == "conversion" or kind.startswith("text/plain")
    if (headers and headers.get_statuscode() != "200") or not (is_text or "html" in kind):
        return ready(reject(position, NOT_A_PAGE, "an error, a redirect, or neither HTML nor text", url), len(url))
    with contextlib.redirect_stderr(io.StringIO()):  # warcio prints its complaints about a page's compression.
        data = record.content_stream().read(MAX_RECORD_BYTES + 1)
    if len(data) > MAX_RECORD_BYTES:
        return oversized(position, url)
    fields = {"url": url, "crawled": record.rec_headers.get_header("WARC-Date")}
    return Piece(len(data), partial(_parse, position, data, fields, is_text, parser))


def _parse(
    position: int, data: bytes, fields: dict[str, str], is_text: bool, parser: PageParser
) -> list[Record | Rejection]:
    text = data.decode(errors="replace")
    if is_text:
        return [Record(position, fields | {"text": text})]
    # Most of a crawl is in other languages, and finding an article is slow.
    if not has_script(text, parser.language) and not _MAY_HIDE_SCRIPT.search(data):
        return [reject(position, OTHER_LANGUAGE, "the page is in another language", fields["url"])]
    if (record := parser.record(position, data)) is None:
        return [reject(position, NOT_A_PAGE, "the page has no main text", fields["url"])]
    record.value |= fields
    return [record]
