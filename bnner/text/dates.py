"""Reads the date of an article, as papers and feeds write it."""

import re
from datetime import UTC, date, datetime
from functools import cache

from bnner.languages import rules
from bnner.text.normaliser import normaliser

_ENGLISH_MONTHS = "january february march april may june july august september october november december"
_LONGEST = 200
_YEARS = range(1800, 2200)


def read_date(text: str, language: str) -> date | None:
    """The first in the text, in the writer's own time zone. `5/1/2026` has its day first, as in South Asia."""
    text = normaliser(language).normalise(text[:_LONGEST]).lower().strip()
    if re.fullmatch(r"1\d{9}(?:\d{3})?(?:\.\d+)?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC).date()
    patterns, months = _patterns(language)
    matches = (match for pattern in patterns for match in pattern.finditer(text))
    for match in sorted(matches, key=lambda match: match.start()):
        year, month = int(match["year"]), months.get(match["month"]) or int(match["month"])
        try:
            if year in _YEARS:
                return date(year, month, int(match["day"]))
        except ValueError:
            return None
    return None


@cache
def _patterns(language: str) -> tuple[list[re.Pattern[str]], dict[str, int]]:
    data, normalise = rules(language, "dates"), normaliser(language).normalise
    months = {form: number for number, name in enumerate(_ENGLISH_MONTHS.split(), 1) for form in (name, name[:3])}
    own = data.get("months", {}).get("gregorian", ())
    months |= {normalise(name): number for number, names in enumerate(own, 1) for name in names.split()}
    months["sept"] = 9
    day = rf"(?<![\d:])(?P<day>\d\d?)(?!\d) ?(?:{'|'.join(['st|nd|rd|th', *data.get('day_endings', ())])})?"
    name, year, gap = f"(?P<month>{'|'.join(months)})", r"(?<!\d)(?P<year>\d{4})(?!\d)", r"[\s,.-]*"
    forms = [
        rf"{year}[-/.](?P<month>\d\d?)[-/.]{day}",
        rf"{day}[-/.](?P<month>\d\d?)[-/.]{year}",
        r"^(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:t|$)",
        f"{day}{gap}{name}{gap}{year}",
        f"{name}{gap}{day}{gap}{year}",
        f"{year}{gap}{name}{gap}{day}",
    ]
    return list(map(re.compile, forms)), months
