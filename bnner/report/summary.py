"""What the report says of a corpus. It reads the records twice, so that its memory does not grow with them."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from bnner.output.schema import SentenceRecord
from bnner.report.articles import Articles
from bnner.report.counts import Counts, NameCount
from bnner.report.profiles import Profiles

_SEARCHABLE = 30_000
_SHOWN_FORMS = 8


class Summary(NamedTuple):
    counts: Counts
    profiles: Profiles

    def page_data(self) -> dict[str, Any]:
        """For report.js."""
        timeline, frequent = self.profiles.timeline, self.counts.most_mentioned()[:_SEARCHABLE]
        return {
            "names": [self._row(number, kind, own) for number, ((kind, _), own) in enumerate(frequent)],
            "periods": timeline.labels() if timeline else [],
            "unit": timeline.unit if timeline else "",
            "types": self.profiles.by_type,
        }

    def _row(self, number: int, kind: str, own: NameCount) -> list[Any]:
        forms = sorted((item for item in own.forms.items() if item[0] != own.name), key=lambda item: -item[1])
        row = [own.name, kind, own.mentions, own.documents, own.latin, forms[:_SHOWN_FORMS]]
        if number < self.profiles.size:
            row[3] = self.profiles.documents(number)
            periods = [(at, count) for at, count in enumerate(self.profiles.by_period[number].tolist()) if count]
            examples = [(each.day, each.doc_id, each.pieces) for each in self.profiles.examples(number)]
            row += [self.profiles.companions(number), examples, periods]
        return row


def summarise(read: Callable[[str], Iterable[SentenceRecord]], language: str) -> Summary:
    """`read` is told what each pass is for."""
    articles = Articles(language)
    counts = Counts(articles)
    counts.count(articles.of(read("Counting names")))
    profiles = Profiles(counts)
    profiles.gather(articles.of(read("Gathering sentences")))
    return Summary(counts, profiles)
