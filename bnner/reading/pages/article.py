"""A page's article, with what the page says of it."""

import re
from dataclasses import dataclass

import trafilatura
from lxml.html import HtmlElement
from trafilatura.utils import decode_file

from bnner.reading.legacy.encodings import decode_windows_1252, is_one_byte
from bnner.reading.legacy.fonts import with_fonts_converted
from bnner.reading.markup import without_markup
from bnner.reading.pages.body import headline_of, paragraphs_of
from bnner.reading.pages.bylines import from_dateline
from bnner.reading.pages.metadata import Metadata, shown

FIELDS = ("url", "title", "date", "section", "reporter", "agency", "location", "text")

_OPENING = 20
_WESTERN = re.compile(rb"charset=[\"']?(?:windows-1252|iso-8859-1|x-user-defined)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Page:
    tree: HtmlElement
    metadata: Metadata
    paragraphs: list[str]
    fields: dict[str, str]
    """Those of `FIELDS` that it has. The text has a paragraph on each line."""
    is_converted: bool
    """From a legacy font."""


def decoded(data: bytes) -> str:
    """Servers and pages often declare another encoding than the UTF-8 that they use."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace")
    if not is_one_byte(data):
        return data.decode("utf-8-sig", "replace")
    return decode_windows_1252(data) if _WESTERN.search(data) or b"charset" not in data else decode_file(data)


def read_page(html: str, language: str, *, convert_legacy: bool = False) -> Page | None:
    """None if it is no HTML."""
    converted = with_fonts_converted(html) if convert_legacy else None
    tree = trafilatura.load_html(converted or html)
    if tree is None:
        return None
    metadata = Metadata(tree, language)
    headline = headline_of(tree, metadata.title)
    title = metadata.title if headline is None or metadata.linked else shown(headline)
    paragraphs = paragraphs_of(tree, title)
    # Where a script would have filled the page in, the text is in its data.
    stated = metadata.linked.get("articleBody")
    stated = without_markup(stated.encode(errors="replace").decode()) if isinstance(stated, str) else ""
    opening = "".join(stated.split())[:_OPENING]
    if len(stated) > 2 * sum(map(len, paragraphs)) or opening not in "".join("".join(paragraphs).split()):
        paragraphs = [line.strip() for line in stated.split("\n") if line.strip()]
    text = "\n".join(paragraphs)
    fields = from_dateline(text, language) | metadata.fields() | {"title": title, "text": text}
    return Page(
        tree, metadata, paragraphs, {name: fields[name] for name in FIELDS if fields.get(name)}, bool(converted)
    )
