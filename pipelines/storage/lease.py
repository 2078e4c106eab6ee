"""Keeps two runs out of one folder, with nothing but files.

A run writes a lease of its own and then lists the others. Of two that start together at least one sees the
other, so at most one goes on.
"""

import contextlib
import os
import random
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import orjson

from bnner.errors import BnnerError, InputError, OutputError

from ..problems import JobLeftRunning
from . import files

WORK_FOLDER = "_bnner"
HEARTBEAT_SECONDS = 60
# Long enough for a Dataflow job to start its workers after the launcher has gone.
STALE_SECONDS = 30 * 60
_ATTEMPTS = 3


def _process_identity(pid: int) -> str | None:
    """Changes when the process ends, even if its number is used again."""
    if Path("/proc/self/stat").exists():
        with contextlib.suppress(OSError):
            state, *others = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
            return None if state == "Z" else others[18]  # Its start time.
        return None
    if os.name == "posix":
        try:
            os.kill(pid, 0)
        except ProcessLookupError:
            return None
        except PermissionError:
            pass
    return "alive"


def _machine() -> str:
    """Process numbers can be compared only within one of these."""
    namespace = os.readlink("/proc/self/ns/pid") if os.path.islink("/proc/self/ns/pid") else ""
    return f"{socket.gethostname()} {namespace}".strip()


@dataclass(frozen=True, slots=True)
class Lease:
    path: str
    content: bytes
    folder: str

    @classmethod
    def take(cls, work_folder: str, *, outlives_process: bool, activity_folder: str) -> "Lease":
        """A job on a cluster outlives the process that sent it: there, new files in `activity_folder` show life."""
        folder = files.join(work_folder, "leases")
        holder = {"machine": _machine(), "pid": os.getpid(), "identity": _process_identity(os.getpid())}
        content = orjson.dumps(holder | {"outlives_process": outlives_process})
        lease = cls(files.join(folder, f"{uuid.uuid4().hex}.json"), content, folder)
        for _ in range(_ATTEMPTS):
            lease.renew()
            rival = lease._rival(activity_folder)
            if rival is None:
                return lease
            lease.release()
            time.sleep(random.uniform(0.05, 0.3))
        raise OutputError(
            f"the output folder is in use by another run; wait for it, or if it has stopped, delete {rival}"
        )

    def renew(self) -> None:
        files.write_bytes(self.path, self.content, scratch=self.folder)

    def release(self) -> None:
        files.delete([self.path])

    @contextlib.contextmanager
    def released_on_error(self) -> Iterator[None]:
        try:
            yield
        except JobLeftRunning:
            raise
        except BaseException:
            self.release()
            raise

    @contextlib.contextmanager
    def kept_alive(self) -> Iterator[None]:
        stop = threading.Event()

        def beat() -> None:
            while not stop.wait(HEARTBEAT_SECONDS):
                with contextlib.suppress(BnnerError):
                    if files.exists(self.path):
                        self.renew()

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            stop.set()

    def _rival(self, activity_folder: str) -> str | None:
        leases = {file.path: file for file in files.children(self.folder) if file.path.endswith(".json")}
        now = leases.pop(self.path).modified  # The store's clock, not this machine's.
        for path, file in leases.items():
            try:
                holder = orjson.loads(files.read_bytes(path))
            except (InputError, ValueError):
                continue  # Released since it was listed.
            if holder["machine"] == _machine() and not holder["outlives_process"]:
                alive = _process_identity(holder["pid"]) == holder["identity"]
            else:
                signs_of_life = [file, *files.children(activity_folder)]
                alive = now - max(sign.modified for sign in signs_of_life) < STALE_SECONDS
            if alive:
                return path
            files.delete([path])
        return None
