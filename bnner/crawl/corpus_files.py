"""Writes articles as JSON lines, or as XML in the tag set of Ekbal and Bandyopadhyay (2008), Table I."""

import re
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement, tostring

import orjson

CORPUS_FORMATS = ("jsonl", "xml")

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

Article = Mapping[str, str]


def corpus_bytes(articles: Iterable[Article], kind: str) -> bytes:
    if kind == "jsonl":
        return b"".join(orjson.dumps(article, option=orjson.OPT_APPEND_NEWLINE) for article in articles)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<corpus>", *map(_document, articles), "</corpus>", ""]
    return _NOT_IN_XML.sub(" ", "\n".join(lines)).encode()


def _document(article: Article) -> str:
    document = Element("doc", url=article["url"])
    header = SubElement(document, "header", {"type": article["section"]} if "section" in article else {})
    for name, inner in (("title", "t1"), ("date", "ed")):
        if name in article:
            SubElement(SubElement(header, name), inner).text = article[name]
    for name in ("reporter", "agency", "location"):
        if name in article:
            SubElement(header, name).text = article[name]
    body = SubElement(document, "body")
    for paragraph in article["text"].split("\n"):
        SubElement(body, "p").text = paragraph
    return tostring(document, "unicode")
