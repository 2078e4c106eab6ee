"""Keeps two runs out of one folder, with nothing but files.

A run writes a lease of its own and then lists the others. Of two that start together at least one sees the
other, so at most one goes on. A lease that shows no life is deleted by the next run. Nobody writes a lease twice,
so one that is gone stays gone, and its holder checks for it before every change.
"""

import contextlib
import os
import random
import threading
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass

import orjson

from bnner.errors import BnnerError, InputError, OutputError

from ..problems import JobLeftRunning
from . import files
from .processes import machine, process_identity

WORK_FOLDER = "_bnner"
HEARTBEAT_SECONDS = 60
# Long enough for a Dataflow job to start its workers after the launcher has gone.
STALE_SECONDS = 30 * 60
_ATTEMPTS = 3
_FAREWELL_SECONDS = 3

# Each process has a heartbeat file of its own, since a store limits how often one object may be written.
_THIS_PROCESS = uuid.uuid4().hex
_last_heartbeats: dict[str, float] = {}


@dataclass(frozen=True, slots=True)
class Lease:
    folder: str
    id: str

    @property
    def path(self) -> str:
        return files.join(self.folder, f"{self.id}.json")

    @classmethod
    def take(cls, work_folder: str, *, outlives_process: bool, activity_folder: str) -> "Lease":
        """A job on a cluster outlives the process that sent it. New files in `activity_folder` also show life."""
        holder = {"machine": machine(), "pid": os.getpid(), "identity": process_identity(os.getpid())}
        content = orjson.dumps(holder | {"outlives_process": outlives_process})
        for _ in range(_ATTEMPTS):
            lease = cls(files.join(work_folder, "leases"), uuid.uuid4().hex)
            files.write_bytes(lease.path, content, scratch=lease.folder)
            _last_heartbeats[lease.id] = time.monotonic()
            with lease.released_on_error():
                rival = lease._rival(activity_folder)
            if rival is None:
                return lease
            lease.release()
            time.sleep(random.uniform(0.05, 0.3))
        raise OutputError(
            f"the output folder is in use by another run; wait for it, or if it has stopped, delete {rival}"
        )

    def check(self) -> None:
        """Raises unless the folder is still this run's."""
        try:
            is_held = files.exists(self.path)
        except InputError as error:
            raise OutputError(f"cannot check the lease {error}") from error
        if not is_held:
            raise OutputError(
                "this run has lost its lease on the output folder, most likely to another run, and stopped without "
                "changing anything more; run it again"
            )

    def release(self) -> None:
        heartbeats = [file.path for file in files.children(self.folder) if _is_heartbeat_of(file.name, self.id)]
        files.delete([self.path, *heartbeats])

    @contextlib.contextmanager
    def released_on_error(self) -> Iterator[None]:
        def release_if_possible() -> None:
            with contextlib.suppress(BnnerError):
                self.release()

        try:
            yield
        except JobLeftRunning:
            raise
        except BaseException:
            # If the store is down, waiting for it again would only delay the news.
            farewell = threading.Thread(target=release_if_possible, daemon=True)
            farewell.start()
            farewell.join(_FAREWELL_SECONDS)
            raise

    @contextlib.contextmanager
    def kept_alive(self) -> Iterator[None]:
        """For the process that waits for the job, and for each worker, which may be all that is left of it."""
        stop = threading.Event()

        def beat() -> None:
            while not stop.wait(HEARTBEAT_SECONDS / 4):
                with contextlib.suppress(BnnerError):  # The store may be back for the next beat.
                    self.show_life()

        self.show_life()
        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            stop.set()

    def show_life(self) -> None:
        """May be called often: it writes at most once for each heartbeat."""
        now = time.monotonic()
        if self.id in _last_heartbeats and now - _last_heartbeats[self.id] < HEARTBEAT_SECONDS:
            return
        _last_heartbeats[self.id] = now
        with contextlib.suppress(OutputError):  # The next change will find out, and say so.
            self.check()
            files.write_bytes(files.join(self.folder, f"{self.id}.{_THIS_PROCESS}.alive"), b"\n", self.folder)

    def _rival(self, activity_folder: str) -> str | None:
        """The path of a live lease other than this one. Dead ones are deleted."""
        listed = files.children(self.folder)
        now = next((file.modified for file in listed if file.path == self.path), time.time())  # By the store's clock.
        for file in listed:
            if file.path == self.path or not file.name.endswith(".json"):
                continue
            content = files.read_if_present(file.path)
            if content is None:
                continue
            if not _has_exited(content):
                heartbeats = [each for each in listed if _is_heartbeat_of(each.name, file.name.removesuffix(".json"))]
                signs_of_life = [file, *heartbeats, *files.children(activity_folder)]
                if now - max(sign.modified for sign in signs_of_life) < STALE_SECONDS:
                    return file.path
            files.delete([file.path])
        files.delete(file.path for file in listed if file.name.endswith(".alive"))
        return None


def _is_heartbeat_of(name: str, lease_id: str) -> bool:
    return name.startswith(f"{lease_id}.") and name.endswith(".alive")


def _has_exited(lease_content: bytes) -> bool:
    """Known only of a run that lived in one process on this machine."""
    try:
        holder = orjson.loads(lease_content)
    except ValueError:
        return True
    is_here = holder["machine"] == machine() and not holder["outlives_process"]
    return is_here and process_identity(holder["pid"]) != holder["identity"]
