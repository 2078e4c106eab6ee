"""Tells whether a process of this machine is still the one that it was."""

import contextlib
import os
import socket
from pathlib import Path


def process_identity(pid: int) -> str | None:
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


def machine() -> str:
    """Process numbers can be compared only within one of these."""
    namespace = os.readlink("/proc/self/ns/pid") if os.path.islink("/proc/self/ns/pid") else ""
    return f"{socket.gethostname()} {namespace}".strip()
