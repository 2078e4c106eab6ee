"""Tells a news article from an advertisement, a weather report or a section's page."""

import re
from urllib.parse import unquote, urlsplit

from bnner.reading.pages.article import Page
from bnner.reading.pages.body import SENTENCE_END, teaser_share
from bnner.reading.pages.words import news_words, plain_words

# Of a page that does not say what it is.
_FEWEST_SENTENCES, _FEWEST_CHARACTERS = 2, 80
_MOST_WORDS_IN_A_LABEL = 3


def is_article(page: Page, url: str, language: str) -> bool:
    labels, text = _labels(page, url, language), page.fields.get("text", "")
    if (
        not text
        or labels & news_words(language, "advertisements")
        or "Advert" in str(page.metadata.linked.get("@type"))
    ):
        return False
    if page.metadata.linked:
        return True
    if labels & news_words(language, "services") or teaser_share(page.tree, page.paragraphs) > 0.5:
        return False
    is_long = len(SENTENCE_END.findall(text)) >= _FEWEST_SENTENCES and len(text) >= _FEWEST_CHARACTERS
    return page.metadata.says_article or (is_long and "title" in page.fields)


def _labels(page: Page, url: str, language: str) -> set[str]:
    """The parts of its address, its section, and a heading that is too short to be a headline."""
    parts = unquote(urlsplit(url).path).split("/")
    labels = [re.sub(r"\.\w+$|[\d_-]+", " ", part) for part in parts] + [page.fields.get("section", "")]
    words = page.fields.get("title", "").split()
    if len(words) <= _MOST_WORDS_IN_A_LABEL:
        labels += [" ".join(words), *words[-1:]]
    return {plain_words(label, language) for label in labels}
