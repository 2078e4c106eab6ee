"""Messages and progress. Both go to standard error, which leaves standard output for results."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from bnner.progress import Progress, no_progress


def say(message: str) -> None:
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    say(f"bnner: warning: {message}")


def progress_lines(seconds_apart: float = 60) -> Progress:
    """For a log."""
    last = time.monotonic()

    def show(step: str, done: float, total: float) -> None:
        nonlocal last
        if time.monotonic() - last >= seconds_apart:
            last = time.monotonic()
            say(f"{step}, {done:,} of {total:,} done")

    return show


@contextmanager
def progress_bar(otherwise: Progress = no_progress) -> Iterator[Progress]:
    """A bar for the current step while the block runs, on a terminal only."""
    if not sys.stderr.isatty():
        yield otherwise
        return
    from rich import console, progress

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)

        def show(step: str, done: float, total: float) -> None:
            bar.update(task, description=step, completed=min(done, total * 0.999), total=total or None)

        yield show
