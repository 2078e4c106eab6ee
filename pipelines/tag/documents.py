"""Tags documents in a pipeline of your own."""

import os
from collections.abc import Iterator
from typing import Any

import apache_beam as beam
from apache_beam.metrics.metric import Metrics

from bnner.document import Document
from bnner.output.schema import SentenceRecord, sentence_schema
from bnner.tag_options import TagOptions
from bnner.tagging.record_maker import BATCH_CHARACTERS

from ..transforms import METRICS, Transform
from .model_source import ModelSource


class TagDocuments(Transform):
    """Turns `bnner.Document`s into sentence records: dicts that `schema` describes, as for `WriteToAvro`.

    The options are those of `bnner.load`. A model or title list given by path must be where workers can read it.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] = "default",
        *,
        titles: str | os.PathLike[str] | None = None,
        confidence: bool = False,
        min_confidence: float = 0.0,
        nested: bool = False,
        transliterate: bool = False,
        full_names: bool = False,
        quantities: bool = False,
    ) -> None:
        super().__init__()
        options = TagOptions(
            confidence=confidence,
            min_confidence=min_confidence,
            nested=nested,
            transliterate=transliterate,
            full_names=full_names,
            quantities=quantities,
        )
        self.source = ModelSource.find(model, titles, options)
        self.schema = sentence_schema(options)

    def expand(self, documents: Any) -> Any:
        batch = beam.BatchElements(BATCH_CHARACTERS, BATCH_CHARACTERS, element_size_fn=_length)
        return documents | batch | "Tag" >> beam.FlatMap(_tag_batch, self.source)


def _length(document: Document) -> int:
    return len(document.text) + 1


def _tag_batch(documents: list[Document], source: ModelSource) -> Iterator[SentenceRecord]:
    Metrics.counter(METRICS, "documents").inc(len(documents))
    return source.record_maker().records(documents)
