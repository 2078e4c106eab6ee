"""Joins the findings of all pages into one list of names."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from bnner.resources.titles import Title
from bnner.text.tokeniser import tokeniser
from bnner.wikipedia.page_rules import Finding, Listed, Redirect, TemplateRedirect, TitleOptions, Undecided
from bnner.wikipedia.patterns import NO_NAME, wiki_patterns

_RULES_BY_TRUST = ("category", "infobox", "place-field", "keywords", "redirect")


def build_title_list(findings: Iterable[Finding], language: str, options: TitleOptions) -> list[Title]:
    """Each name once, from its most trusted rule, followed by the tokens of the names."""
    findings = list(findings)
    templates = _Templates(findings, language, options)
    votes, type_of_page = Counter[Title](), {}
    for finding in findings:
        listed = templates.decide(finding) if isinstance(finding, Undecided) else finding
        if isinstance(listed, Listed):
            votes[listed.title] += 1
            type_of_page[listed.page] = listed.title.type
    votes.update(
        Title(finding.name, type_of_page[finding.target], "redirect")
        for finding in findings
        if isinstance(finding, Redirect) and finding.target in type_of_page
    )
    titles: dict[str, Title] = {}
    for title in sorted(votes, key=lambda title: (_RULES_BY_TRUST.index(title.rule), -votes[title], title)):
        titles.setdefault(title.name, title)

    token_types: dict[str, Counter[str]] = defaultdict(Counter)
    for title in titles.values():
        for token in tokeniser(language).tokens(title.name):
            if token[0].isalpha() and token not in titles:
                token_types[token][title.type] += 1
    tokens = [Title(token, types.most_common(1)[0][0], "token") for token, types in token_types.items()]
    return sorted(titles.values()) + sorted(tokens)


class _Templates:
    def __init__(self, findings: list[Finding], language: str, options: TitleOptions) -> None:
        self._targets = {each.name: each.target for each in findings if isinstance(each, TemplateRedirect)}
        self._patterns, self._uses_infoboxes = wiki_patterns(language), options.infoboxes
        self._class_of = cache(self._patterns.infobox_class)

    def _names_of(self, template: str) -> list[str]:
        """From the page that it leads to, back to itself."""
        names = [template]
        while (target := self._targets.get(names[0])) and target not in names:
            names.insert(0, target)
        return names

    def decide(self, page: Undecided) -> Listed | None:
        """The first infobox says what the page is about, and overrules the keywords if it is a known one."""
        templates = list(map(self._names_of, page.templates))
        if any(names[0] in self._patterns.disambiguation_templates for names in templates):
            return None
        box = next((names for names in templates if any(map(self._patterns.infobox_word.search, names))), [])
        kind = next(filter(None, map(self._class_of, box)), None) if self._uses_infoboxes else None
        if kind:
            return None if kind == NO_NAME else Listed(Title(page.name, kind, "infobox"), page.page)
        return Listed(Title(page.name, page.by_keywords, "keywords"), page.page) if page.by_keywords else None
