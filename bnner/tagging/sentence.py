"""Tagged text as Python objects, with the same fields as a record."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from bnner.output.schema import SentenceRecord

if TYPE_CHECKING:
    from spacy.tokens import Doc


@dataclass(frozen=True, slots=True)
class Entity:
    text: str
    type: str
    start: int
    end: int
    name: str
    confidence: float | None = None
    latin: str | None = None
    full_name: str | None = None


@dataclass(frozen=True, slots=True)
class Quantity:
    text: str
    type: str
    start: int
    end: int
    value: str
    unit: str | None = None


@dataclass(frozen=True, slots=True)
class Sentence:
    doc_id: str
    index: int
    start: int
    text: str
    tokens: list[str]
    offsets: list[int]
    pos: list[str]
    ner: list[str]
    entities: list[Entity]
    meta: dict[str, str]
    nested: list[Entity] | None = None
    quantities: list[Quantity] | None = None

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Sentence":
        """From a record as JSONL or Avro output holds it."""
        classes = {"entities": Entity, "nested": Entity, "quantities": Quantity}
        objects = {key: [made(**each) for each in record[key]] for key, made in classes.items() if key in record}
        return cls(**{**record, **objects})

    def to_record(self) -> SentenceRecord:
        return asdict(self, dict_factory=_without_options_that_are_off)

    def _repr_html_(self) -> str:
        return TaggedText([self])._repr_html_()


def _without_options_that_are_off(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in items if value is not None or key == "unit"}


class TaggedText(list[Sentence]):
    """The sentences of one document. A notebook shows it with its entities highlighted."""

    @property
    def entities(self) -> list[Entity]:
        return [entity for sentence in self for entity in sentence.entities]

    @property
    def quantities(self) -> list[Quantity]:
        return [quantity for sentence in self for quantity in sentence.quantities or ()]

    def to_spacy(self) -> "Doc":
        """Needs the `spacy` extra."""
        from bnner.output.spacy_doc import spacy_doc

        return spacy_doc([sentence.to_record() for sentence in self])

    def _repr_html_(self) -> str:
        from bnner.output.markup import sentences_html

        return sentences_html(sentence.to_record() for sentence in self)
