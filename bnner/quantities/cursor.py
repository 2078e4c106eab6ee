"""A place among the pieces of some text, and what the readers find there."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bnner.quantities.lexicon import Role
from bnner.quantities.words import Piece

UNKNOWN = Piece("", {})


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
        self._pieces, self.at = pieces, 0

    def piece(self, ahead: int = 0) -> Piece:
        at = self.at + ahead
        return self._pieces[at] if 0 <= at < len(self._pieces) else UNKNOWN

    def sees(self, role: Role, ahead: int = 0) -> bool:
        return role in self.piece(ahead).meanings

    def take(self, role: Role) -> Any:
        """The next piece's value in that role. If it has none, gives None and stays."""
        value = self.piece().meanings.get(role)
        if value is not None:
            self.at += 1
        return value

    def take_link(self) -> bool:
        return bool(self.take(Role.RANGE_LINK) or self.take(Role.LIST_LINK))

    @property
    def is_inflected(self) -> bool:
        """An ending on the last piece taken closes its phrase."""
        return bool(self.piece(-1).ending)
