"""The tagger that users hold."""

import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import IO, TypeVar

import numpy as np

from bnner import native
from bnner.arrays import bounds_of
from bnner.document import Document
from bnner.model.bundle import open_bundle
from bnner.model.model import Model
from bnner.output.formats import write_records
from bnner.output.schema import SentenceRecord
from bnner.paths import PathLike, naming
from bnner.resources.titles import Names, parse_titles
from bnner.tag_options import TagOptions
from bnner.tagging import FALLBACK_WARNING
from bnner.tagging.annotator import Annotations, Annotator
from bnner.tagging.given_tokens import predict
from bnner.tagging.records import Layout, RecordBuilder
from bnner.tagging.sentence import Sentence, TaggedText
from bnner.tagging.spans import Spans
from bnner.text.segmenter import Segments, given_segments, segmenter

_BATCH_CHARACTERS = 200_000
_DOC_ID = "text"

Item = TypeVar("Item")


@dataclass(slots=True)
class Tally:
    documents: int = 0
    """Those with at least one sentence."""
    sentences: int = 0
    tokens: int = 0
    entities: int = 0
    tagging_seconds: float = 0.0
    """Without the time spent encoding and writing."""


class Tagger:
    """Made by `bnner.load`. One tagger may be shared between threads."""

    def __init__(self, model: Model, *, titles: Names | None = None, options: TagOptions | None = None) -> None:
        self._options = options or TagOptions()
        self._annotator = Annotator(model, titles=titles, compiled=native.AVAILABLE)
        self._builder = RecordBuilder(self._annotator, self._options)
        self._nester = None
        if self._options.nested:
            from bnner.tagging.nested import Nester

            self._nester = Nester(model, titles or {})
        self.language = model.language
        self.decoder = "compiled" if native.AVAILABLE else "crfsuite"

    def tag(self, text: str) -> TaggedText:
        """Tags one document."""
        if not isinstance(text, str):
            raise TypeError(f"tag() takes one string, not {type(text).__name__}; see tag_tokens() and records()")
        return TaggedText(map(Sentence.from_record, self.records([Document(_DOC_ID, text)])))

    def tag_tokens(self, sentences: Sequence[Sequence[str]]) -> TaggedText:
        """Tags one document that is already tokenised. Its text is taken to be the tokens between spaces."""
        if isinstance(sentences, str) or any(isinstance(sentence, str) for sentence in sentences):
            raise TypeError("tag_tokens() takes a list of sentences, each a list of tokens")
        annotator = self._annotator
        predictions = predict(annotator, [sentences], confidence=self._options.wants_confidence)
        bounds = bounds_of([len(sentence) for sentence in sentences])
        spans = [
            (first + start, first + end, annotator.entity_types.index(kind), probability)
            for first, prediction in zip(bounds.tolist(), predictions, strict=False)
            for (start, end, kind), probability in zip(prediction.entities, prediction.confidence, strict=True)
        ]
        pos = np.array([annotator.pos_tags.index(tag) for each in predictions for tag in each.pos], np.int32)
        filled = np.unique(bounds)
        segments = replace(given_segments([sentences]), sentences=filled, documents=bounds_of([len(filled) - 1]))
        block = Annotations(range(len(filled) - 1), pos, Spans.of(spans))
        records = self._records([self._layout([Document(_DOC_ID, segments.text)], segments, block)])

        tagged = TaggedText()
        for index, sentence in enumerate(sentences):
            start = tagged[-1].start + len(tagged[-1].text) if tagged else 0
            empty = Sentence(_DOC_ID, index, start, "", [], [], [], [], [], {})
            tagged.append(replace(Sentence.from_record(next(records)), index=index) if len(sentence) else empty)
        return tagged

    def records(self, documents: Iterable[Document]) -> Iterator[SentenceRecord]:
        """The fast way to tag many documents: a dict for each sentence, as `bnner tag` writes it."""
        return self._records(self._layouts(documents, Tally()))

    def _layouts(self, documents: Iterable[Document], tally: Tally) -> Iterator[Layout]:
        for batch in _batches(documents):
            segments = segmenter(self.language).segment([document.text for document in batch])
            tally.documents += int(np.count_nonzero(np.diff(segments.documents)))
            tally.sentences += len(segments.sentences) - 1
            tally.tokens += len(segments.starts)
            for block in self._annotator.annotate(segments, confidence=self._options.wants_confidence):
                layout = self._layout(batch, segments, block)
                tally.entities += len(layout.confidence)
                yield layout

    def _layout(self, documents: list[Document], segments: Segments, block: Annotations) -> Layout:
        if floor := self._options.min_confidence:
            block = replace(block, spans=block.spans.where(block.spans.confidence >= floor))
        return Layout.of(documents, segments, block)

    def _records(self, layouts: Iterable[Layout]) -> Iterator[SentenceRecord]:
        records = chain.from_iterable(map(self._builder.records, layouts))
        return self._nester.with_nested(records, self._builder.name) if self._nester else records


def write_tagged(tagger: Tagger, stream: IO[bytes], documents: Iterable[Document], kind: str) -> Tally:
    """Tags the documents and writes their records in the format `kind`."""
    tally = Tally()
    layouts = tagger._layouts(documents, tally)
    if kind == "jsonl" and tagger.decoder == "compiled" and tagger._options == TagOptions():
        for data in tagger._builder.json_lines(_timed(layouts, tally)):
            stream.write(data)
    else:
        write_records(stream, _timed(tagger._records(layouts), tally), kind, tagger._options)
    return tally


def _timed(items: Iterable[Item], tally: Tally) -> Iterator[Item]:
    started = time.perf_counter()
    for item in items:
        tally.tagging_seconds += time.perf_counter() - started
        yield item
        started = time.perf_counter()


def _batches(documents: Iterable[Document]) -> Iterator[list[Document]]:
    batch, size = [], 0
    for document in documents:
        batch.append(document)
        size += len(document.text) + 1
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def open_model(model: PathLike, titles: PathLike | None, options: TagOptions) -> tuple[Model, Names | None]:
    bundle = open_bundle(model)
    names = None
    if titles is not None:
        with naming(titles):
            data = Path(titles).read_bytes()
        names = parse_titles(data, str(titles), bundle.language)
    bundle.require(options, titles=names)
    return bundle.model(), names


def load(
    model: PathLike = "default",
    *,
    titles: PathLike | None = None,
    confidence: bool = False,
    min_confidence: float = 0.0,
    nested: bool = False,
    transliterate: bool = False,
) -> Tagger:
    """Loads `default`, `pipelined`, `joint` or the bundle at a path.

    `titles` is a `titles.tsv` whose names are added to the model's own. `confidence` gives each entity a
    probability, and `min_confidence` also drops those below it. `nested` lists the entities inside others.
    `transliterate` spells each name in Latin letters.
    """
    options = TagOptions(
        confidence=confidence, min_confidence=min_confidence, nested=nested, transliterate=transliterate
    )
    opened, names = open_model(model, titles, options)
    if not native.AVAILABLE:
        warnings.warn(FALLBACK_WARNING, RuntimeWarning, stacklevel=2)
    return Tagger(opened, titles=names, options=options)
