"""Holds the compiled key maker to the normaliser."""

import random
import unicodedata

import pytest

from bnner.languages import rules
from bnner.text.compiled import compiled_key_maker
from bnner.text.normaliser import normaliser

LANGUAGES = ["bn", "hi", "or", "te", "ur"]


def script_of(language):
    return [chr(code) for first, last in rules(language, "text")["script"] for code in range(first, last + 1)]


def assert_same_keys(language, tokens):
    assert compiled_key_maker(language).keys_of(tokens) == normaliser(language).keys(tokens)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_pair_of_characters(language):
    characters = [*script_of(language), *"Aa7.'`|-\u200d\u0301é…Σ😀"]
    assert_same_keys(language, [first + second for first in characters for second in ["", *characters]])


@pytest.mark.parametrize("language", LANGUAGES)
def test_runs_of_marks(language):
    generator, script = random.Random(0), script_of(language)
    marks = [each for each in script if unicodedata.category(each).startswith("M")]
    joining = [
        part for each in script if unicodedata.decomposition(each) for part in unicodedata.normalize("NFD", each)
    ]
    kinds = [script, marks, joining, joining, "ত্\u200c\u0640."]
    tokens = ["".join(generator.choice(generator.choice(kinds)) for _ in range(3 + n % 4)) for n in range(20_000)]
    assert_same_keys(language, tokens)


def test_abbreviations_and_old_spellings():
    tokens = ["মো.", "ডাঃ", "দুঃখ", "হঠাত্", "মাত্র", "অাজ", "ক\u09c7\u09beন", "২০২৪সাল", "Dhaka"]
    assert compiled_key_maker("bn").keys_of(tokens) == [
        "মো",
        "ডা",
        "দুঃখ",
        "হঠাৎ",
        "মাত্র",
        "আজ",
        "ক\u09cbন",
        "0000সাল",
        "dhaka",
    ]
