"""How likely an entity is to be right, in span and type."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bnner.arrays import Floats
from bnner.labelled.schemes import OUTSIDE, Span, bioes, split_tag


@dataclass(frozen=True, slots=True)
class Chances:
    """What the CRF believes of one sentence, whichever labels it chose."""

    marginals: Floats
    tags: Sequence[str]
    """The entity tag of each of the marginals' columns."""

    def in_entity(self, token: int) -> float:
        return self._total(token, lambda tag: tag != OUTSIDE)

    def of_span(self, start: int, end: int, kind: str) -> float:
        """The least probability among the tags that the span needs. They also say where it starts and ends."""
        needed = bioes([Span(0, end - start, kind)], end - start)
        return min(1, *(self._total(token, tag.__eq__) for token, tag in enumerate(needed, start)))

    def of_type(self, start: int, end: int, kind: str) -> float:
        """The same for a span whose edges a rule has set, so that only its type is in doubt."""
        return min(1, *(self._total(token, lambda tag: split_tag(tag)[1] == kind) for token in range(start, end)))

    def _total(self, token: int, counts: Callable[[str], bool]) -> float:
        chances: list[float] = self.marginals[token].tolist()
        return sum(chance for tag, chance in zip(self.tags, chances, strict=True) if counts(tag))
