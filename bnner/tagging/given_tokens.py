"""Tags sentences that someone else has tokenised, giving one tag for each of their tokens."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from bnner.arrays import bounds_of
from bnner.labelled.conform import split_tokens
from bnner.labelled.schemes import Span
from bnner.labelled.sentence import Sentences, token_documents
from bnner.model.model import Model
from bnner.tagging.annotator import Annotator
from bnner.text.segmenter import given_segments


@dataclass(frozen=True, slots=True)
class Prediction:
    pos: list[str]
    entities: list[Span]
    confidence: list[float]


def predict(
    annotator: Annotator, documents: Sequence[Sequence[Sequence[str]]], *, confidence: bool = False
) -> list[Prediction]:
    """One for each sentence of all the documents."""
    split = [[split_tokens(tokens, annotator.model.language) for tokens in document] for document in documents]
    sentences = [pieces for document in split for pieces in document]
    bounds = bounds_of([len(pieces.tokens) for pieces in sentences]).tolist()
    pos: list[int] = []
    found: list[list[tuple[Span, float]]] = [[] for _ in sentences]
    segments = given_segments([[pieces.tokens for pieces in document] for document in split])
    for block in annotator.annotate(segments, confidence=confidence):
        for start, end, kind, probability in block.spans.rows():
            sentence = bisect_right(bounds, start + len(pos)) - 1
            shift = len(pos) - bounds[sentence]
            found[sentence].append((Span(start + shift, end + shift, annotator.entity_types[kind]), probability))
        pos += block.pos.tolist()

    results = []
    for pieces, start, own in zip(sentences, bounds, found, strict=False):
        entities = pieces.source_spans([span for span, _ in own])
        parts = [(pieces.sources[span.start], pieces.sources[span.end - 1], probability) for span, probability in own]
        probabilities = [min(p for first, last, p in parts if first < e.end and last >= e.start) for e in entities]
        tags = [annotator.pos_tags[pos[start + head]] for head in pieces.heads()]
        results.append(Prediction(tags, entities, probabilities))
    return results


def predictions(model: Model, sentences: Sentences, *, confidence: bool = False) -> list[Prediction]:
    """What the model makes of labelled sentences."""
    return predict(Annotator(model), token_documents(sentences), confidence=confidence)
