"""The links in an index page, a sitemap or a feed."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import feedparser
from lxml import etree, html

from bnner.crawl.addresses import Template, resolved, without_page_number
from bnner.crawl.fetcher import MAX_LIST_BYTES, NotFetched, Response
from bnner.errors import InputError
from bnner.reading.pages.article import decoded
from bnner.reading.pages.words import news_words, plain_words
from bnner.reading.streams import as_stream, decompressed
from bnner.text.dates import read_date

_ROOT = re.compile(rb"<(?:\w+:)?(urlset|sitemapindex|rss|feed|RDF|html)[\s>]")


@dataclass(slots=True)
class Listing:
    links: dict[str, date | None] = field(default_factory=dict)
    """Each with the date that is given for it."""
    further: dict[str, date | None] = field(default_factory=dict)
    """More pages of the index, or more sitemaps."""


def read_listing(response: Response, template: Template, language: str) -> Listing:
    try:
        data = as_stream(decompressed([response.body])).read(MAX_LIST_BYTES + 1)
        if len(data) > MAX_LIST_BYTES:
            raise NotFetched("too-large", f"it is larger than {MAX_LIST_BYTES // 2**20} MiB")
        root = _ROOT.search(data[:4096])
        if root is None or root[1] == b"html":
            return _index_page(response.url, data, template, language)
        entries = _sitemap_entries(data) if root[1] in (b"urlset", b"sitemapindex") else _feed_entries(data)
        links = {
            url: read_date(day, language) for link, day in entries if link and (url := resolved(response.url, link))
        }
    except (InputError, etree.LxmlError) as error:
        raise NotFetched("unreadable", f"it cannot be parsed: {error}") from error
    return Listing(further=links) if root[1] == b"sitemapindex" else Listing(links)


def _sitemap_entries(data: bytes) -> Iterator[tuple[str | None, str]]:
    for entry in etree.fromstring(data.lstrip(), etree.XMLParser(resolve_entities=False)).iterfind("*"):
        yield entry.findtext("{*}loc"), entry.findtext(".//{*}publication_date") or entry.findtext("{*}lastmod") or ""


def _feed_entries(data: bytes) -> Iterator[tuple[str | None, str]]:
    for entry in feedparser.parse(io.BytesIO(data), sanitize_html=False, resolve_relative_uris=False).entries:
        yield entry.get("link"), entry.get("published") or entry.get("updated") or ""


def _index_page(url: str, data: bytes, template: Template, language: str) -> Listing:
    listing = Listing()
    if not data.strip():
        return listing
    tree = html.document_fromstring(decoded(data).encode(), html.HTMLParser(encoding="utf-8"))
    base = resolved(url, next(iter(tree.xpath("//base/@href")), "")) or url
    for anchor in tree.xpath("//a[@href] | //link[@rel='next'][@href]"):
        if (link := resolved(base, anchor.get("href"))) is None:
            continue
        words, is_next = plain_words(anchor.text_content(), language).split(), "next" in anchor.get("rel", "").split()
        says_more = 0 < len(words) <= 3 and (words[0].isdecimal() or words[0] in news_words(language, "next_page"))
        is_below = link.startswith(re.sub(r"(?:[/_-]\d{1,3})?(?:\.\w+|/)?$", "", url.partition("?")[0], count=1))
        if without_page_number(link) == without_page_number(url):
            listing.further[link] = None
        elif template.has_date and template.is_index(link):
            continue
        elif is_next or (says_more and is_below and (len(words) == 1 or not words[0].isdecimal())):
            listing.further[link] = None
        else:
            listing.links[link] = None
    return listing
