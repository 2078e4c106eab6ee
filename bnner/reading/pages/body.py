"""An article's paragraphs. trafilatura finds them, once what is plainly not the article has been cut away."""

import copy
import re

import trafilatura
from lxml.html import HtmlElement

from bnner.reading.pages.metadata import shown

SENTENCE_END = re.compile(r"""[।৷|?!.…]["'”’)]*(?:\s|$)""")

_FURNITURE = "//nav | //aside | //footer | //button | //select | //script | //style | //noscript"
_FURNITURE_NAME = re.compile(
    r"(?:^|[\s_-])(?:comments?|share|related|breadcrumbs?|menu|tags|sidebar|advert\w*|ads?|byline)(?:$|[\s_-])", re.I
)
_HEADINGS = "h1", "h2", "h3", "h4", "h5", "h6"
_FEWEST_WORDS_WITHOUT_AN_END = 12


def headline_of(tree: HtmlElement, title: str) -> HtmlElement | None:
    """A page's title often has the paper's name beside the headline, and its first heading may be that name."""
    headings = [each for each in tree.iter(*_HEADINGS[:3]) if (text := shown(each)) and text in title]
    return max(headings, key=lambda each: (len(shown(each)), each.tag == "h1"), default=None)


def paragraphs_of(tree: HtmlElement, title: str) -> list[str]:
    tree = copy.deepcopy(tree)
    headline = headline_of(tree, title)
    if headline is not None and headline.tag == "h1":
        _cut_next_articles(headline)
    _cut_furniture(tree, headline)
    captions = list(map(shown, tree.iter("figcaption")))
    lines = (trafilatura.extract(tree, include_comments=False) or "").split("\n")
    return _prose([line.strip() for line in lines if line.strip() not in ("", title)]) or _prose(captions)


def _cut_next_articles(headline: HtmlElement) -> None:
    """Some pages go on with other stories, each under a headline that is marked up like the first."""
    for other in headline.xpath("following::h1"):
        if shown(other) and headline.get("class") and other.get("class") == headline.get("class"):
            for element in (other, *other.xpath("following::*")):
                element.clear()
            return


def _cut_furniture(tree: HtmlElement, headline: HtmlElement | None) -> None:
    around = set() if headline is None else {headline, *headline.iterancestors()}
    prose = sum(len(shown(each)) for each in tree.iter("p"))
    named = [
        each
        for each in tree.xpath("//body//*[@class or @id]")
        if _FURNITURE_NAME.search(f"{each.get('class', '')} {each.get('id', '')}")
        # A wrapper may be named for what is beside the text, as in `has-sidebar`.
        and ("comment" in each.get("class", "") or 2 * sum(len(shown(own)) for own in each.iter("p")) <= prose)
    ]
    links = [each for each in tree.iter("a") if _is_all_link(each)]
    for element in (*tree.xpath(_FURNITURE), *named, *links):
        if element not in around and element.getparent() is not None:
            element.drop_tree()


def _is_all_link(link: HtmlElement) -> bool:
    """And not some words of a sentence."""
    block = next(link.iterancestors("p", "li", "div", "td", "body", *_HEADINGS), link)
    return not "".join(block.xpath(".//text()[not(ancestor::a)]")).strip(" \t\r\n\xa0|•·") if len(block) < 50 else False


def _prose(lines: list[str]) -> list[str]:
    """Without the labels before its first sentence and after its last."""
    kept = [
        at
        for at, line in enumerate(lines)
        if SENTENCE_END.search(line) or len(line.split()) >= _FEWEST_WORDS_WITHOUT_AN_END
    ]
    return lines[kept[0] : kept[-1] + 1] if kept else []


def teaser_share(tree: HtmlElement, paragraphs: list[str]) -> float:
    """How much of the text is cut short or stands beside links to other stories, as on a section's page."""
    teasers = set[str]()
    for link in tree.xpath("//body//a[@href][not(ancestor::nav or ancestor::footer)]"):
        block = next(link.iterancestors("p", "li", "div", "td", "article", *_HEADINGS), link)
        if block.tag in _HEADINGS or link.xpath("h2 | h3 | h4") or (len(shown(link).split()) > 2 and block.tag != "p"):
            teasers.update(map(shown, link.xpath("following::p[1]")))
            teasers.update(text.strip() for text in link.xpath("following::text()[normalize-space()][1]"))
    own = [each for each in paragraphs if each in teasers or each.endswith(("...", "…"))]
    return sum(map(len, own)) / sum(map(len, paragraphs)) if len(own) > 1 or not teasers.issuperset(own) else 0
