"""The Wikipedia branch of the induction job."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import apache_beam as beam
from apache_beam.pvalue import TaggedOutput
from apache_beam.transforms.combiners import ToList

from bnner.errors import InputError
from bnner.reading.records import Rejection, reject
from bnner.resources.folder import NamedFile, table_file
from bnner.wikipedia.dump import read_pages
from bnner.wikipedia.page_rules import Finding, PageRules, TitleOptions
from bnner.wikipedia.title_list import build_title_list
from bnner.wikipedia.wikitext import TooComplexError

from ..storage import files
from ..storage.inputs import Stripe
from ..transforms import Spread, Transform
from .progress import MERGING, ProgressBoard
from .reading_log import LOG, ReadingLog

PAGES_WITH_TEXT = "pages_with_text"


class InduceTitles(Transform):
    """Gives the file to write, and the logs of what was read."""

    def __init__(
        self, shares: Sequence[list[Stripe]], language: str, options: TitleOptions, board: ProgressBoard
    ) -> None:
        super().__init__()
        self._shares, self._language, self._options, self._board = shares, language, options, board

    def expand(self, pipeline: Any) -> tuple[Any, Any]:
        total_bytes = sum(file.size for file in {stripe.file for share in self._shares for stripe in share})
        read = beam.FlatMap(_read_section, self._language, self._options, self._board, total_bytes)
        found = pipeline | Spread(self._shares) | "Read" >> read.with_outputs(LOG, main="findings")
        return found.findings | ToList() | beam.Map(_title_file, self._language, self._options), found[LOG]


def _read_section(
    stripe: Stripe, language: str, options: TitleOptions, board: ProgressBoard, total_bytes: int
) -> Iterator[Any]:
    progress = board.reporter()

    def on_page(part_read: float) -> None:
        progress("Reading Wikipedia", part_read * stripe.file.size / stripe.count, total_bytes)

    rules, log, path = PageRules(language, options), ReadingLog(), stripe.file.path
    findings: list[Finding] = []
    try:
        with files.open_file(path) as stream:
            for page in read_pages(stream, stripe.file.size, stripe.index, stripe.count, on_page):
                log.counts["pages"] += 1
                if isinstance(page, Rejection):
                    log.reject(page, path)
                    continue
                log.counts[PAGES_WITH_TEXT] += bool(page.text.strip())
                try:
                    findings += rules.findings(page)
                except TooComplexError as error:
                    log.reject(reject(0, "too-complex", str(error), page.title), path)
    except InputError as error:
        log.problems.append(f"{path}: {error}")
    board.reporter()(MERGING, 0, 0)
    yield findings
    yield TaggedOutput(LOG, log)


def _title_file(findings: Iterable[list[Finding]], language: str, options: TitleOptions) -> NamedFile:
    return table_file("titles.tsv", build_title_list(chain.from_iterable(findings), language, options))
