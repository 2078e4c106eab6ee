"""The second pass: the sentences, companions and timeline of each of the most mentioned names."""

import heapq
import zlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bnner.output.markup import text_pieces
from bnner.report.articles import Article, Mention
from bnner.report.counts import Counts
from bnner.report.timeline import Timeline

PROFILED = 3000
# The page would be too large if every name had many sentences.
_WITH_MANY_SENTENCES, _MANY_SENTENCES, _FEW_SENTENCES = 300, 8, 2
_READABLE_LENGTHS = range(20, 300)
_LONGEST_SENTENCE, _LONGEST_ID = 600, 200
_COMPANIONS = 12


class Example(NamedTuple):
    rank: tuple[bool, int]
    """Those of a readable length come first. A hash then spreads the choice over the corpus."""
    day: str
    doc_id: str
    pieces: list[tuple[str, str]]


class Profiles:
    """Names are known by their place in `Counts.most_mentioned`."""

    def __init__(self, counts: Counts) -> None:
        self._numbers = {identity: at for at, (identity, _) in enumerate(counts.most_mentioned()[:PROFILED])}
        self.size = len(self._numbers)
        self._numbers |= {short: self._numbers[full] for short, full in counts.joined.items() if full in self._numbers}
        self.timeline = Timeline(counts.days) if counts.days else None
        periods = len(self.timeline or ())
        self.by_type = {kind: [0] * periods for kind in counts.mentions}
        self.by_period = np.zeros((self.size, periods), np.int64)
        self._together = np.zeros((self.size, self.size), np.int32)
        self._examples: list[list[Example]] = [[] for _ in range(self.size)]

    def gather(self, articles: Iterable[Article]) -> None:
        for article in articles:
            period = self.timeline.place(article.day) if self.timeline and article.day else None
            firsts: dict[int, Mention] = {}
            for mention in article.mentions:
                if (number := self._numbers.get(mention.identity)) is not None:
                    firsts.setdefault(number, mention)
                if period is not None:
                    self.by_type[mention.identity[0]][period] += 1
                    if number is not None:
                        self.by_period[number, period] += 1
            if firsts:
                numbers = np.array(list(firsts))
                self._together[numbers[:, None], numbers] += 1
            for number, mention in firsts.items():
                self._offer(number, mention, article)

    def documents(self, number: int) -> int:
        return int(self._together[number, number])

    def companions(self, number: int) -> list[tuple[int, int]]:
        """The names that share most documents with this one, and how many."""
        row = self._together[number]
        others = np.argsort(-row, kind="stable")[: _COMPANIONS + 1].tolist()
        return [(other, int(row[other])) for other in others if other != number and row[other]][:_COMPANIONS]

    def examples(self, number: int) -> list[Example]:
        return sorted(self._examples[number], key=lambda each: (each.day, each.doc_id))

    def _offer(self, number: int, mention: Mention, article: Article) -> None:
        record, kept = mention.record, self._examples[number]
        if len(record["text"]) > _LONGEST_SENTENCE:
            return
        rank = len(record["text"]) in _READABLE_LENGTHS, zlib.crc32(record["text"].encode())
        is_full = len(kept) == (_MANY_SENTENCES if number < _WITH_MANY_SENTENCES else _FEW_SENTENCES)
        if (is_full and rank < kept[0].rank) or any(each.rank == rank for each in kept):
            return
        example = Example(rank, str(article.day or ""), record["doc_id"][:_LONGEST_ID], text_pieces(record))
        (heapq.heapreplace if is_full else heapq.heappush)(kept, example)
