"""`bnner crawl`."""

import argparse
import math
import re
from collections import Counter
from datetime import date
from typing import TYPE_CHECKING

from bnner.crawl.corpus_files import CORPUS_FORMATS
from bnner.crawl.options import CrawlOptions
from bnner.errors import InputError, UsageError
from bnner.extras import require_extra

from ..problems import by_reason, summarise_problems
from . import arguments as shared
from .console import progress_bar, progress_lines, say, warn

if TYPE_CHECKING:
    from bnner.crawl.crawler import CrawlSummary

_FAILURES_SHOWN = 10

EXAMPLES = """\
  bnner crawl 'https://paper.example/archive/%Y-%m-%d' --from 2026-01-01 --to 2026-01-31 --output archive
  bnner crawl https://paper.example/sitemap.xml --links /news/ --output archive --format xml"""


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"not a regular expression: {error}") from error


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"expected a date such as 2026-01-31, not {text!r}") from error


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="URL", help="a day's index page, with %%Y, %%m and %%d; a sitemap; or a feed")
    parser.add_argument("--output", metavar="DIR", required=True, help="the folder for the articles")
    parser.add_argument("--from", dest="first_day", type=_day, metavar="DATE", help="default: the same day as --to")
    parser.add_argument("--to", dest="last_day", type=_day, metavar="DATE", help="default: today")
    parser.add_argument("--links", type=_pattern, metavar="REGEX", help="follow only addresses in which this is found")
    parser.add_argument("--format", choices=CORPUS_FORMATS, default="jsonl", help="default: jsonl")
    parser.add_argument("--delay", type=float, default=1, metavar="SECONDS", help="between requests (default: 1)")
    parser.add_argument("--timeout", type=float, default=30, metavar="SECONDS", help="for one page (default: 30)")
    parser.add_argument("--contact", metavar="ADDRESS", help="where the site can reach you; sent with each request")
    parser.add_argument("--convert-legacy", action="store_true", help="turn text in a Bijoy font into Unicode")
    shared.add_language(parser)


def run(arguments: argparse.Namespace) -> None:
    options = shared.options_from(arguments, CrawlOptions)
    if not (0 <= options.delay < math.inf and 0 < options.timeout < math.inf):
        raise UsageError("--delay must be 0 or more, and --timeout more than 0")
    if options.contact and not (options.contact.isascii() and options.contact.isprintable()):
        raise UsageError("--contact must be an e-mail or web address, in ASCII")
    if "://" in options.output:
        raise UsageError("--output must be a local folder")
    require_extra("html", "crawling")
    from bnner.crawl.crawler import crawl

    with progress_bar(otherwise=progress_lines()) as progress:
        summary = crawl(options, progress)
    say(_describe(summary, options.output))
    for url, error in list(summary.failed.items())[:_FAILURES_SHOWN]:
        warn(f"{url}: {error}")
    if summary.problems:
        raise InputError(summarise_problems(summary.problems))
    if not (summary.stored or summary.known or summary.days["known"]):
        if summary.failed:
            raise InputError("no article could be fetched")
        warn("no article was found; check the address and --links")


def _describe(summary: "CrawlSummary", folder: str) -> str:
    def counted(counts: Counter[str]) -> str:
        return f"{counts.total():,}" + (f" ({by_reason(counts)})" if counts else "")

    lines = [f"Stored {summary.stored:,} new article(s) in {folder}."]
    if days := summary.days:
        lines.append(
            f"  days: {days['read']:,} read, {days['known']:,} read before, {days['missing']:,} with no index page, "
            f"{days['failed']:,} failed"
        )
    failures = Counter(error.reason for error in summary.failed.values())
    lines.append(
        f"  links: {summary.known:,} followed before, {counted(summary.left_out)} left out, {counted(failures)} failed"
    )
    return "\n".join(lines)
