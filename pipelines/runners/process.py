"""Settings for a process that is wholly ours: the command, or a worker."""

import atexit
import gc
import os

# Tagging makes many small objects and hardly any cycles. Python's default has it look for them every 700.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def tune_process() -> None:
    """Must come before NumPy is imported."""
    # There is a process for each core, and BLAS threads on top of that only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Or Python would search all of Beam for cycles as it ends.
