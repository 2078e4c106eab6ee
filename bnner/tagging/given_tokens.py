"""Tags sentences that someone else has tokenised, giving one tag for each of their tokens."""

from collections.abc import Iterator
from dataclasses import dataclass

from bnner.labelled.conform import Pieces, split_tokens
from bnner.labelled.schemes import Span
from bnner.labelled.sentence import Sentences, token_documents
from bnner.model.model import Model
from bnner.tagging.annotator import Annotator
from bnner.tagging.results import Labels, TokenDocuments


@dataclass(frozen=True, slots=True)
class Prediction:
    pos: list[str]
    entities: list[Span]
    confidence: list[float]


def predict(annotator: Annotator, documents: TokenDocuments, *, confidence: bool = False) -> list[Prediction]:
    """One for each sentence of all the documents."""
    split = [[split_tokens(tokens, annotator.model.language) for tokens in document] for document in documents]
    parts = iter(annotator.label([[pieces.tokens for pieces in own] for own in split], confidence=confidence))
    return [_in_source_tokens(pieces, _joined(parts, len(pieces.tokens))) for own in split for pieces in own]


def _joined(parts: Iterator[Labels], tokens: int) -> Labels:
    """Of a sentence so long, which may have been cut."""
    pos, entities = whole = Labels([], [])
    while len(pos) < tokens:
        part = next(parts)
        entities += [each._replace(start=each.start + len(pos), end=each.end + len(pos)) for each in part.entities]
        pos += part.pos
    return whole


def _in_source_tokens(pieces: Pieces, labels: Labels) -> Prediction:
    entities = pieces.source_spans([Span(start, end, kind) for start, end, kind, _ in labels.entities])
    confidence = [
        min(
            part.confidence
            for part in labels.entities
            if pieces.sources[part.start] < entity.end and pieces.sources[part.end - 1] >= entity.start
        )
        for entity in entities
    ]
    return Prediction([labels.pos[head] for head in pieces.heads()], entities, confidence)


def predictions(model: Model, sentences: Sentences, *, confidence: bool = False) -> list[Prediction]:
    """What the model makes of labelled sentences."""
    return predict(Annotator(model), token_documents(sentences), confidence=confidence)
