"""From Bijoy's glyphs, in the order in which they are seen, to Unicode's letters, in that in which they are said."""

import re
import unicodedata
from functools import cache

from bnner.languages import rules

_REPH = "\ue000"
_CONSONANT = "[ক-হ]\u09bc?"
_CLUSTER = f"(?:{_CONSONANT}\u200d?্\u200c?)*+{_CONSONANT}"
_REORDERINGS = [
    (re.compile(pattern), new)
    for pattern, new in {
        "্্": "্",
        "([া-ৃ])\\1": r"\1",
        f"([ুূৃঁ{_REPH}]+)((?:্[যরবল])+)": r"\2\1",
        f"({_CLUSTER})([াীুূৃঁ]*){_REPH}": r"র্\1\2",
        _REPH: "র্",
        f"([িেৈ])({_CLUSTER})": r"\2\1",
        "ঁ([া-ৌৗ]+)": r"\1ঁ",
    }.items()
]
_KEPT = re.compile(r"([ঀ-৿।][ঀ-৿।\u200c\u200d]*|https?://\S+|www\.\S+|[\w.-]{1,64}@[\w-]+\.[\w.]+)")
# Text that came by way of Latin-1 has control codes where Windows-1252 has glyphs.
WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


@cache
def _glyphs() -> tuple[re.Pattern[str], dict[str, str]]:
    data = rules("bn", "bijoy")
    letters = {glyph: unicodedata.normalize("NFC", own) for group in data["glyphs"].values() for glyph, own in group}
    letters[data["reph"]] = _REPH
    return re.compile("|".join(map(re.escape, sorted(letters, key=len, reverse=True)))), letters


def is_bijoy_font(name: str) -> bool:
    return bool(re.search(rules("bn", "bijoy")["fonts"], name, re.IGNORECASE))


def from_bijoy(text: str) -> str:
    """Unicode Bengali and addresses in it are left as they are."""
    parts = _KEPT.split(text)
    parts[::2] = map(_converted, parts[::2])
    return "".join(parts)


def _converted(text: str) -> str:
    glyph, letters = _glyphs()
    text = glyph.sub(lambda match: letters[match[0]], text.translate(WINDOWS_1252))
    for pattern, new in _REORDERINGS:
        text = pattern.sub(new, text)
    return unicodedata.normalize("NFC", text)
