"""Cuts the time that a corpus covers into days, weeks, months or years: few enough to chart."""

from collections import Counter
from datetime import date, timedelta

MOST_PERIODS = 130
_UNITS = ("day", "week", "month", "year")
# A few stray dates at either end must not flatten the rest.
_STRAY_SHARE = 0.01


class Timeline:
    def __init__(self, days: Counter[date]) -> None:
        """`days` has the number of documents of each, and is not empty."""
        whole, usual = (min(days), max(days)), _without_strays(days)
        self.unit = next((unit for unit in _UNITS if _count(usual, unit) <= MOST_PERIODS), "year")
        first, last = whole if _count(whole, self.unit) <= MOST_PERIODS else usual
        self._periods = range(_number(first, self.unit), _number(last, self.unit) + 1)
        self.outside = sum(count for day, count in days.items() if self.place(day) is None)

    def __len__(self) -> int:
        return len(self._periods)

    def place(self, day: date) -> int | None:
        number = _number(day, self.unit)
        return number - self._periods.start if number in self._periods else None

    def labels(self) -> list[str]:
        """A week has that of its Monday."""
        return [_label(number, self.unit) for number in self._periods]


def _without_strays(days: Counter[date]) -> tuple[date, date]:
    total = days.total()
    strays, seen, usual = _STRAY_SHARE * total, 0, []
    for day in sorted(days):
        if seen + days[day] > strays and total - seen > strays:
            usual.append(day)
        seen += days[day]
    return usual[0], usual[-1]


def _count(ends: tuple[date, date], unit: str) -> int:
    return _number(ends[1], unit) - _number(ends[0], unit) + 1


def _number(day: date, unit: str) -> int:
    days = day.toordinal() - 1  # Day 1 was a Monday.
    return {"day": days, "week": days // 7, "month": 12 * day.year + day.month - 1, "year": day.year}[unit]


def _label(number: int, unit: str) -> str:
    if unit == "year":
        return str(number)
    if unit == "month":
        return f"{number // 12}-{number % 12 + 1:02}"
    return (date.min + timedelta(number * (7 if unit == "week" else 1))).isoformat()
