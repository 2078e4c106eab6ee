"""The paths that users give."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from bnner.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Puts the file's name on any failure to read it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
