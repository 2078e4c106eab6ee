"""A labelled sentence, and the corpus that holds it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from bnner.labelled.schemes import Span

# Where a file marks no documents, this many sentences in a row stand in for one.
SENTENCES_PER_DOCUMENT = 20


@dataclass(frozen=True, slots=True)
class LabelledSentence:
    """A layer that the corpus does not have is None."""

    tokens: list[str]
    pos: list[str] | None = None
    entities: list[Span] | None = None
    nested: list[Span] = field(default_factory=list)
    """Entities inside other entities."""
    document: int = 0


Sentences = Sequence[LabelledSentence]


@dataclass(frozen=True, slots=True)
class Corpus:
    name: str
    sentences: list[LabelledSentence]
    problems: list[str] = field(default_factory=list)
    """Malformed lines, each as `file:line: what is wrong`."""
    sha256: str = ""
    notices: list[str] = field(default_factory=list)
    """Choices that were made for the whole file."""


def documents_of(sentences: Sequence[LabelledSentence]) -> Iterator[list[LabelledSentence]]:
    return (list(group) for _, group in groupby(sentences, lambda sentence: sentence.document))


def token_documents(sentences: Sequence[LabelledSentence]) -> list[list[list[str]]]:
    return [[sentence.tokens for sentence in document] for document in documents_of(sentences)]
