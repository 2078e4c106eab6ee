"""Files in a one-byte encoding."""

import codecs
from collections.abc import Iterable, Iterator

from bnner.reading.legacy.bijoy import WINDOWS_1252


def is_one_byte(head: bytes) -> bool:
    """And not ASCII, nor UTF-8 with a little damage."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head[: 2**16])
    return 2 * text.count("\ufffd") > len(text) - len(text.encode("ascii", "ignore"))


def decode_windows_1252(data: bytes) -> str:
    return data.decode("latin-1").translate(WINDOWS_1252)


def from_windows_1252(pieces: Iterable[bytes]) -> Iterator[bytes]:
    return (decode_windows_1252(piece).encode() for piece in pieces)
