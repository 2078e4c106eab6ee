"""What the names of fields suggest."""

import unicodedata
from functools import lru_cache

TEXT_NAMES = {
    *("text", "body", "content", "contents", "article", "story", "sentence", "লেখা", "বিস্তারিত"),
    *(f"{kind}{part}" for kind in ("article", "news", "full", "main", "post") for part in ("text", "body", "content")),
    *("bodytext", "contentencoded"),
}
ID_NAMES = ("id", "docid", "documentid", "articleid", "url", "link", "articleurl", "guid")
HEADLINE_NAMES = ("title", "headline", "heading", "শিরোনাম")
PARAGRAPH_NAMES = {*TEXT_NAMES, "paragraphs", "blocks", "sections"}
"""Of lists that may be the parts of one text."""
WRAPPER_NAMES = {"rendered", "raw", "value", "html", "plain", "t"}
"""Of the string inside an object that stands for one, as in WordPress's `content.rendered`."""
COMMENT_NAMES = {"comments", "comment", "replies", "related", "মন্তব্য"}
"""Of lists that go with an article."""


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A field's name without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFC", name).casefold()
    return "".join(character for character in folded if unicodedata.category(character)[0] in "LMN")


def is_familiar(name: str) -> bool:
    return fold(name) in TEXT_NAMES or fold(name) in ID_NAMES or fold(name) in HEADLINE_NAMES


def numbered_columns(count: int) -> list[str]:
    """For a table without a header."""
    return [f"column{number}" for number in range(1, count + 1)]
