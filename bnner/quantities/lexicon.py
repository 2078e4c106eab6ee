"""What each word can mean in a quantity, from the language's numbers, units, dates and times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from bnner.languages import rules
from bnner.text.normaliser import normaliser

GREGORIAN = "gregorian"


class Role:
    """Where a role has a value, it is named. Otherwise that is True.

    Not an Enum, whose members Python 3.11 takes several times as long to reach.
    """

    DIGITS = "digits"  # As written, with any separators.
    SEPARATED = "separated"
    NUMBER = "number"  # A Decimal, as are the next four.
    FRACTION = "fraction"
    ADJUSTMENT = "adjustment"
    SCALE = "scale"
    EXCEEDED_SCALE = "exceeded_scale"
    ORDINAL = "ordinal"
    ORDINAL_ENDING = "ordinal_ending"
    DENOMINATOR = "denominator"
    POINT = "point"
    MINUS = "minus"
    VAGUE = "vague"
    WEAK = "weak"
    COUNTER = "counter"
    JOINED = "joined"
    UNINFLECTED = "uninflected"
    UNIT_WORD = "unit_word"
    SIGN = "sign"  # A currency, as is the next.
    SMALL_CHANGE = "small_change"
    PERCENT_BEFORE = "percent_before"
    PARTS = "parts"
    HUNDREDTH = "hundredth"
    LAND = "land"
    RANGE_LINK = "range_link"
    LIST_LINK = "list_link"
    COMMA = "comma"
    APOSTROPHE = "apostrophe"
    DAY = "day"  # Of the month.
    DAY_ENDING = "day_ending"
    DAY_WORD = "day_word"
    MONTH = "month"  # Its calendar and number.
    WEAK_MONTH = "weak_month"
    MONTH_WORD = "month_word"
    BEFORE_MONTH = "before_month"
    AFTER_MONTH = "after_month"
    ERA = "era"  # A calendar, or "any".
    CALENDAR = "calendar"  # Its name.
    GENITIVE = "genitive"
    PERIOD = "period"  # Its name.
    O_CLOCK = "o_clock"
    AFTER_TIME = "after_time"
    ABOUT = "about"
    PAST = "past"
    PART_OF_DAY = "part_of_day"  # The first of the twelve hours that it can mean, as is the next.
    HALF_OF_DAY = "half_of_day"


Meanings = dict[str, Any]
_Entry = tuple[Iterable[str], str, Any]

# Each subject's lists of words, and then its tables from a value to words.
_LISTS = {
    "numbers": {
        "ordinals": Role.ORDINAL,
        "ordinal_endings": Role.ORDINAL_ENDING,
        "denominators": Role.DENOMINATOR,
        "point": Role.POINT,
        "minus": Role.MINUS,
        "vague": Role.VAGUE,
        "weak": Role.WEAK,
    },
    "units": {
        "counters": Role.COUNTER,
        "joined": Role.JOINED,
        "uninflected": Role.UNINFLECTED,
        "range_links": Role.RANGE_LINK,
        "list_links": Role.LIST_LINK,
        "percent_before": Role.PERCENT_BEFORE,
        "parts": Role.PARTS,
        "hundredths": Role.HUNDREDTH,
        "land": Role.LAND,
    },
    "dates": {
        "day_endings": Role.DAY_ENDING,
        "genitive": Role.GENITIVE,
        "day_word": Role.DAY_WORD,
        "month_word": Role.MONTH_WORD,
        "before_month": Role.BEFORE_MONTH,
        "after_month": Role.AFTER_MONTH,
        "weak_months": Role.WEAK_MONTH,
    },
    "times": {"o_clock": Role.O_CLOCK, "after_time": Role.AFTER_TIME, "about": Role.ABOUT, "past": Role.PAST},
}
_TABLES = [
    ("numbers", "fractions", Role.FRACTION, Decimal),
    ("numbers", "adjustments", Role.ADJUSTMENT, Decimal),
    ("numbers", "scales", Role.SCALE, Decimal),
    ("numbers", "exceeded_scales", Role.EXCEEDED_SCALE, Decimal),
    ("units", "signs", Role.SIGN, str),
    ("units", "small_change", Role.SMALL_CHANGE, str),
    ("dates", "day_names", Role.DAY, int),
    ("dates", "eras", Role.ERA, str),
    ("dates", "calendars", Role.CALENDAR, str),
    ("dates", "periods", Role.PERIOD, str),
    ("times", "parts_of_day", Role.PART_OF_DAY, int),
    ("times", "halves_of_day", Role.HALF_OF_DAY, int),
]


def meanings_of_words(language: str) -> dict[str, Meanings]:
    normalise, words = normaliser(language).normalise, defaultdict[str, Meanings](dict)
    for spellings, role, value in _entries(language):
        for word in spellings:
            words[normalise(word)][role] = value
    return dict(words)


def _entries(language: str) -> Iterator[_Entry]:
    for subject, lists in _LISTS.items():
        for key, role in lists.items():
            yield rules(language, subject).get(key, ()), role, True
    for subject, key, role, convert in _TABLES:
        for value, words in rules(language, subject).get(key, {}).items():
            yield words, role, convert(value)
    for number, spellings in enumerate(rules(language, "numbers").get("numbers", ())):
        yield spellings.split(), Role.NUMBER, Decimal(number)
    for calendar, months in rules(language, "dates").get("months", {}).items():
        for number, spellings in enumerate(months, 1):
            yield spellings.split(), Role.MONTH, (calendar, number)
    for name in units_by_name(language):
        yield name, Role.UNIT_WORD, True
    yield [","], Role.COMMA, True
    yield ["'"], Role.APOSTROPHE, True


@cache
def units_by_name(language: str) -> Mapping[tuple[str, ...], tuple[str, str]]:
    """From a name's words to the type of its quantities and their unit. Both are empty for a false friend."""
    data, normalise = rules(language, "units"), normaliser(language).normalise
    tables = {
        "MONEY": data.get("currencies", {}),
        "MEASURE": data.get("measures", {}),
        "PERCENT": {"%": data.get("percent", ["%"])},
        "": {"": data.get("not_units", ())},
    }
    return {
        tuple(normalise(name).split()): (kind, unit)
        for kind, table in tables.items()
        for unit, names in table.items()
        for name in names
    }
