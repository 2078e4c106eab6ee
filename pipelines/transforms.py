"""Transforms that the jobs share: spreading work over workers, and reading documents."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import apache_beam as beam

from bnner.errors import InputError
from bnner.paths import naming
from bnner.reading.options import ReadOptions
from bnner.reading.records import Rejection

from .runners.runner import options_of, share_count
from .storage.inputs import Paths, Stripe, deal, find_inputs, open_corpus

METRICS = "bnner"

Transform = beam.PTransform[Any, Any]


class Spread(Transform):
    """Emits the items of each share together, and different shares on different workers."""

    def __init__(self, shares: Sequence[Sequence[Any]]) -> None:
        super().__init__()
        self._shares = shares

    def expand(self, pipeline: Any) -> Any:
        # Reshuffle's random keys can put two of a few shares on one worker and none on another.
        return (
            pipeline
            | beam.Create(list(enumerate(self._shares)), reshuffle=False).with_output_types(tuple[int, Any])
            | beam.GroupByKey()
            | beam.FlatMapTuple(_items)
        )


def _items(number: int, shares: Iterable[Sequence[Any]]) -> Iterator[Any]:
    return (item for share in shares for item in share)


class ReadDocuments(Transform):
    """Reads files, folders or globs as `bnner tag` does.

    The result has two collections: `documents`, of `bnner.Document`, and `rejected`, of dicts. A file that
    cannot be read to its end fails the pipeline.
    """

    def __init__(self, inputs: Paths, *, options: ReadOptions | None = None, language: str = "bn") -> None:
        super().__init__()
        self._inputs, self._options, self._language = inputs, options or ReadOptions(), language

    def expand(self, pipeline: Any) -> Any:
        found = find_inputs(self._inputs)
        if found.problems:
            raise InputError(found.problems[0])
        read = beam.FlatMap(_read_stripe, self._options, self._language).with_outputs("rejected", main="documents")
        return pipeline | Spread(deal(found.files, share_count(options_of(pipeline.pipeline)))) | "Read" >> read


def rejected_record(rejection: Rejection, path: str) -> dict[str, Any]:
    return {
        "file": path + rejection.member,
        "position": rejection.position,
        "reason": rejection.reason,
        "detail": rejection.detail,
        "content": rejection.content,
    }


def _read_stripe(stripe: Stripe, options: ReadOptions, language: str) -> Iterator[Any]:
    with naming(stripe.file.path), open_corpus(stripe.file, options, language) as corpus:
        for chunk in corpus.chunks():
            for item in chunk.documents() if stripe.holds(chunk.index) else ():
                if isinstance(item, Rejection):
                    yield beam.pvalue.TaggedOutput("rejected", rejected_record(item, stripe.file.path))
                else:
                    yield item
