"""The text of a field that holds HTML, or a list as Python prints it."""

import ast
import html
import re
import warnings
from functools import partial
from html.entities import html5

BLOCK_TAGS = {
    *("p", "br", "div", "hr", "h1", "h2", "h3", "h4", "h5", "h6", "ul", "ol", "li", "dl", "dt", "dd", "pre"),
    *("table", "thead", "tbody", "tr", "td", "th", "caption", "blockquote", "figure", "figcaption", "center"),
    *("html", "head", "body", "title", "article", "section", "header", "footer", "aside", "nav", "main"),
}
INLINE_TAGS = {"a", "b", "i", "u", "s", "em", "strong", "span", "font", "img", "sub", "sup", "small", "big", "iframe"}

_KNOWN = "|".join(sorted(BLOCK_TAGS | INLINE_TAGS))
_QUOTED = r"""(?:"[^"<]*+"|'[^'<]*+')"""
_ATTRIBUTE = rf"\s++[\w:.-]++\s*+=\s*+(?:{_QUOTED}|[^\s<>]++)"
# A tag with an unknown name must be well formed, so that `x<y and z>1` stays text.
_TAG = re.compile(
    rf"""</?(?:({_KNOWN})(?=[\s/>])(?:=\s*+{_QUOTED}|[^<>=\u0600-\u0dff]++|=[^\s<>]*+)*+|[a-z][a-z0-9:_-]*+(?:{_ATTRIBUTE})*+\s*+/?)>"""
    r"|<!doctype[^<>]*+>|<\?[a-z][^<>]*+>|<!\[CDATA\[|\]\]>|<!\[(?:end)?if[^<>]*+>",
    re.IGNORECASE,
)
_BARE_TAG, _CLOSED_NAME = re.compile(r"<[\w-]+>"), re.compile(r"</([\w-]+)>")
_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)(?=[\s>]).*?(?:</\1\s*>|\Z)", re.DOTALL | re.IGNORECASE)
_CUT_TAG = re.compile(rf"""<(?:{_KNOWN})\s++[\w-]++=["'][^<>]*+\Z""", re.IGNORECASE)
_REFERENCE = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[a-zA-Z][a-zA-Z0-9]{1,31});|&nbsp")
# Feeds escape their HTML, and scrapers escape it again.
_MOST_ESCAPINGS = 3

_STRING = r"""(?:'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+")"""
_LIST = re.compile(rf"\[\s*+{_STRING}(?:(?:,\s*+|\s++){_STRING})*+,?\s*+\]\s*+")


def without_markup(text: str) -> str:
    """A block's edge becomes a line feed. Text that has no markup is returned as it is."""
    plain = text
    for _ in range(_MOST_ESCAPINGS):
        before = plain
        if "<" in plain:
            in_place_of_tag = partial(_in_place_of_tag, set(_CLOSED_NAME.findall(plain)))
            plain = _CUT_TAG.sub("", _TAG.sub(in_place_of_tag, _HIDDEN.sub(_in_place_of_hidden, plain)))
        plain = _REFERENCE.sub(_character, plain)
        if plain == before:
            break
    return text if plain == text else plain.strip()


def _in_place_of_hidden(match: re.Match[str]) -> str:
    """One that is never closed must not take the rest of the text with it."""
    return "" if match[0].rstrip().endswith(">") else match[0].removeprefix("<!--")


def _in_place_of_tag(closed: set[str], match: re.Match[str]) -> str:
    if not match[1] and _BARE_TAG.fullmatch(match[0]) and match[0][1:-1] not in closed:
        return match[0]  # As in `send NU<space>ROLL`.
    return "\n" if (match[1] or "").lower() in BLOCK_TAGS else ""


def _character(match: re.Match[str]) -> str:
    return html.unescape(match[0]) if match[0][1] == "#" or match[0][1:] in html5 else match[0]


def listed_paragraphs(text: str) -> str | None:
    """The lines of `['one', 'two']`, as pandas writes a list into a cell. None for any other text."""
    if not _LIST.fullmatch(text):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            joined = "\n".join(ast.literal_eval(each).strip() for each in re.findall(_STRING, text))
    except (SyntaxError, ValueError):
        return None
    return joined.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
