"""Carries the workers' progress to the command line through small files, which works on any runner."""

import contextlib
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass

import orjson

from bnner.errors import BnnerError
from bnner.progress import Progress

from ..storage import files
from ..storage.lease import Lease
from ..storage.store import File

MERGING = "Merging what was read"

_SECONDS_BETWEEN_REPORTS = 1


@dataclass(frozen=True, slots=True)
class ProgressBoard:
    folder: str
    lease: Lease
    """Kept alive by any progress, since a template's launcher is not there to do so."""
    is_watched: bool

    def reporter(self) -> Progress:
        """For one piece of work, to call with its own part of what is done and the whole step's total."""
        return _Reporter(self)

    def watcher(self, progress: Progress) -> Callable[[], None]:
        """Shows the step that was reported last, summed over the workers."""
        reports: dict[File, tuple[str, float, float]] = {}

        def watch() -> None:
            nonlocal reports
            with contextlib.suppress(BnnerError):  # The last step deletes the files.
                listed = [file for file in files.children(self.folder) if file.path.endswith(".json")]
                reports = {file: reports.get(file) or orjson.loads(files.read_bytes(file.path)) for file in listed}
            if reports:
                step, _, total = reports[max(reports, key=lambda file: file.modified)]
                progress(step, sum(done for other, done, _ in reports.values() if other == step), total)

        return watch

    def clear(self) -> None:
        self.lease.check()
        files.delete(file.path for file in files.children(self.folder))


class _Reporter:
    def __init__(self, board: ProgressBoard) -> None:
        self._board, self._path = board, files.join(board.folder, f"{uuid.uuid4().hex}.json")
        self._step, self._time = "", 0.0

    def __call__(self, step: str, done: float, total: float) -> None:
        self._board.lease.show_life()
        if not self._board.is_watched:
            return
        if step == self._step and time.monotonic() - self._time < _SECONDS_BETWEEN_REPORTS:
            return
        self._step, self._time = step, time.monotonic()
        with contextlib.suppress(BnnerError):  # A bar is not worth failing the job for.
            files.write_bytes(self._path, orjson.dumps([step, done, total]), scratch=self._board.folder)
