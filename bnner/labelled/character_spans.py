"""From entities that are marked by characters to sentences of tokens."""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

from bnner.labelled.parsed import ParsedSentence, Remarks, Row
from bnner.labelled.schemes import Span
from bnner.text.segmenter import segmenter

WIDENED = "some entities start or end inside a word, and now take in the whole of it"


class Marked(NamedTuple):
    start: int
    end: int
    type: str
    text: str | None = None
    """What the tool says is there."""


def sentences_of(text: str, marks: list[Marked], line: int, remarks: Remarks, language: str) -> list[ParsedSentence]:
    sentences = list(segmenter(language).sentences(text))
    tokens = [token for sentence in sentences for token in sentence]
    starts, ends = [token.start for token in tokens], [token.end for token in tokens]

    def exact(candidates: list[Marked]) -> int:
        return sum(
            text[each.start : each.end] == each.text if each.text else each.start in starts and each.end in ends
            for each in candidates
        )

    spans = []
    for mark in max(marks, _from_utf16(text, marks), key=exact):
        first, last = bisect_right(ends, mark.start), bisect_left(starts, mark.end)
        found = text[mark.start : mark.end]
        if (
            not 0 <= mark.start < mark.end <= len(text)
            or first >= last
            or found.split() != (mark.text or found).split()
        ):
            remarks.report(line, f"the span {mark.start} to {mark.end} does not fit the text; the record is skipped")
            return []
        if (starts[first] < mark.start or ends[last - 1] > mark.end) and WIDENED not in remarks.notices:
            remarks.notices.append(WIDENED)
        spans.append(Span(first, last, mark.type))

    # No sentence ends inside a name.
    bounds = [0, *accumulate(map(len, sentences))]
    bounds = [bound for bound in bounds if not any(span.start < bound < span.end for span in spans)]
    parsed = []
    for start, end in pairwise(bounds):
        parsed.append(ParsedSentence([Row(line, token.text, None, None) for token in tokens[start:end]]))
        parsed[-1].mark(Span(a - start, b - start, kind) for a, b, kind in spans if start <= a < end)
    return parsed


def _from_utf16(text: str, marks: list[Marked]) -> list[Marked]:
    """Tools that run in a browser may count an emoji as two."""
    units = [0, *accumulate(1 + (character > "\uffff") for character in text)]
    if units[-1] == len(text):
        return marks
    return [each._replace(start=bisect_left(units, each.start), end=bisect_left(units, each.end)) for each in marks]
