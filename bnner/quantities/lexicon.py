"""What each word can mean in a quantity, from the language's numbers, units, dates and times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from typing import Any

from bnner.languages import rules
from bnner.text.normaliser import normaliser

GREGORIAN = "gregorian"


class Role(Enum):
    """Where a role has a value, it is named. Otherwise that is True."""

    DIGITS = auto()  # As written, with any separators.
    SEPARATED = auto()
    NUMBER = auto()  # A Decimal, as are the next four.
    FRACTION = auto()
    ADJUSTMENT = auto()
    SCALE = auto()
    EXCEEDED_SCALE = auto()
    ORDINAL = auto()
    ORDINAL_ENDING = auto()
    DENOMINATOR = auto()
    POINT = auto()
    MINUS = auto()
    VAGUE = auto()
    WEAK = auto()
    COUNTER = auto()
    JOINED = auto()
    UNINFLECTED = auto()
    UNIT_WORD = auto()
    SIGN = auto()  # A currency, as is the next.
    SMALL_CHANGE = auto()
    PERCENT_BEFORE = auto()
    PARTS = auto()
    HUNDREDTH = auto()
    LAND = auto()
    RANGE_LINK = auto()
    LIST_LINK = auto()
    COMMA = auto()
    APOSTROPHE = auto()
    DAY = auto()  # Of the month.
    DAY_ENDING = auto()
    DAY_WORD = auto()
    MONTH = auto()  # Its calendar and number.
    WEAK_MONTH = auto()
    MONTH_WORD = auto()
    BEFORE_MONTH = auto()
    AFTER_MONTH = auto()
    ERA = auto()  # A calendar, or "any".
    CALENDAR = auto()  # Its name.
    GENITIVE = auto()
    PERIOD = auto()  # Its name.
    O_CLOCK = auto()
    AFTER_TIME = auto()
    ABOUT = auto()
    PAST = auto()
    PART_OF_DAY = auto()  # The first of the twelve hours that it can mean, as is the next.
    HALF_OF_DAY = auto()

    # Enum's own is a Python call, and every look-up of a role would make it.
    __hash__ = object.__hash__


Meanings = dict[Role, Any]
_Entry = tuple[Iterable[str], Role, Any]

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
