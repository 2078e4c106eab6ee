"""Converts the runs of an HTML text that are set in a Bijoy font."""

import html
import re
from html.parser import HTMLParser

from bnner.reading.legacy.bijoy import from_bijoy, is_bijoy_font

_FAMILY = re.compile(r"""(?<![\w-])font(?:-family)?\s*:\s*([^;},]+)""", re.IGNORECASE)
_STYLE_RULE = re.compile(r"([^{}]{1,500}+)\{([^{}]*+)\}")
_NEVER_CLOSED = {"br", "hr", "img", "meta", "link", "input"}
_MOST_OPEN = 1000


def with_fonts_converted(page: str) -> str | None:
    """None if it has no such run."""
    if "font" not in page.lower():
        return None
    converter = _Converter()
    try:
        converter.feed(page)
        converter.close()
    except AssertionError:  # How HTMLParser refuses a damaged declaration.
        return None
    return "".join(converter.parts) if converter.has_converted else None


class _Converter(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.has_converted = False
        self._open = [("", False)]
        self._font_of_selector: dict[str, str] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.parts.append(self.get_starttag_text() or "")
        if tag not in _NEVER_CLOSED and len(self._open) < _MOST_OPEN:
            font = self._font(tag, {name: value or "" for name, value in attrs})
            self._open.append((tag, is_bijoy_font(font.strip("'\" ")) if font else self._open[-1][1]))

    def _font(self, tag: str, attributes: dict[str, str]) -> str | None:
        if inline := _FAMILY.search(attributes.get("style", "")):
            return inline[1]
        own = [f"#{attributes.get('id')}", *(f".{name}" for name in attributes.get("class", "").split())]
        selectors = [*(tag + each for each in own), *own, tag]
        styled = next(filter(None, map(self._font_of_selector.get, selectors)), None)
        return attributes.get("face", "").partition(",")[0] or styled

    def handle_endtag(self, tag: str) -> None:
        self.parts.append(f"</{tag}>")
        if depths := [depth for depth, (name, _) in enumerate(self._open) if name == tag]:
            del self._open[depths[-1] :]

    def handle_data(self, data: str) -> None:
        tag, is_bijoy = self._open[-1]
        if tag == "style":
            for selectors, body in _STYLE_RULE.findall(data):
                if family := _FAMILY.search(body):
                    last_words = (words[-1] for words in map(str.split, selectors.split(",")) if words)
                    self._font_of_selector |= dict.fromkeys(last_words, family[1])
        if tag not in ("style", "script"):
            converted = from_bijoy(data) if is_bijoy else data
            self.has_converted |= converted != data
            data = html.escape(converted, quote=False)
        self.parts.append(data)
