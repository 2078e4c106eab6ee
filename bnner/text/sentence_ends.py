"""Decides where sentences end. No rule looks across a line break, so texts can be joined by one."""

from dataclasses import dataclass

import numpy as np

from bnner.arrays import Flags, Ints
from bnner.languages import rules
from bnner.text.normaliser import normaliser
from bnner.text.strings import Slices

_LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"
_WORD, _END, _CLOSER, _QUOTE, _PAUSE, _BREAK = range(6)
# In code points. A shorter word before a full stop may be an abbreviation that is not listed.
_LONG_WORD = 4
# In tokens: how far back the bracket of an aside is looked for, and how many marks may follow an end mark.
_LONGEST_ASIDE, _MOST_TRAILING = 12, 8


@dataclass(frozen=True, slots=True)
class _Tokens:
    spans: Slices
    starts_line: Flags
    """This and the next have one more item than there are tokens."""
    touches_previous: Flags
    trails: Flags
    """Whether it stays with an end mark before it."""

    def text(self, at: int) -> str:
        return self.spans.text[self.spans.starts[at] : self.spans.ends[at]]


class SentenceEnds:
    def __init__(self, language: str) -> None:
        data, self._normalise = rules(language, "text"), normaliser(language).normalise
        self._after_quotation = set(map(self._normalise, data["after_quotation"]))
        self._short_last_words = set(map(self._normalise, data["short_last_words"]))
        self._domain_endings = set(map(self._normalise, data["domain_endings"]))
        self._roles = np.full(0x110000, _WORD, np.uint8)
        for role, characters in (
            (_END, data["sentence_ends"]),
            (_CLOSER, data["closers"]),
            (_QUOTE, data["straight_quotes"]),
            (_PAUSE, ",;"),
            (_BREAK, _LINE_BREAKS),
        ):
            self._roles[[ord(character) for character in characters]] = role

    def bounds(self, spans: Slices) -> Ints:
        """The first token of each sentence, then the number of tokens."""
        starts, ends, count = spans.starts, spans.ends, len(spans.starts)
        codes = np.frombuffer(spans.text.encode("utf-32-le", "surrogatepass"), np.uint32)
        roles = self._roles.take(codes)
        starts_line = np.zeros(count + 1, np.bool_)
        starts_line[np.searchsorted(starts, np.flatnonzero(roles == _BREAK))] = True
        starts_line[[0, count]] = True
        touches_previous = np.zeros(count + 1, np.bool_)
        touches_previous[1:count] = starts[1:] == ends[:-1]

        role = np.where(ends - starts == 1, roles[starts], _WORD)
        next_role = np.where(starts_line[1:], _WORD, np.append(role[1:], _WORD))
        opens_word = touches_previous[1:] & (next_role == _WORD)
        closes = (role == _CLOSER) | ((role == _QUOTE) & touches_previous[:-1] & ~opens_word)
        is_end = role == _END
        trails = is_end | closes | (role == _PAUSE)

        tokens = _Tokens(spans, starts_line, touches_previous, trails)
        marks = np.flatnonzero(is_end)
        for at in marks[codes[starts[marks]] == ord(".")].tolist():
            is_end[at] = self._is_full_stop(tokens, at, opens_word[at])
        for at in marks[~starts_line[marks] & starts_line[marks - 1]].tolist():
            is_end[at] &= not _is_item_number(tokens.text(at - 1))
        for at in marks[next_role[marks] != _WORD].tolist():
            is_end[at] &= not self._sentence_goes_on(tokens, at)

        # A sentence runs on through its end mark and whatever trails it on the same line.
        index = np.arange(count)
        last_end = np.maximum.accumulate(np.where(is_end, index, -1))
        last_body = np.maximum.accumulate(np.where(~trails | (starts_line[:-1] & ~is_end), index, -1))
        starts_sentence = starts_line.copy()
        starts_sentence[1:count] |= (last_end > last_body)[:-1] & ~trails[1:]
        return np.flatnonzero(starts_sentence).astype(np.int32)

    def _is_full_stop(self, tokens: _Tokens, at: int, opens_word: bool) -> bool:
        """The same dot numbers list items, shortens words and joins the parts of a site's name."""
        before = "" if tokens.starts_line[at] else tokens.text(at - 1)
        if _is_item_number(before):
            return False
        if not opens_word:
            return True
        before, after = self._normalise(before), self._normalise(tokens.text(at + 1))
        is_last_word = before in self._short_last_words or (len(before) >= _LONG_WORD and before[0].isalpha())
        return is_last_word and not before.isascii() and after[:1].isalpha() and after not in self._domain_endings

    def _sentence_goes_on(self, tokens: _Tokens, at: int) -> bool:
        """Whether the end mark belongs only to a quotation or an aside inside a longer sentence."""
        after = at + 1
        while not tokens.starts_line[after] and tokens.trails[after] and after - at <= _MOST_TRAILING:
            after += 1
        if tokens.starts_line[after]:
            return False
        marks = self._normalise("".join(map(tokens.text, range(at, after))))
        if marks[-1] in ")]" and set(marks[:-1]) <= set("?!"):
            return self._is_in_aside(tokens, at)
        if marks.rstrip(",;")[-1] not in "'\"":
            return False
        following = self._normalise(tokens.text(after))
        is_joined = tokens.touches_previous[after] and following in ("-", "—")
        return marks[-1] in ",;" or bool(is_joined) or following in self._after_quotation

    def _is_in_aside(self, tokens: _Tokens, at: int) -> bool:
        """Whether a bracket before the mark opened in the middle of a sentence."""
        for opening in range(at - 1, at - _LONGEST_ASIDE, -1):
            if tokens.starts_line[opening + 1]:
                return False
            if tokens.text(opening) in ("(", "["):
                return not tokens.starts_line[opening] and self._roles[ord(tokens.text(opening - 1)[-1])] != _END
        return False


def _is_item_number(token: str) -> bool:
    return len(token) <= 2 and token.isdecimal()
