"""What one page says about names: the class of its title, the places in its fields, or its redirect."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from bnner.languages import rules
from bnner.resources.titles import Title
from bnner.text.normaliser import normaliser
from bnner.wikipedia import wikitext
from bnner.wikipedia.dump import Page
from bnner.wikipedia.patterns import first_class, wiki_patterns

_FIRST_PARAGRAPH_WEIGHT, _OTHER_WEIGHT, _MIN_KEYWORDS = 3, 1, 2
_MAX_PLACE_WORDS = 4
_OPENING_WITHIN = 100
_TEMPLATE_NAMESPACE = 10
# An infobox is among a page's first templates, and a disambiguation notice among its last.
_FIRST_TEMPLATES, _LAST_TEMPLATES = 10, 2

_TEMPLATE_NAME = re.compile(r"\{\{\s*+([^|{}\n<]{1,80}+)")
_FIELD = re.compile(r"\|\s*+([^|={}\[\]\n]{5,30}+)=")
_FIELD_VALUE = re.compile(r"(?:\[\[[^\[\]\n]*+\]\]|\{\{[^{}\n]*+\}\}|[^|\n{}]){0,300}+")
_SECTION_LINK = re.compile(r"[^\[]*+\[\[[^\]|#]*+#\s*[^\]|\s]")
_BRACKETED = re.compile(r"\([^()]*\)")


@dataclass(frozen=True, slots=True, kw_only=True)
class TitleOptions:
    """Each is an addition to the paper's rules."""

    infoboxes: bool = True
    redirects: bool = True
    definition_check: bool = True


@dataclass(frozen=True, slots=True)
class Listed:
    title: Title
    page: str | None = None
    """The full title of the page that the name stands for, as redirects spell it."""


@dataclass(frozen=True, slots=True)
class Undecided:
    """A page whose class depends on what its templates redirect to."""

    name: str
    page: str
    templates: tuple[str, ...]
    by_keywords: str | None


@dataclass(frozen=True, slots=True)
class Redirect:
    name: str
    target: str


@dataclass(frozen=True, slots=True)
class TemplateRedirect:
    name: str
    target: str


Finding = Listed | Undecided | Redirect | TemplateRedirect


class PageRules:
    def __init__(self, language: str, options: TitleOptions) -> None:
        self._patterns, self._options = wiki_patterns(language), options
        self._normalise = normaliser(language).normalise
        ends = re.escape(self._normalise(rules(language, "text")["sentence_ends"]).replace(".", ""))
        self._sentence_end = re.compile(rf"[{ends}]|(?<=[a-z]{{3}})\.(?: |$)")

    def findings(self, page: Page) -> list[Finding]:
        """Raises `wikitext.TooComplexError` for a page beyond the parser's bounds."""
        patterns, full_title = self._patterns, self._page_name(page.title)
        prefix, colon, _ = full_title.lower().partition(":")
        target = page.redirect or ((found := patterns.redirect.match(page.text)) and found[1])
        if target and (page.namespace == _TEMPLATE_NAMESPACE or (colon and prefix in patterns.template_namespaces)):
            return [TemplateRedirect(self._template_name(page.title), self._template_name(target))]
        if page.namespace or (page.namespace is None and colon and prefix in patterns.namespaces):
            return []
        # A qualifier, as in `Name (film)` or `Town, Country`, is not part of the name.
        name = _BRACKETED.sub("", full_title).partition(", ")[0].strip()
        if not name or patterns.skipped_title.search(full_title):
            return []
        if target or page.redirect is not None:
            # A section is about something else than its page: a song, a relative, an event.
            if not target or not self._options.redirects or "#" in target or _SECTION_LINK.match(page.text):
                return []
            return [Redirect(name, self._page_name(target))]

        text = wikitext.without_asides(page.text)
        templates = [self._template_name(each) for each in dict.fromkeys(_TEMPLATE_NAME.findall(text))]
        if "__DISAMBIG__" in text or not patterns.disambiguation_templates.isdisjoint(templates):
            return []
        findings: list[Finding] = [Listed(Title(place, "LOC", "place-field")) for place in self._places(text)]
        if kind := first_class(patterns.categories, map(self._page_name, patterns.category_link.findall(text))):
            return [*findings, Listed(Title(name, kind, "category"), full_title)]
        boxes = [each for each in templates if patterns.infobox_word.search(each)][:1]
        is_decided = self._options.infoboxes and boxes and patterns.infobox_class(boxes[0])
        kind = None if is_decided else self._by_keywords(name, text)
        telling = (*templates[:_FIRST_TEMPLATES], *boxes, *templates[-_LAST_TEMPLATES:])
        return (
            [*findings, Undecided(name, full_title, tuple(dict.fromkeys(telling)), kind)]
            if templates or kind
            else findings
        )

    def _template_name(self, title: str) -> str:
        name = self._page_name(title).lower()
        prefix, colon, rest = name.partition(":")
        return sys.intern(rest.strip() if colon and prefix.strip() in self._patterns.template_namespaces else name)

    def _page_name(self, title: str) -> str:
        name = " ".join(self._normalise(title).replace("_", " ").split())
        return name[:1].upper() + name[1:]

    def _by_keywords(self, name: str, text: str) -> str | None:
        patterns = self._patterns
        paragraphs = iter(wikitext.paragraphs(text))
        # Hatnotes, notices and coordinates come first on the page, but are not its opening.
        prose = (self._plain(patterns.notice.sub("", each)) for each in islice(paragraphs, _OPENING_WITHIN))
        first = next(filter(self._sentence_end.search, prose), "").lower()
        defined = self._defined_classes(name, first) if self._options.definition_check else None
        if defined is not None and not defined:
            return None
        others = [paragraph.lower() for paragraph in paragraphs]
        scores, found = Counter[str](), 0
        for kind, keyword in patterns.keywords:
            if _starts_a_word(keyword, first):
                scores[kind] += _FIRST_PARAGRAPH_WEIGHT
            elif any(keyword.search(each) and _starts_a_word(keyword, self._plain(each)) for each in others):
                scores[kind] += _OTHER_WEIGHT
            else:
                continue
            found += 1
        ranked = [(kind, score) for kind, score in scores.most_common() if defined is None or kind in defined]
        if found < _MIN_KEYWORDS or not ranked or (len(ranked) > 1 and ranked[0][1] == ranked[1][1]):
            return None
        return ranked[0][0]

    def _defined_classes(self, name: str, first_paragraph: str) -> set[str]:
        sentence = self._sentence_end.split(first_paragraph[:1000], maxsplit=1)[0].strip()
        if not any(word in sentence for word in name.lower().split()):
            return set()
        return {kind for kind, pattern in self._patterns.definitions.items() if pattern.search(sentence)}

    def _plain(self, markup: str) -> str:
        return self._normalise(wikitext.plain(markup, self._patterns.hidden_namespaces))

    def _places(self, text: str) -> Iterator[str]:
        for field in _FIELD.finditer(text):
            if re.sub(r"[\s_-]", "", field[1]).lower() in self._patterns.place_fields:
                value = _FIELD_VALUE.match(text, field.end())
                assert value is not None
                markup = wikitext.without_templates(re.sub(r"<[^<>]*+>", ",", value[0]))
                for part in re.split(r"[,;()/]", _BRACKETED.sub(",", self._plain(markup))):
                    words = part.strip(" '\"।.").split()
                    if 0 < len(words) <= _MAX_PLACE_WORDS and part.strip()[0].isalpha() and not re.search(r"\d", part):
                        yield " ".join(words)


def _starts_a_word(keyword: re.Pattern[str], text: str) -> bool:
    starts = (found.start() for found in keyword.finditer(text))
    return any(not start or unicodedata.category(text[start - 1])[0] not in "LM" for start in starts)
