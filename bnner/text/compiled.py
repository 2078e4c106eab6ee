"""Gives a language's rules to the compiled segmenter and key maker. Needs the extension."""

import re
import unicodedata
from enum import IntFlag
from functools import cache

from bnner.languages import rules, script_characters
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


@cache
def compiled_key_maker(language: str) -> core.KeyMaker:
    keys, triggers = normaliser(language).keys, normaliser(language).triggers()
    characters = [*map(chr, range(ord("!"), ord("~") + 1)), *script_characters(language)]
    letters = {
        letter: key
        for letter, key in zip(characters, keys(characters), strict=True)
        if key and not any(trigger in letter or trigger in key for trigger in triggers)
    }
    pairs = {trigger for trigger in triggers if len(trigger) == 2} | _pairs_for_nfc(letters)
    return core.KeyMaker(
        letters={ord(letter): key for letter, key in letters.items()},
        special_pairs=[(ord(pair[0]), ord(pair[1])) for pair in pairs if letters.keys() >= set(pair)],
        keys=keys,
    )


def _pairs_for_nfc(letters: dict[str, str]) -> set[str]:
    """Those that NFC joins or swaps, and two marks in a row, since it may reach over one to join the other."""
    marks = [letter for letter, key in letters.items() if unicodedata.category(key[0]).startswith("M")]
    return {
        letter + mark
        for letter, key in letters.items()
        for mark in marks
        if not unicodedata.is_normalized("NFC", key + letters[mark])
        or (unicodedata.combining(unicodedata.normalize("NFD", key)[-1]) and unicodedata.combining(letters[mark][0]))
    }
