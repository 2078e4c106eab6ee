"""What the induction job's workers report besides their results."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from bnner.output.formats import json_line
from bnner.reading.records import Rejection

from ..transforms import rejected_record

LOG = "log"

# All rejections are counted, but they travel in memory, so only so many bytes of them are listed.
_MAX_LISTED_BYTES = 2**24


@dataclass
class ReadingLog:
    counts: Counter[str] = field(default_factory=Counter)
    rejected: Counter[str] = field(default_factory=Counter)
    listed: bytearray = field(default_factory=bytearray)
    problems: list[str] = field(default_factory=list)
    warnings: set[str] = field(default_factory=set)

    def reject(self, rejection: Rejection, path: str) -> None:
        self.rejected[rejection.reason] += 1
        if len(self.listed) < _MAX_LISTED_BYTES:
            self.listed += json_line(rejected_record(rejection, path))


def merge_logs(parts: Iterable[ReadingLog]) -> ReadingLog:
    total = ReadingLog()
    for part in parts:
        total.counts.update(part.counts)
        total.rejected.update(part.rejected)
        total.problems += part.problems
        total.warnings |= part.warnings
        if len(total.listed) < _MAX_LISTED_BYTES:
            total.listed += part.listed
    return total
