"""A sentence between decoding and its record, while rules mend its entities."""

from dataclasses import dataclass

from bnner.model.analyser import Word
from bnner.tagging.plain.chances import Chances
from bnner.tagging.results import Found


@dataclass(slots=True)
class Draft:
    words: list[Word]
    pos: list[str]
    entities: list[Found]
    chances: Chances | None = None
    """Only where confidence is wanted, or a rule needs it."""

    def entity_at(self, token: int) -> Found | None:
        return next((entity for entity in self.entities if entity.start <= token < entity.end), None)

    def put(self, added: list[Found]) -> None:
        """Each takes the place of the entities that start inside it."""
        covered = {token for entity in added for token in range(entity.start, entity.end)}
        self.entities = sorted([*added, *(entity for entity in self.entities if entity.start not in covered)])
