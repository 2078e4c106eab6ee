"""What both the compiled pass and the plain path give."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from bnner.document import Document
from bnner.linking.full_names import Named
from bnner.output.schema import SentenceRecord

NO_POS = "_"
# Evidence from elsewhere in a document reaches this many tokens.
DOCUMENT_WINDOW = 16_000

TokenDocuments = Sequence[Sequence[Sequence[str]]]
"""Documents that are already sentences of tokens."""
Supplied = dict[str, list[Any]]
"""For each field that tagging itself does not make, its value for every sentence or entity of a batch."""


class Found(NamedTuple):
    """An entity, by the numbers of its sentence's tokens."""

    start: int
    end: int
    type: str
    confidence: float = 1.0


class Labels(NamedTuple):
    """Of one sentence."""

    pos: list[str]
    entities: list[Found]


class Mention(NamedTuple):
    """An entity, with all that optional fields need to know of it. The first two are numbers in its batch."""

    document: int
    sentence: int
    type: str
    text: str
    name: str
    tokens: list[str]
    offsets: list[int]


class Counts(NamedTuple):
    documents: int
    """Those with at least one sentence."""
    sentences: int
    tokens: int
    entities: int


class Batch(Protocol):
    """Some tagged documents."""

    def counts(self) -> Counts: ...

    def mentions(self) -> list[Mention]: ...

    def names(self) -> list[list[Named]]:
        """For each document."""

    def records(self, supplied: Supplied) -> Iterator[SentenceRecord]: ...

    def encoded(self, kind: str, supplied: Supplied) -> Iterator[tuple[int, bytes]]:
        """Runs of records as `jsonl` or `avro`, each with its number of records."""


class Pass(Protocol):
    """It keeps caches, so only one thread may use it at a time."""

    def tag(self, documents: Sequence[Document]) -> Batch: ...

    def label(self, documents: TokenDocuments, *, confidence: bool) -> list[Labels]:
        """For each sentence. An empty one is left out, and a long one is cut."""
