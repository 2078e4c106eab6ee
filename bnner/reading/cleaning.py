"""From a field's value to the text that is tagged. Any change is counted, since offsets then refer to the result."""

import re
from collections import Counter

from bnner.reading.legacy.bijoy import from_bijoy
from bnner.reading.legacy.fonts import with_fonts_converted
from bnner.reading.markup import listed_paragraphs, without_markup
from bnner.reading.script import (
    OTHER_SCRIPT,
    decoded_again,
    foreign_script,
    has_script,
    is_in_script,
    legacy_font,
    script_length,
)

BIJOY_CONVERTED, ISCII_CONVERTED = "bijoy-converted", "iscii-converted"

_WEIGHED_CHARACTERS = 20_000
_ENGLISH_WORD = re.compile(r"\b(?:the|and|of|to|in|is|for|that|with|was|by|from|on)\b", re.IGNORECASE)


class Cleaner:
    def __init__(self, language: str, *, convert_legacy: bool = False) -> None:
        self.language, self._converts = language, convert_legacy

    def plain(self, text: str, changes: Counter[str]) -> str:
        if text.startswith("[") and (paragraphs := listed_paragraphs(text)) is not None:
            text = paragraphs
            changes["list-joined"] += 1
        converted = with_fonts_converted(text) if self._converts else None
        if ("<" in text or "&" in text) and (plain := without_markup(converted or text)) is not text:
            text = plain
            changes["markup-removed"] += 1
        if self._converts and not converted:
            text = (converted := self._lines_converted(text)) or text
        if converted:
            changes[BIJOY_CONVERTED] += 1
        return text

    def _lines_converted(self, text: str) -> str | None:
        """With no font's name to go by. None if no line is in Bijoy."""
        foreign = foreign_script(text, self.language)
        if foreign and not foreign[0].startswith("legacy"):
            return None

        def is_bijoy(line: str) -> bool:
            if legacy_font(line, self.language):
                return bool(foreign) or (len(line.split()) > 2 and not has_script(line, self.language))
            return bool(foreign) and not _ENGLISH_WORD.search(line)

        converted = "\n".join(from_bijoy(line) if is_bijoy(line) else line for line in text.split("\n"))
        return None if converted == text else converted

    def in_script(self, text: str, changes: Counter[str]) -> str | None:
        """The text, restored if it must be and can be; None if it is not for the model."""
        if is_in_script(text, self.language):
            return text
        if (restored := decoded_again(text, self.language)) is not None:
            changes["encoding-repaired"] += 1
        return restored

    def why_not(self, text: str) -> tuple[str, str]:
        reason = foreign_script(text, self.language)
        assert reason
        return reason

    def weigh(self, text: str) -> int:
        """Text that was once in the script counts too, so that it is rejected for its true cause."""
        start = self.plain(text, Counter())[:_WEIGHED_CHARACTERS]
        foreign = foreign_script(start, self.language)
        if foreign is None:
            return script_length(start, self.language)
        # A single word may be a code that only looks like a legacy font's.
        return 0 if foreign[0] == OTHER_SCRIPT or len(start.split()) < 3 else len(start) // 2
