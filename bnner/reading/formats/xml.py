"""XML as the same nested fields that JSON gives. In RSS and Atom, the records are the items."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from html.entities import html5
from typing import Any
from xml.etree.ElementTree import Element
from xml.parsers import expat

from bnner.errors import InputError
from bnner.reading.field_names import ID_NAMES
from bnner.reading.limits import MAX_NESTING, MAX_RECORD_BYTES, TOO_DEEP
from bnner.reading.markup import BLOCK_TAGS, INLINE_TAGS
from bnner.reading.records import Piece, Record, oversized
from bnner.reading.streams import peek
from bnner.reading.trees import Place

_FEED_ROOTS, _FEED_ITEMS = ("rss", "feed", "rdf:RDF"), ("item", "entry")
# One of these is a record even where it has no siblings.
_RECORD_TAGS = {*_FEED_ITEMS, "row", "record", "doc", "document", "page", "post", "article", "news"}
_PROSE_TAGS = (BLOCK_TAGS | INLINE_TAGS) - {
    "title",
    "body",
    "article",
    "head",
    "section",
    "header",
    "html",
    "main",
    "s",
}
# Files are UTF-8 by now, or else in the one-byte encoding that they declare.
_ONE_BYTE_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?:iso-8859|windows-125|latin)""", re.IGNORECASE)
_ELEMENT_BYTES = 50


def read_xml(pieces: Iterable[bytes]) -> Iterator[Piece]:
    head, pieces = peek(pieces)
    if not head.strip():
        return
    next(pieces)
    builder = _Builder(None if _ONE_BYTE_ENCODING.match(head.lstrip()) else "utf-8")
    yield from builder.feed(head.lstrip())
    for piece in filter(None, pieces):
        yield from builder.feed(piece)
    yield from builder.feed(b"")


@dataclass(slots=True)
class _Open:
    element: Element
    place: Place
    size: int = 0
    """Of what it holds."""
    is_split: bool = False
    """It is too large to be held, so its children go out one by one."""
    children: int = 0
    texts: list[str] = field(default_factory=list)


class _Builder:
    def __init__(self, encoding: str | None) -> None:
        self._parser = parser = expat.ParserCreate(encoding)
        parser.buffer_text = True
        parser.UseForeignDTD(True)  # So that `&nbsp;` is reported and is no error. Nothing is fetched.
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.SkippedEntityHandler = self._text, self._reference
        parser.EntityDeclHandler = self._refuse_entity
        self._open: list[_Open] = []
        self._done: list[Piece] = []
        self._items = self._fed = 0

    def feed(self, data: bytes) -> Iterator[Piece]:
        """Empty data is the end."""
        failure = None
        try:
            self._parser.Parse(data, not data)
        except (expat.ExpatError, LookupError, ValueError) as error:
            failure = error
        done, self._done, self._fed = self._done, [], self._fed + len(data)
        yield from done
        if failure:
            raise InputError(f"the XML is {'malformed' if data else 'truncated'}: {failure}") from failure
        if self._fed - self._parser.CurrentByteIndex > 2 * MAX_RECORD_BYTES:
            raise InputError(f"line {self._parser.CurrentLineNumber}: an XML tag or comment does not end")

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"the XML declares the entity {name!r}, and entities are never expanded; try xmllint --noent")

    def _reference(self, name: str, _: bool) -> None:
        self._text(html5.get(f"{name};", f"&{name};"))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_NESTING:
            raise InputError(f"line {self._parser.CurrentLineNumber}: {TOO_DEEP}")
        if not self._open and tag == "mediawiki":
            raise InputError("this is a wiki dump; use `bnner induce --wikipedia`, or tag WikiExtractor's output")
        place: Place = ()
        if self._open:
            parent = self._open[-1]
            _settle_text(parent)
            place, parent.children = (*parent.place, tag, parent.children), parent.children + 1
        self._open.append(_Open(Element(tag, attributes), place, _ELEMENT_BYTES + sum(map(len, attributes.values()))))

    def _text(self, text: str) -> None:
        if self._open and (own := self._open[-1]).size <= MAX_RECORD_BYTES and not (own.is_split and text.isspace()):
            own.texts.append(text)
            own.size += len(text.encode())

    def _end(self, tag: str) -> None:
        own = self._open.pop()
        _settle_text(own)
        is_feed = (self._open[0] if self._open else own).element.tag in _FEED_ROOTS
        if is_feed and tag in _FEED_ITEMS and len(self._open) <= 2:
            self._items += 1
            self._emit(own, self._items, ())
        elif is_feed and not any(each.element.tag in _FEED_ITEMS for each in self._open):
            return
        elif own.is_split:
            self._split(own)
        elif not self._open:
            self._emit(own, 1, ())
        elif self._open[-1].is_split:
            self._emit(own, 1, own.place)
        else:
            parent = self._open[-1]
            if parent.size <= MAX_RECORD_BYTES:
                parent.element.append(own.element)
            parent.size += own.size
            if parent.size > MAX_RECORD_BYTES and not is_feed and not _is_prose(parent.element):
                for each in self._open:
                    self._split(each)

    def _split(self, own: _Open) -> None:
        for index, child in enumerate(own.element):
            size = sum(len(text) for text in child.itertext()) + _ELEMENT_BYTES
            self._done.append(Piece(size, partial(_parse, 1, child, (*own.place, child.tag, index))))
        own.element.clear()
        own.is_split, own.size = True, 0

    def _emit(self, own: _Open, position: int, place: Place) -> None:
        if own.size > MAX_RECORD_BYTES and (place or self._open or _is_prose(own.element) or not len(own.element)):
            self._done.append(oversized(position, _prose(own.element)))
        else:
            self._done.append(Piece(own.size, partial(_parse, position, own.element, place)))


def _settle_text(own: _Open) -> None:
    text, own.texts = "".join(own.texts), []
    if len(own.element):
        own.element[-1].tail = text
    else:
        own.element.text = text


def _parse(position: int, element: Element, place: Place) -> list[Record]:
    value = _value(element, is_record=True)
    return [Record(position, value, place)]


def _value(element: Element, *, is_record: bool) -> Any:
    fields: dict[str, Any] = dict(element.attrib)
    if not len(element) or _is_prose(element):
        text = _prose(element) if len(element) else element.text or ""
        if not text.strip() and fields and not is_record:
            return fields.get("href") or fields.get("value") or (fields if "type" not in fields else text)
        return fields | {"text": fields.get("text", "") if not text.strip() else text} if is_record else text
    children = defaultdict(list)
    for child in element:
        children[child.tag].append(child)
    for tag, own in children.items():
        if tag == "link":  # Atom has several, of which the page's own is the id.
            own = [each for each in own if each.get("rel", "alternate") == "alternate"][:1] or own[:1]
        are_records = _are_records(own)
        values = [_value(each, is_record=are_records) for each in own]
        fields[tag] = values if are_records or len(values) > 1 else values[0]
    return _with_header_opened(fields)


def _with_header_opened(fields: dict[str, Any]) -> dict[str, Any]:
    """In the tag set that `bnner crawl` writes, the headline, date and byline are inside a header."""
    header = fields.get("header")
    if not (isinstance(header, dict) and "body" in fields):
        return fields
    opened = {"section" if name == "type" else name: value for name, value in header.items()}
    for name, inner in (("title", "t1"), ("date", "ed")):
        if isinstance(opened.get(name), dict):
            opened[name] = opened[name].get(inner)
    return opened | {name: value for name, value in fields.items() if name != "header"}


def _are_records(siblings: list[Element]) -> bool:
    """Otherwise they are one field, or its paragraphs."""
    first = siblings[0]
    if (len(first) and not _is_prose(first)) or (first.attrib and not (first.text or "").strip() and not len(first)):
        return len(siblings) > 1 or first.tag.lower() in _RECORD_TAGS
    has_id = any(name.lower() in ID_NAMES for name in first.attrib)
    return first.tag != "p" and (has_id or first.tag.lower() in _RECORD_TAGS) and (len(siblings) > 1 or has_id)


def _is_prose(element: Element) -> bool:
    """Its children are markup in a text, and not fields."""
    has_text = any((text or "").strip() for text in (element.text, *(child.tail for child in element)))
    return bool(len(element)) and (has_text or all(child.tag.rpartition(":")[2] in _PROSE_TAGS for child in element))


def _prose(element: Element) -> str:
    def parts(own: Element) -> Iterator[str]:
        edge = "\n" if own.tag.rpartition(":")[2] in BLOCK_TAGS else ""
        if own.tag not in ("script", "style"):
            yield edge + (own.text or "")
            for child in own:
                yield from parts(child)
                yield child.tail or ""
            yield edge

    return re.sub(r"\s*\n\s*", "\n", "".join(parts(element)).strip())
