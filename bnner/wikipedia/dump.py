"""Streams the pages of a MediaWiki XML file, or of one section of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import IO
from xml.etree import ElementTree

from bnner.errors import InputError
from bnner.reading.limits import MAX_NESTING, MAX_RECORD_BYTES, TOO_DEEP, TOO_LARGE
from bnner.reading.records import Rejection, reject
from bnner.reading.streams import BZIP2_START, PIECE_BYTES, as_utf8, decompressed, peek

_OPEN, _CLOSE, _END = b"<page>", b"</page>", b"</mediawiki>"
_TITLE = re.compile(rb"<title>([^<]{0,1000})")
# Wikimedia's first stream holds only the site's header, and pbzip2's are under a megabyte.
_SECOND_STREAM_WITHIN = 2**20
_TRUNCATED = "the dump ends before </mediawiki>: the file is truncated"


@dataclass(frozen=True, slots=True)
class Page:
    title: str
    namespace: int | None
    """None in exports older than schema 0.6."""
    redirect: str | None
    text: str


def read_pages(
    stream: IO[bytes], size: int, section: int = 0, sections: int = 1, on_page: Callable[[float], None] | None = None
) -> Iterator[Page | Rejection]:
    """The sections of a file together hold each page once.

    Plain XML is cut by bytes and a multistream dump by its streams, which are found by their signature, so no
    index is needed. Other files must be read from the start; their sections take turns at the pages.
    `on_page` is told what part of the section has been read, from 0 to 1.
    """
    head = stream.read(_SECOND_STREAM_WITHIN)
    first, _ = peek(as_utf8(decompressed(_stored(stream, 0, size))))
    if b"<mediawiki" not in first[:4096]:
        raise InputError("this is not a MediaWiki XML dump or export")
    start, end = size * section // sections, size * (section + 1) // sections
    is_plain = head[:64] == first[:64]
    is_multistream = BZIP2_START.match(head) and BZIP2_START.search(head, 1)
    if is_multistream and peek(decompressed(_stored(stream, 0, size)))[0][:64] == first[:64]:
        start, end = _next_stream(stream, start, size), _next_stream(stream, end, size)
        own, rest = decompressed(_stored(stream, start, end)), decompressed(_stored(stream, end, size))
        framed = _frame(own, rest, from_start=start == 0) if start < end else iter(())
    elif is_plain:
        framed = _frame(_stored(stream, start, end), _stored(stream, end, size), from_start=start == 0)
    else:
        start, end = 0, size
        everything = _frame(as_utf8(decompressed(_stored(stream, 0, size))), (), from_start=True)
        framed = (data for index, data in enumerate(everything) if index % sections == section)
    for data in framed:
        if on_page:
            on_page(min(1, (stream.tell() - start) / max(end - start, 1)))
        yield _parse(data)


def _stored(stream: IO[bytes], start: int, end: int) -> Iterator[bytes]:
    for offset in range(start, end, PIECE_BYTES):
        if stream.tell() != offset:
            stream.seek(offset)
        yield stream.read(min(PIECE_BYTES, end - offset))


def _next_stream(stream: IO[bytes], start: int, size: int) -> int:
    overlap = b""
    for piece in _stored(stream, start, size):
        if found := BZIP2_START.search(overlap + piece):
            return start - len(overlap) + found.start()
        start, overlap = start + len(piece), piece[-9:]
    return size


def _frame(own: Iterable[bytes], rest: Iterable[bytes], *, from_start: bool) -> Iterator[bytes]:
    """The pages that open in `own`. One that is too large is cut short, just beyond the limit."""
    buffer, kept = bytearray(), b""
    inside, answerable = False, from_start
    beyond: int | None = None  # How many bytes of `rest` have been read.
    for piece in chain(own, [None], rest):
        if piece is None:
            beyond = 0
            continue
        searched = max(len(buffer) - len(_CLOSE), 0)
        buffer += piece
        if beyond is not None:
            beyond += len(piece)
        while (at := buffer.find(_CLOSE if inside else _OPEN, searched)) >= 0:
            if inside:
                yield kept or bytes(buffer[: at + len(_CLOSE)])
            elif beyond is not None and len(buffer) - at <= beyond:
                return
            del buffer[:at]
            inside, answerable, searched, kept = not inside, True, 0, b""
        if inside and not kept and len(buffer) > MAX_RECORD_BYTES:
            kept = bytes(buffer)
        if kept or not inside:
            del buffer[:-1024]
    if inside or (answerable and _END not in buffer):
        raise InputError(_TRUNCATED)


def _parse(data: bytes) -> Page | Rejection:
    def rejected(reason: str, detail: str) -> Rejection:
        title = _TITLE.search(data)
        return reject(0, reason, detail, title[1] if title else data[:200])

    if len(data) > MAX_RECORD_BYTES:
        return rejected("too-large", TOO_LARGE)
    parser: ElementTree.XMLPullParser[ElementTree.Element] = ElementTree.XMLPullParser(("start", "end"))
    depth, page = 0, None
    try:
        for offset in range(0, len(data), 2**16):
            parser.feed(data[offset : offset + 2**16])
            for event, *elements in parser.read_events():
                page = elements[0]  # The last event is the page's own end.
                depth += 1 if event == "start" else -1
                if depth > MAX_NESTING:
                    return rejected("too-deep", TOO_DEEP)
        if depth or not isinstance(page, ElementTree.Element):
            return rejected("bad-xml", "the page's elements are not closed")
        namespace, redirect = page.findtext("ns"), page.find("redirect")
        revisions = sorted(page.iterfind("revision"), key=lambda revision: revision.findtext("timestamp", ""))
        text = revisions[-1].find("text") if revisions else None
        if (
            text is not None
            and not text.text
            and text.get("bytes", text.get("id", "0")) != "0"
            and not text.get("deleted")
        ):
            return rejected("no-page-text", "the page is a stub without its text; use the pages-articles dump")
        return Page(
            page.findtext("title", ""),
            int(namespace) if namespace else None,
            None if redirect is None else redirect.get("title", ""),
            "" if text is None else text.text or "",
        )
    except (ElementTree.ParseError, ValueError) as error:
        return rejected("bad-xml", str(error))
