"""From a field's value to the text that is tagged. Any change is counted, since offsets then refer to the result."""

from collections import Counter

from bnner.reading.markup import listed_paragraphs, without_markup
from bnner.reading.script import OTHER_SCRIPT, decoded_again, foreign_script, is_in_script, script_length

_WEIGHED_CHARACTERS = 20_000


class Cleaner:
    def __init__(self, language: str) -> None:
        self._language = language

    def without_markup(self, text: str, changes: Counter[str]) -> str:
        if text.startswith("[") and (paragraphs := listed_paragraphs(text)) is not None:
            text = paragraphs
            changes["list-joined"] += 1
        if ("<" in text or "&" in text) and (plain := without_markup(text)) is not text:
            text = plain
            changes["markup-removed"] += 1
        return text

    def in_script(self, text: str, changes: Counter[str]) -> str | None:
        """The text, restored if it must be and can be; None if it is not for the model."""
        if is_in_script(text, self._language):
            return text
        if (restored := decoded_again(text, self._language)) is not None:
            changes["encoding-repaired"] += 1
        return restored

    def why_not(self, text: str) -> tuple[str, str]:
        reason = foreign_script(text, self._language)
        assert reason
        return reason

    def weigh(self, text: str) -> int:
        """Text that was once in the script counts too, so that it is rejected for its true cause."""
        start = self.without_markup(text, Counter())[:_WEIGHED_CHARACTERS]
        foreign = foreign_script(start, self._language)
        if foreign is None:
            return script_length(start, self._language)
        # A single word may be a code that only looks like a legacy font's.
        return 0 if foreign[0] == OTHER_SCRIPT or len(start.split()) < 3 else len(start) // 2
