"""The folders that this process has claimed for its users' pipelines.

Beam never tells a transform that its pipeline has failed, or will not be run. Trying again is the sign of that.
"""

import threading
import weakref
from dataclasses import dataclass
from typing import Any

from ..storage.lease import Lease


@dataclass(frozen=True, slots=True)
class _Claim:
    lease: Lease
    pipeline: "weakref.ref[Any]"
    thread: threading.Thread


_claims: dict[str, _Claim] = {}


def remember(folder: str, lease: Lease, pipeline: Any) -> None:
    _claims[folder] = _Claim(lease, weakref.ref(pipeline), threading.current_thread())


def withdraw_abandoned(folder: str, pipeline: Any) -> None:
    """Safe even if the earlier pipeline does run after all: without its lease it fails, and changes nothing."""
    claim = _claims.get(folder)
    if claim is None:
        return
    is_same_pipeline = pipeline is not None and claim.pipeline() is pipeline
    is_anothers = claim.thread is not threading.current_thread() and claim.thread.is_alive()
    if not is_same_pipeline and not is_anothers:
        claim.lease.release()
        _claims.pop(folder, None)
