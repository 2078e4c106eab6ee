"""Why a run counts as failed, for every job."""

from collections.abc import Mapping, Sequence

from bnner.errors import BnnerError
from bnner.reading.records import EXPECTED_REASONS, FLAG_FOR_REASON

MAX_REJECTED = 0.01


class JobLeftRunning(BnnerError):
    """This process has lost sight of a job that a service may still be running."""


def by_reason(rejected: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {reason}" for reason, count in rejected.items())


def too_many_rejected(rejected: Mapping[str, int], read: int, limit: float) -> str | None:
    rejected = {reason: count for reason, count in rejected.items() if reason not in EXPECTED_REASONS}
    count = sum(rejected.values())
    if count <= limit * read:
        return None
    return (
        f"{count:,} of {read:,} records were rejected ({by_reason(rejected)}), "
        f"more than --max-rejected {100 * limit:g}%"
        + "".join(f" ({flag} reads them)" for reason, flag in FLAG_FOR_REASON.items() if reason in rejected)
    )


def summarise_problems(problems: Sequence[str]) -> str:
    others = f" (and {len(problems) - 1} more problem(s))" if len(problems) > 1 else ""
    return problems[0] + others
