"""Gives a language's rules to the compiled segmenter. Needs the extension."""

import re
from enum import IntFlag
from functools import cache

from bnner.languages import rules
from bnner.native import core
from bnner.text.normaliser import INVISIBLE, normaliser
from bnner.text.segmenter import MAX_SENTENCE_TOKENS
from bnner.text.sentence_ends import LONGEST_ASIDE, MOST_TRAILING, SentenceEnds
from bnner.text.tokeniser import LINE_BREAKS, MAX_WORD_LENGTH, SPACE, letter_class, tokeniser

# Any later character is left to the pattern.
_KNOWN_CHARACTERS = "".join(map(chr, range(0x2100)))
# Marks that are inside no token but a URL, which the pattern finds from its start.
_NEVER_INSIDE = ';!?()[]{}"“”‘।॥|৷—'


class _Trait(IntFlag):
    """As in native/text/scanner.h."""

    SPACE = 1
    BREAKS_LINE = 2
    STARTS_WORD = 4
    CONTINUES_WORD = 8
    DIGIT = 16
    STANDS_ALONE = 32
    ENDS_PLAIN_WORD = 64
    ENDS_ANY_WORD = 128


def _character_traits(language: str) -> bytes:
    def matching(pattern: str) -> set[str]:
        return set(re.findall(pattern, _KNOWN_CHARACTERS))

    data = rules(language, "text")
    spaces, letters, invisible = matching(f"[{SPACE}]"), matching(letter_class(language)), matching(f"[{INVISIBLE}]")
    marks = set(_KNOWN_CHARACTERS) - spaces - letters - invisible
    characters_of = {
        _Trait.SPACE: spaces,
        _Trait.BREAKS_LINE: set(LINE_BREAKS),
        _Trait.STARTS_WORD: letters,
        _Trait.CONTINUES_WORD: letters | invisible,
        _Trait.DIGIT: matching(r"\d"),
        _Trait.STANDS_ALONE: marks - set(".#@"),
        _Trait.ENDS_PLAIN_WORD: spaces | marks - set(f"'’{data['typed_colon']}{data['abbreviation_marks']}"),
        _Trait.ENDS_ANY_WORD: spaces | set(_NEVER_INSIDE),
    }
    traits = bytearray(len(_KNOWN_CHARACTERS))
    for trait, characters in characters_of.items():
        bit = trait.value
        for character in characters:
            traits[ord(character)] |= bit
    return bytes(traits)


@cache
def compiled_segmenter(language: str) -> core.Segmenter:
    ends, normalise = SentenceEnds(language), normaliser(language).normalise
    marks = {ord(mark): core.Mark(role=role, normal_form=ord(normalise(mark)[-1])) for mark, role in ends.roles.items()}
    return core.Segmenter(
        scanner=core.Scanner(
            traits=_character_traits(language), match=tokeniser(language).pattern.match, longest_word=MAX_WORD_LENGTH
        ),
        sentence_ends=core.SentenceEnds(
            marks=marks,
            longest_aside=LONGEST_ASIDE,
            most_trailing=MOST_TRAILING,
            dot_parts_sentences=ends.dot_parts_sentences,
            follows_quotation=ends.follows_quotation,
        ),
        longest_sentence=MAX_SENTENCE_TOKENS,
    )
