"""Builds sentence records from a block's annotations. This runs for every sentence, so it works on whole arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from bnner.arrays import Floats, Ints
from bnner.document import Document
from bnner.output.schema import SentenceRecord
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotations, Annotator
from bnner.tagging.names import Namer
from bnner.tagging.spans import iob2_tags
from bnner.text.segmenter import Segments
from bnner.text.strings import Slices


@dataclass(frozen=True, slots=True)
class Layout:
    """Where the parts of a block's records are, as tables with a row for each field. Spans are of `text`."""

    documents: Sequence[Document]
    text: str
    sentences: Ints
    """Document, index and start; the span; the range of tokens; the range of entities."""
    tokens: Ints
    """The span, the POS tag and the entity tag."""
    entities: Ints
    """The span and the type."""
    confidence: Floats

    @classmethod
    def of(cls, documents: Sequence[Document], segments: Segments, block: Annotations) -> "Layout":
        numbers, spans = np.arange(block.sentences.start, block.sentences.stop), block.spans
        bounds = segments.sentences[block.sentences.start : block.sentences.stop + 1]
        starts, ends = (each[bounds[0] : bounds[-1]] for each in (segments.starts, segments.ends))
        bounds = bounds - bounds[0]
        owners = np.searchsorted(segments.documents, numbers, "right") - 1
        lefts, rights, held = starts[bounds[:-1]], ends[bounds[1:] - 1], np.searchsorted(spans.starts, bounds)
        places = owners, numbers - segments.documents[owners], lefts - segments.text_starts[owners]
        return cls(
            documents,
            segments.text,
            np.array([*places, lefts, rights, bounds[:-1], bounds[1:], held[:-1], held[1:]], np.int32),
            np.array([starts, ends, block.pos, spans.iob2(len(starts))], np.int32),
            np.array([starts[spans.starts], ends[spans.ends - 1], spans.kinds], np.int32),
            spans.confidence,
        )

    def mentions(self) -> list[str]:
        return Slices(self.text, self.entities[0], self.entities[1]).strings()


class RecordBuilder:
    def __init__(self, annotator: Annotator, options: TagOptions) -> None:
        self._options, self._types = options, annotator.entity_types
        self._pos_tags = np.array(annotator.pos_tags, object)
        self._ner_tags = np.array(iob2_tags(annotator.entity_types), object)
        self.name = Namer(annotator.model).name
        self._latin = None
        if options.transliterate:
            from bnner.transliteration.transliterator import shipped_transliterator

            self._latin = shipped_transliterator().best

    def json_lines(self, layouts: Iterator[Layout]) -> Iterator[bytes]:
        """The plain records as JSONL, without a Python object for any token. Needs the extension."""
        from bnner.native.lines import LineWriter

        writer = LineWriter(*(list(map(orjson.dumps, tags)) for tags in (self._pos_tags, self._ner_tags, self._types)))
        for layout in layouts:
            ids = [orjson.dumps(document.id) for document in layout.documents]
            metas = [orjson.dumps({**document.meta}) for document in layout.documents]
            names = list(map(self.name, layout.mentions(), self._kinds(layout)))
            yield writer.lines(layout.text, ids, metas, layout.sentences, layout.tokens, layout.entities, names)

    def records(self, layout: Layout) -> Iterator[SentenceRecord]:
        text, (starts, ends, pos_numbers, ner_numbers) = layout.text, layout.tokens
        lefts, firsts, lasts = layout.sentences[[3, 5, 6]]
        tokens, offsets = Slices(text, starts, ends).strings(), (starts - np.repeat(lefts, lasts - firsts)).tolist()
        pos, ner = self._pos_tags.take(pos_numbers).tolist(), self._ner_tags.take(ner_numbers).tolist()
        entities = self._entities(layout, np.repeat(lefts, layout.sentences[8] - layout.sentences[7]))
        for owner, index, start, left, right, first, last, since, until in layout.sentences.T.tolist():
            document = layout.documents[owner]
            yield {
                "doc_id": document.id,
                "index": index,
                "start": start,
                "text": text[left:right],
                "tokens": tokens[first:last],
                "offsets": offsets[first:last],
                "pos": pos[first:last],
                "ner": ner[first:last],
                "entities": entities[since:until],
                "meta": {**document.meta},
            }

    def _kinds(self, layout: Layout) -> list[str]:
        return [self._types[kind] for kind in layout.entities[2].tolist()]

    def _entities(self, layout: Layout, shifts: Ints) -> list[dict[str, Any]]:
        columns = layout.mentions(), *(layout.entities[:2] - shifts).tolist(), self._kinds(layout)
        entities = [
            {"text": mention, "type": kind, "start": start, "end": end, "name": self.name(mention, kind)}
            for mention, start, end, kind in zip(*columns, strict=True)
        ]
        if self._options.wants_confidence:
            for entity, probability in zip(entities, layout.confidence.tolist(), strict=True):
                entity["confidence"] = round(probability, 3)
        if self._latin:
            for entity in entities:
                entity["latin"] = self._latin(entity["name"])
        return entities
