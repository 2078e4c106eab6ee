"""Tells text in the model's script from text that it cannot tag, and says what became of the latter."""

import re
from functools import cache

from bnner.languages import rules
from bnner.reading.legacy.bijoy import WINDOWS_1252

# Bengali articles quote English at length, so only a document with next to none of the script is turned away.
_MIN_SCRIPT_SHARE = 0.1
_GLANCE = 200
OTHER_SCRIPT = "other-script"

_LETTERS = re.compile(r"[^\W\d_]+")
_URL = re.compile(r"https?://\S+")
_LOST_WORD = re.compile("[?\ufffd]{2,}")
_ESCAPES = re.compile(r"(?:\\+u0[6-9a-dA-D]\w\w|\\+x[eE]0\\+x[a-bA-B]\w\\+x\w\w|%[eE]0%[a-bA-B]\w%\w\w){2,}")
# UTF-8 of the Indic and Arabic blocks, shown as Windows-1252 or Latin-1.
_MISREAD = re.compile("(?:à[¤-·].?|[Ø-Û][^\0-\x7f]){2,}|(?:Ã.Â[¤-·].{2,3})+")
_BYTE_OF_GLYPH = {ord(glyph): byte for byte, glyph in WINDOWS_1252.items()}


def _blocks(language: str) -> str:
    return "".join(f"{chr(first)}-{chr(last)}" for first, last in rules(language, "text")["script"])


@cache
def _script_run(language: str) -> re.Pattern[str]:
    return re.compile(f"[{_blocks(language)}]+")


@cache
def _native_start(language: str) -> re.Pattern[str]:
    return re.compile(f"[ \n\"'‘“(]*+[{_blocks(language)}][{_blocks(language)}\n -@।\u200c-\u2026]*+")


def script_length(text: str, language: str) -> int:
    return sum(map(len, _script_run(language).findall(text)))


def has_script(text: str, language: str) -> bool:
    return bool(_script_run(language).search(text))


def is_in_script(text: str, language: str) -> bool:
    """Also if it has no letters at all."""
    half = min(len(text), _GLANCE) // 2
    if _native_start(language).fullmatch(text, 0, half + 1) or script_length(text[:_GLANCE], language) > half:
        return True
    text = _URL.sub("", text)
    own = script_length(text, language)
    return own >= _MIN_SCRIPT_SHARE * sum(map(len, _LETTERS.findall(text))) and bool(own or not _is_lost(text))


def _is_lost(text: str) -> bool:
    words = _LOST_WORD.findall(text)
    return len(words) > 1 and 3 * sum(map(len, words)) > len(text)


def decoded_again(text: str, language: str) -> str | None:
    """UTF-8 that was read as Windows-1252 or Latin-1 and saved again, restored. None unless no byte was lost."""
    if not _MISREAD.search(text):
        return None
    for _ in range(2):
        try:
            text = text.translate(_BYTE_OF_GLYPH).encode("latin-1").decode()
        except UnicodeError:
            return None
        if is_in_script(text, language):
            return text
    return None


def foreign_script(text: str, language: str) -> tuple[str, str] | None:
    """Why this text is not for the language's model, as a reason and a detail; None if it is."""
    if is_in_script(text, language):
        return None
    data, start = rules(language, "text"), _URL.sub("", text[:5000])
    if _is_lost(start):
        return "lost-text", (
            f"the {data['name']} was replaced by question marks when the file was saved; "
            "save it again from its source as UTF-8 (in Excel, CSV UTF-8)"
        )
    if _covers(_MISREAD, start):
        return "encoded-twice", "UTF-8 was read as Windows-1252 and saved again; export it again as UTF-8"
    if _covers(_ESCAPES, start):
        return "encoded-twice", "the text is escape codes and not letters; decode it once more"
    return legacy_font(start, language) or (OTHER_SCRIPT, f"the text is not in {data['name']} script")


def legacy_font(text: str, language: str) -> tuple[str, str] | None:
    """A reason and a detail, if a third of the words have a legacy font's telltale runs."""
    words = _URL.sub("", text[:5000]).split()
    for legacy in rules(language, "text").get("legacy_encodings", ()):
        if 3 * sum(bool(re.search(legacy["telltale"], word)) for word in words) > len(words):
            return f"legacy-{legacy['name'].lower()}", f"{legacy['name']} font encoding; pass --convert-legacy"
    return None


def _covers(pattern: re.Pattern[str], text: str) -> bool:
    return 3 * sum(map(len, pattern.findall(text))) > len(text)
