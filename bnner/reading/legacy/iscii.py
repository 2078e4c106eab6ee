"""ISCII Bengali (IS 13194) as UTF-8. Python has no codec for it."""

import re
from collections.abc import Iterable, Iterator


def _from(first: int, letters: str) -> dict[bytes, str]:
    return {bytes([byte]): letter for byte, letter in enumerate(letters, first) if letter != " "}


_LETTERS = {
    **_from(0xA1, "ঁংঃঅআইঈউঊঋ এঐ  ওঔ কখগঘঙচছজঝঞটঠডঢণতথদধন পফবভময\u09dfর ল   শষসহ\u200d"),
    **_from(0xDA, "ািীুূৃ েৈ  \u09cb\u09cc ্\u09bc।"),
    **_from(0xF1, "০১২৩৪৫৬৭৮৯"),
    **{
        bytes([byte, 0xE9]): letter
        for byte, letter in zip(b"\xa6\xa7\xaa\xbf\xc0\xdb\xdc\xdf", "ঌৡৠ\u09dc\u09ddৢৣৄ", strict=True)
    },
    b"\xe8\xe8": "্\u200c",
    b"\xe8\xe9": "্\u200d",
    b"\xea\xea": "॥",
    # Attributes: a style, the default script, Bengali and Assamese. Any other script is left undecoded.
    **{bytes([0xEF, byte]): "" for byte in (*range(0x30, 0x41), 0x43, 0x46)},
}
_UTF8 = {code: letter.encode() for code, letter in _LETTERS.items()}
_CODE = re.compile(b"|".join([*(re.escape(code) for code in _UTF8 if len(code) > 1), rb"[\x80-\xff]"]))
_NOT_UTF8 = b"\xff"


def looks_like_iscii(data: bytes) -> bool:
    codes = _CODE.findall(data[:2000])
    in_words = sum(map(len, re.findall(rb"[\xa1-\xe9]{3,}", data[:2000])))
    return len(codes) >= 3 and 2 * in_words > len(codes) and all(code in _UTF8 for code in codes)


def from_iscii(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """A byte that stands for nothing stays bad, for its record to be rejected."""
    held = b""
    for piece in pieces:
        data = held + piece
        # A pair of bytes may be cut between two pieces.
        cut = len(data[:-1].rstrip(b"\xa6\xa7\xaa\xbf\xc0\xdb\xdc\xdf\xe8\xea\xef")) or len(data) * (len(data) > 99)
        held = data[cut:]
        yield _decoded(data[:cut])
    yield _decoded(held)


def _decoded(data: bytes) -> bytes:
    return _CODE.sub(lambda match: _UTF8.get(match[0], _NOT_UTF8), data)
