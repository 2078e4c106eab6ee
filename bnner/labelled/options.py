"""How to read a labelled file."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from bnner.labelled.schemes import OUTSIDE, Span


@dataclass(frozen=True, slots=True)
class LabelOptions:
    mapping: Mapping[str, str] = field(default_factory=dict)
    """New names for POS tags and entity types. An entity type mapped to `O` is dropped."""
    types: Collection[str] | None = None
    """The entity types to keep, after mapping. None keeps all."""
    pos_column: int | None = None
    """Counted from 1. By default the second column, or UPOS in CoNLL-U."""
    ner_column: int | None = None
    """By default the column of entity tags that covers the most tokens."""
    language: str = "bn"
    """For text that is not yet tokens."""

    def kept(self, spans: Iterable[Span]) -> list[Span]:
        mapped = (span._replace(type=self.mapping.get(span.type, span.type)) for span in spans)
        return [span for span in mapped if span.type != OUTSIDE and (not self.types or span.type in self.types)]
