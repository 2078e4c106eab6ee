"""The first pass: counts each full name, in bounded memory."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from bnner.languages.tagsets import PERSON_TYPES
from bnner.report.articles import Article, Articles, Identity

MOST_NAMES = 200_000
_MOST_FORMS = 16
# A short name on its own joins a full name that it stands for in so many documents, and in this share of those where
# it stands for any.
_LEAST_LINKS, _LEAST_AGREEMENT = 5, 0.9
# Many people share a first name, so a person's must also be linked this often, for each time that it stands alone.
_LEAST_LINKS_OF_PERSON = 0.25


@dataclass(slots=True)
class NameCount:
    name: str
    latin: str = ""
    mentions: int = 0
    documents: int = 0
    forms: dict[str, int] = field(default_factory=dict)
    """Mentions of each."""
    short_forms: dict[str, int] | None = None
    """Documents in which each stood for this name."""

    def add_form(self, form: str, count: int = 1) -> None:
        if form in self.forms or len(self.forms) < _MOST_FORMS:
            self.forms[form] = self.forms.get(form, 0) + count


class Counts:
    """When there are too many names, the rarer half is dropped. A count can then be short by up to `error`."""

    def __init__(self, articles: Articles) -> None:
        self.names: dict[Identity, NameCount] = {}
        self.joined: dict[Identity, Identity] = {}
        self.mentions, self.days = Counter[str](), Counter[date]()
        self.error = self.unread_dates = self.undated = 0
        self._identity, self._is_generic = articles.identity, articles.is_generic

    def count(self, articles: Iterable[Article]) -> None:
        for article in articles:
            self._count_date(article)
            self._count_names(article)
            if len(self.names) > MOST_NAMES:
                kept = heapq.nlargest(MOST_NAMES // 2, self.names.items(), key=lambda item: item[1].mentions)
                self.names, self.error = dict(kept), self.error + kept[-1][1].mentions
        self._choose_spellings()
        self._join_short_names()

    def most_mentioned(self) -> list[tuple[Identity, NameCount]]:
        return sorted(self.names.items(), key=lambda item: (-item[1].mentions, item[0]))

    def _count_date(self, article: Article) -> None:
        if article.is_continued:
            return
        if article.day:
            self.days[article.day] += 1
        elif article.has_date_field:
            self.unread_dates += 1
        else:
            self.undated += 1

    def _count_names(self, article: Article) -> None:
        for identity, full_name, name, entity, _ in article.mentions:
            own = self.names.get(identity) or self.names.setdefault(identity, NameCount(full_name))
            own.mentions += 1
            own.add_form(name)
            if name == full_name and not own.latin:
                own.latin = entity.get("latin", "")[: 2 * len(name) + 20]
            self.mentions[identity[0]] += 1
        for identity in {mention.identity for mention in article.mentions}:
            self.names[identity].documents += 1
        for identity, name in {(each.identity, each.name) for each in article.mentions if each.name != each.full_name}:
            own = self.names[identity]
            own.short_forms = own.short_forms or {}
            if name in own.forms:
                own.short_forms[name] = own.short_forms.get(name, 0) + 1

    def _choose_spellings(self) -> None:
        for identity, own in self.names.items():
            if len(own.forms) > 1:
                spellings = [form for form in own.forms if self._identity(identity[0], form) == identity]
                own.name = max(spellings, key=own.forms.__getitem__, default=own.name)

    def _join_short_names(self) -> None:
        """A headline has only `ট্রাম্প`, but the rest of the corpus leaves no doubt who that is."""
        links: dict[Identity, Counter[Identity]] = defaultdict(Counter)
        for identity, own in self.names.items():
            for form, documents in (own.short_forms or {}).items():
                links[self._identity(identity[0], form)][identity] += documents
        # Longer names first, so that a name's links to a middle form count for the fullest.
        for short in sorted(links.keys() & self.names.keys(), key=lambda each: (-len(each[1]), each)):
            meanings = Counter[Identity]()
            for full, documents in links[short].items():
                meanings[self._settled(full)] += documents
            full, documents = meanings.most_common(1)[0]
            alone = self.names[short].documents if short[0] in PERSON_TYPES else 0
            least = max(_LEAST_LINKS, _LEAST_AGREEMENT * meanings.total(), _LEAST_LINKS_OF_PERSON * alone)
            if documents >= least and full != short and not self._is_generic(short):
                self._join(short, full)
        self.joined = {short: self._settled(short) for short in self.joined}

    def _settled(self, identity: Identity) -> Identity:
        while identity in self.joined:
            identity = self.joined[identity]
        return identity

    def _join(self, short: Identity, full: Identity) -> None:
        self.joined[short], own, other = full, self.names[full], self.names.pop(short)
        own.mentions += other.mentions
        own.documents += other.documents
        for form, count in other.forms.items():
            own.add_form(form, count)
