"""What a format's parser yields."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from bnner.reading.legacy.encodings import decode_windows_1252, is_one_byte
from bnner.reading.legacy.iscii import looks_like_iscii
from bnner.reading.limits import MAX_REJECTED_CONTENT, TOO_LARGE
from bnner.reading.script import legacy_font
from bnner.reading.trees import Place

OTHER_LANGUAGE, NOT_A_PAGE = "other-language", "not-a-page"
EXPECTED_REASONS = (OTHER_LANGUAGE, NOT_A_PAGE)
"""A web archive is full of these, so they never fail a run."""
FLAG_FOR_REASON = {"legacy-bijoy": "--convert-legacy", "legacy-iscii": "--encoding iscii"}


@dataclass(slots=True)
class Record:
    position: int
    """Counted from 1: the line in JSONL and plain text, otherwise the row or element."""
    value: Any
    """A mapping of fields, or a value that holds some."""
    place: Place = ()
    """If this is one part of a value that is too large to be read whole, where it stands in that."""
    change: str | None = None
    """What its reader has done to the text, if that is to be counted."""


@dataclass(frozen=True, slots=True)
class Rejection:
    position: int
    reason: str
    """A short fixed name, for counting."""
    detail: str
    content: str
    member: str = ""
    """`/name` of the file in an archive, or of the sheet in a workbook, that it is from."""


@dataclass(frozen=True, slots=True)
class Piece:
    """Some of a file's records, not yet parsed, so that a worker can pass over other workers' shares cheaply."""

    size: int
    records: Callable[[], Iterable[Record | Rejection]]


def reject(position: int, reason: str, detail: str, content: str | bytes) -> Rejection:
    content = content[:MAX_REJECTED_CONTENT]
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    return Rejection(position, reason, detail, data.decode("utf-8", "backslashreplace"))


def reject_encoding(position: int, error: UnicodeDecodeError, content: bytes) -> Rejection:
    if looks_like_iscii(content):
        return reject(position, "legacy-iscii", "this looks like ISCII; pass --encoding iscii", content)
    if is_one_byte(content) and (font := legacy_font(decode_windows_1252(content), "bn")):
        return reject(position, *font, content)
    return reject(position, "bad-encoding", f"byte {error.start + 1} is not UTF-8; save the file as UTF-8", content)


def ready(record: Record | Rejection, size: int) -> Piece:
    return Piece(size, lambda: [record])


def oversized(position: int, start: bytes | str) -> Piece:
    return ready(reject(position, "too-large", TOO_LARGE, start), len(start))
