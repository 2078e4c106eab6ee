"""What to add to the tags, beyond the default."""

from dataclasses import dataclass

from bnner.errors import UsageError


@dataclass(frozen=True, slots=True, kw_only=True)
class TagOptions:
    confidence: bool = False
    min_confidence: float = 0.0
    nested: bool = False
    transliterate: bool = False
    full_names: bool = False
    quantities: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.min_confidence <= 1:
            raise UsageError(f"the minimum confidence must be from 0 to 1, not {self.min_confidence}")

    @property
    def wants_confidence(self) -> bool:
        return self.confidence or self.min_confidence > 0
