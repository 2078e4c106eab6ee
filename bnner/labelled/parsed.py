"""What the parsers of labelled files take and give."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from bnner.labelled.schemes import Span, iob2

Lines = Sequence[tuple[int, str]]

ENTITY_TAG = re.compile(r"O|[BIESLUM][-_]\S.*|\S+[-_][BI]")


@dataclass(slots=True)
class Remarks:
    problems: list[tuple[int, str]] = field(default_factory=list)
    """The number of each malformed line, and what is wrong with it."""
    notices: list[str] = field(default_factory=list)
    """Choices that were made for the whole file."""

    def report(self, line: int, problem: str) -> None:
        self.problems.append((line, problem))


@dataclass(slots=True)
class Row:
    line: int
    token: str
    pos: str | None
    ner: str | None


@dataclass(slots=True)
class ParsedSentence:
    rows: list[Row] = field(default_factory=list)
    starts_document: bool = False
    nested: list[Span] = field(default_factory=list)

    def mark(self, spans: Iterable[Span]) -> None:
        """Of spans that overlap, the longest is the entity, and those inside it are nested."""
        outer: list[Span] = []
        for span in sorted(set(spans), key=lambda span: (span.start - span.end, span)):
            met = [other for other in outer if other.start < span.end and span.start < other.end]
            if not met:
                outer.append(span)
            elif met[0].start <= span.start and span.end <= met[0].end:
                self.nested.append(span)
        for row, tag in zip(self.rows, iob2(outer, len(self.rows)), strict=True):
            row.ner = tag


def mostly(flags: Iterable[object], share: float = 0.5) -> bool:
    truths = list(map(bool, flags))
    return sum(truths) > share * len(truths)
