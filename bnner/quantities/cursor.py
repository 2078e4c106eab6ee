"""A place among the pieces of some text, and what the readers find there."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bnner.quantities.lexicon import Role
from bnner.quantities.words import Piece

UNKNOWN = Piece("", {})
# How far a reader looks past either end. A negative index finds the same padding.
_FARTHEST = 4


class Reading(NamedTuple):
    """A quantity, by the numbers of its pieces."""

    start: int
    end: int
    type: str
    value: str
    unit: str | None = None


class Cursor:
    """A reader that finds nothing may leave it anywhere: its caller puts it back."""

    __slots__ = ("_pieces", "at")

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces, self.at = [*pieces, *[UNKNOWN] * _FARTHEST], 0

    def piece(self, ahead: int = 0) -> Piece:
        return self._pieces[self.at + ahead]

    def sees(self, role: str, ahead: int = 0) -> bool:
        return role in self._pieces[self.at + ahead].meanings

    def take(self, role: str) -> Any:
        """The next piece's value in that role. If it has none, gives None and stays."""
        value = self._pieces[self.at].meanings.get(role)
        if value is not None:
            self.at += 1
        return value

    def take_link(self) -> bool:
        return bool(self.take(Role.RANGE_LINK) or self.take(Role.LIST_LINK))

    @property
    def is_inflected(self) -> bool:
        """An ending on the last piece taken closes its phrase."""
        return bool(self._pieces[self.at - 1].ending)
