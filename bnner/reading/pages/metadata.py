"""What a page says of itself, in JSON-LD, in meta tags and in the names of its elements."""

import json
import re
from collections.abc import Iterator
from typing import Any

import trafilatura
from lxml.html import HtmlElement

from bnner.reading.field_names import fold
from bnner.reading.markup import without_markup
from bnner.reading.pages.bylines import from_byline
from bnner.text.dates import read_date

_ARTICLE_TYPE = re.compile(r"Article|BlogPosting")
_LONGEST_LABEL = 150


def shown(element: HtmlElement) -> str:
    return " ".join(element.text_content().split())


class Metadata:
    def __init__(self, tree: HtmlElement, language: str) -> None:
        self._tree, self._language = tree, language
        self.linked = next((each for each in _linked_data(tree) if _ARTICLE_TYPE.search(str(each.get("@type")))), {})
        self._meta = {
            (each.get("property") or each.get("name") or each.get("itemprop") or "").lower(): each.get("content", "")
            for each in reversed(list(tree.iter("meta")))
        }
        self._guessed = trafilatura.extract_metadata(
            tree, date_config={"extensive_search": False, "original_date": True}
        )
        self.title = _name(self.linked.get("headline")) or self._guessed.title or ""
        self.says_article = bool(self.linked) or self._meta.get("og:type", "").lower() == "article"

    def fields(self) -> dict[str, str]:
        section = self.linked.get("articleSection") or self._meta.get("article:section")
        place = self.linked.get("dateline") or self.linked.get("contentLocation")
        fields = {
            "url": self._guessed.url,
            "title": self.title,
            "date": self._date(),
            "section": _name(section) or next(self._labels("section|category|cat-name"), None),
            "location": (_name(place) or next(self._labels("dateline|location|place"), "")).partition(",")[0],
            "agency": next(self._labels("agency"), None),
        }
        return self._byline() | {name: value.strip(" :") for name, value in fields.items() if value}

    def _date(self) -> str | None:
        stated = [str(self.linked.get("datePublished")), self._meta.get("article:published_time", "")]
        day = next(filter(None, (read_date(each, self._language) for each in stated)), None)
        if day is None and not self._guessed.date:
            labels = (*map(shown, self._tree.iter("time")), *self._labels("date|published|time"))
            day = next(filter(None, (read_date(each, self._language) for each in labels)), None)
        return day.isoformat() if day else self._guessed.date

    def _byline(self) -> dict[str, str]:
        host = (self._guessed.hostname or "").partition(".")[0]
        paper = {fold(name) for name in (_name(self.linked.get("publisher")), self._meta.get("og:site_name", ""), host)}
        bylines = (*self._labels("byline|author|reporter"), _name(self.linked.get("author")), self._meta.get("author"))
        byline = next((each for each in bylines if each and fold(each) not in paper and "://" not in each), "")
        return from_byline(byline, self._language)

    def _labels(self, names: str) -> Iterator[str]:
        """The short texts of elements with one of these classes, outside menus and comments."""
        pattern = re.compile(rf"(?:^|[\s_-])(?:{names})(?:$|\s|[_-]name)", re.IGNORECASE)
        for element in self._tree.xpath("//body//*[@class or @itemprop][not(ancestor::nav or ancestor::aside)]"):
            is_named = pattern.search(f"{element.get('class', '')} {element.get('itemprop', '')}")
            is_label = is_named and element.tag not in ("section", "ul") and 0 < len(shown(element)) <= _LONGEST_LABEL
            if is_label and not element.xpath("ancestor::*[contains(@class, 'comment')] | .//a[2] | .//p | .//h1"):
                yield shown(element)


def _linked_data(tree: HtmlElement) -> Iterator[dict[str, Any]]:
    for script in tree.xpath('//script[@type="application/ld+json"]/text()'):
        try:
            data = json.loads(script, strict=False)
        except (ValueError, RecursionError):
            continue
        items = data.get("@graph", data) if isinstance(data, dict) else data
        yield from (each for each in (items if isinstance(items, list) else [items]) if isinstance(each, dict))


def _name(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(filter(None, map(_name, value)))
    if isinstance(value, dict):
        return _name(value.get("name"))
    return " ".join(without_markup(value).split()).encode(errors="replace").decode() if isinstance(value, str) else ""
