"""Decides where the sentences of one line end. No rule looks beyond the line."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from bnner.languages import rules
from bnner.text.normaliser import normaliser
from bnner.text.tokeniser import Token

# In code points. A shorter word before a full stop may be an abbreviation that is not listed.
_LONG_WORD = 4
# In tokens: how far back the bracket of an aside is looked for, and how many marks may follow an end mark.
LONGEST_ASIDE, MOST_TRAILING = 12, 8


class MarkRole(IntEnum):
    WORD = 0
    END = 1
    CLOSER = 2
    QUOTE = 3
    PAUSE = 4


@dataclass(frozen=True, slots=True)
class _Line:
    tokens: list[Token]
    roles: list[MarkRole]
    """With one more than there are tokens, for the line's end."""

    def touches_previous(self, at: int) -> bool:
        return 0 < at < len(self.tokens) and self.tokens[at - 1].end == self.tokens[at].start

    def opens_word(self, at: int) -> bool:
        return self.touches_previous(at + 1) and self.roles[at + 1] == MarkRole.WORD

    def trails(self, at: int) -> bool:
        """Whether it stays with an end mark before it."""
        if self.roles[at] == MarkRole.QUOTE:
            return self.touches_previous(at) and not self.opens_word(at)
        return self.roles[at] != MarkRole.WORD


class SentenceEnds:
    def __init__(self, language: str) -> None:
        data, self._normalise = rules(language, "text"), normaliser(language).normalise
        self._after_quotation = set(map(self._normalise, data["after_quotation"]))
        self._short_last_words = set(map(self._normalise, data["short_last_words"]))
        self._domain_endings = set(map(self._normalise, data["domain_endings"]))
        self.roles: dict[str, MarkRole] = {
            **dict.fromkeys(data["sentence_ends"], MarkRole.END),
            **dict.fromkeys(data["closers"], MarkRole.CLOSER),
            **dict.fromkeys(data["straight_quotes"], MarkRole.QUOTE),
            **dict.fromkeys(",;", MarkRole.PAUSE),
        }

    def split(self, tokens: list[Token]) -> Iterator[list[Token]]:
        """A sentence runs on through its end mark and whatever trails it."""
        line = _Line(tokens, [*(self.roles.get(token.text, MarkRole.WORD) for token in tokens), MarkRole.WORD])
        start, has_ended = 0, False
        for at in range(len(tokens)):
            if has_ended and not line.trails(at):
                yield tokens[start:at]
                start, has_ended = at, False
            if line.roles[at] == MarkRole.END and self._is_end(line, at):
                has_ended = True
        yield tokens[start:]

    def dot_parts_sentences(self, before: str, after: str) -> bool:
        """With no space after it, the same dot also shortens words and joins the parts of a site's name."""
        before, after = self._normalise(before), self._normalise(after)
        is_last_word = before in self._short_last_words or (len(before) >= _LONG_WORD and before[0].isalpha())
        return is_last_word and not before.isascii() and after[:1].isalpha() and after not in self._domain_endings

    def follows_quotation(self, token: str, touches_it: bool) -> bool:
        token = self._normalise(token)
        return token in self._after_quotation or (touches_it and token in ("-", "—"))

    def _is_end(self, line: _Line, at: int) -> bool:
        is_dot, before = line.tokens[at].text == ".", line.tokens[at - 1].text if at else ""
        is_item_number = len(before) <= 2 and before.isdecimal()
        if is_item_number and (is_dot or at == 1):
            return False
        if is_dot and line.opens_word(at):
            return self.dot_parts_sentences(before, line.tokens[at + 1].text)
        return line.roles[at + 1] == MarkRole.WORD or not self._sentence_goes_on(line, at)

    def _sentence_goes_on(self, line: _Line, at: int) -> bool:
        """Whether the end mark belongs only to a quotation or an aside inside a longer sentence."""
        after = at + 1
        while line.trails(after) and after - at <= MOST_TRAILING:
            after += 1
        if after == len(line.tokens):
            return False
        marks = self._normalise("".join(token.text for token in line.tokens[at:after]))
        if marks[-1] in ")]" and set(marks[:-1]) <= set("?!"):
            return self._is_in_aside(line, at)
        if marks.rstrip(",;")[-1] not in "'\"":
            return False
        return marks[-1] in ",;" or self.follows_quotation(line.tokens[after].text, line.touches_previous(after))

    def _is_in_aside(self, line: _Line, at: int) -> bool:
        """Whether a bracket before the mark opened in the middle of a sentence."""
        for opening in reversed(range(max(at - LONGEST_ASIDE + 1, 0), at)):
            if line.tokens[opening].text in ("(", "["):
                return opening > 0 and self.roles.get(line.tokens[opening - 1].text[-1]) != MarkRole.END
        return False
