"""Walks an archive's index pages, and stores the articles that they link to."""

import contextlib
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bnner.crawl.addresses import Template, may_be_page, resolved, site_of
from bnner.crawl.archive import Archive
from bnner.crawl.fetcher import MAX_LIST_BYTES, Fetcher, NotFetched, SiteClosed
from bnner.crawl.listings import read_listing
from bnner.crawl.options import CrawlOptions
from bnner.crawl.selection import is_article
from bnner.errors import UsageError
from bnner.progress import Progress
from bnner.reading.pages.article import decoded, read_page
from bnner.reading.script import OTHER_SCRIPT, foreign_script

# A day's index may still grow for so long.
_SETTLED_AFTER = timedelta(days=2)
_MOST_PAGES_OF_AN_INDEX, _MOST_PAGES_OF_A_SITEMAP = 200, 50_000
_MOST_FAILURES_IN_A_ROW = 10
_MAY_PASS = ("unreachable", "refused", "redirect-loop")
_FAILURES = (*_MAY_PASS, "too-large", "missing")


@dataclass(slots=True)
class CrawlSummary:
    days: Counter[str] = field(default_factory=Counter)
    """`read`, `missing`, `failed`, and `known` from an earlier run."""
    stored: int = 0
    known: int = 0
    """Links that an earlier run followed."""
    left_out: Counter[str] = field(default_factory=Counter)
    failed: dict[str, NotFetched] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    """Why the run as a whole has failed, if it has."""


def crawl(options: CrawlOptions, progress: Progress) -> CrawlSummary:
    template, today = Template(options.source), date.today()
    if (start := template.url(today)) is None:
        raise UsageError(f"expected an address that starts with http:// or https://, not {options.source!r}")
    last = options.last_day or today
    first = options.first_day or (last if template.has_date else date.min)
    if first > last:
        raise UsageError(f"--from {first} is after --to {last}")
    with contextlib.closing(Archive(Path(options.output), options.format)) as archive:
        crawler = _Crawler(options, start, archive, progress)
        try:
            crawler.follow(archive.to_retry(), "Earlier failures")
            if template.has_date:
                crawler.crawl_days([first + timedelta(days) for days in range((last - first).days + 1)])
            else:
                crawler.crawl_listing(start)
        except SiteClosed as error:
            crawler.summary.problems.append(str(error))
        finally:
            archive.write_out()
    return crawler.summary


class _Crawler:
    def __init__(self, options: CrawlOptions, start: str, archive: Archive, progress: Progress) -> None:
        self._options, self._template, self._archive = options, Template(options.source), archive
        pause = partial(archive.pause, site_of(start))
        self._fetcher = Fetcher(
            start, delay=options.delay, timeout=options.timeout, contact=options.contact, on_pause=pause
        )
        self._fetcher.not_before = archive.paused_until(site_of(start))
        self._progress, self._seen, self._failures_in_a_row = progress, set[str](), 0
        self.summary = CrawlSummary()

    def crawl_days(self, days: list[date]) -> None:
        links = self._options.links.pattern if self._options.links else ""
        for number, day in enumerate(days):
            url = self._template.url(day) or ""
            if self._archive.has(key := f"day {url} {links}"):
                self.summary.days["known"] += 1
                continue
            self._progress(f"{day} (day {number + 1} of {len(days)})", 0, 0)
            outcome, found = self._listed(url)
            self.summary.days[outcome] += 1
            self.follow(found, f"{day} (day {number + 1} of {len(days)})")
            if outcome == "read" and found and day < date.today() - _SETTLED_AFTER:
                self._archive.finish(key)
            self._archive.write_out()

    def crawl_listing(self, url: str) -> None:
        self._progress("Listing the articles", 0, 0)
        outcome, found = self._listed(url)
        if outcome == "missing":
            self.summary.problems.append(f"{url}: there is no such page")
        self.follow(found, "Articles")

    def _listed(self, start: str) -> tuple[str, list[str]]:
        """The outcome, as for a day, and the links of all the listing's pages."""
        pages, links, outcome = [start], dict[str, None](), "read"
        first, last = self._options.first_day or date.min, self._options.last_day or date.max
        most_pages = _MOST_PAGES_OF_AN_INDEX if self._template.has_date else _MOST_PAGES_OF_A_SITEMAP
        for url in pages:
            try:
                response = self._fetcher.fetch(url, MAX_LIST_BYTES)
                if url == start and urlsplit(response.url).path == "/" != urlsplit(url).path:
                    raise NotFetched("missing")  # Some sites send a day that they lack to their front page.
                listing = read_listing(response, self._template, self._options.language)
            except NotFetched as error:
                if error.reason == "missing" and url == start:
                    return "missing", []
                if url == start or error.reason not in ("missing", "disallowed", "off-site"):
                    self.summary.problems.append(f"{url}: {error}")
                    outcome = "failed"
                    self._note_failure(error)
                continue
            self._failures_in_a_row, known = 0, len(links)
            links |= dict.fromkeys(link for link, day in listing.links.items() if first <= (day or first) <= last)
            # Past its last page, an index may go on offering the next one.
            if url == start or len(links) > known or not listing.links:
                pages += [link for link, day in listing.further.items() if link not in pages and (day or last) >= first]
            if len(pages) > most_pages:
                self.summary.problems.append(f"{start} has more than {most_pages:,} pages")
                return "failed", list(links)
        self._seen.update(pages)
        return outcome, list(links)

    def follow(self, links: list[str], step: str) -> None:
        pattern = self._options.links
        wanted = [url for url in links if url not in self._seen and may_be_page(url)]
        wanted = [url for url in wanted if not pattern or pattern.search(url) or pattern.search(unquote(url))]
        self._seen.update(wanted)
        for number, url in enumerate(wanted):
            self._progress(f"{step}: {self.summary.stored:,} stored", number, len(wanted))
            if self._archive.has(url):
                self.summary.known += 1
                continue
            try:
                self._store(url)
            except NotFetched as error:
                self._pass_over(url, error)
            else:
                self.summary.stored += 1
                self._failures_in_a_row = 0

    def _store(self, url: str) -> None:
        language, response = self._options.language, self._fetcher.fetch(url)
        page = read_page(decoded(response.body), language, convert_legacy=self._options.convert_legacy)
        if page is None or not is_article(page, response.url, language):
            raise NotFetched("not-an-article")
        # Text in a legacy font is kept, for `bnner tag` to convert.
        if (foreign_script(page.fields["text"], language) or [None])[0] == OTHER_SCRIPT:
            raise NotFetched("other-language")
        canonical = resolved(response.url, page.fields["url"]) if "url" in page.fields else None
        article = {"url": response.url} | {name: value for name, value in page.fields.items() if name != "url"}
        if self._archive.has(response.url) or not self._archive.add(article, [url, response.url], canonical):
            raise NotFetched("duplicate")

    def _pass_over(self, url: str, error: NotFetched) -> None:
        if error.reason in _FAILURES:
            self.summary.failed[url] = error
        else:
            self.summary.left_out[error.reason] += 1
        if error.reason in _MAY_PASS:
            self._archive.fail(url)
        elif error.reason != "disallowed" and site_of(url) == self._fetcher.site:
            self._archive.finish(url)
        if error.reason != "disallowed" and site_of(url) == self._fetcher.site:
            self._note_failure(error)

    def _note_failure(self, error: NotFetched) -> None:
        self._failures_in_a_row = self._failures_in_a_row + 1 if error.reason in _MAY_PASS else 0
        if self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
            raise SiteClosed(f"{_MOST_FAILURES_IN_A_ROW} pages in a row have failed, the last with: {error}")
