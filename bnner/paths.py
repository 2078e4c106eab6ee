"""The paths that users give."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bnner.errors import InputError, OutputError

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


def check_writable(path: PathLike) -> None:
    """For use before a long training, not after it."""
    path = Path(path)
    if path.is_dir():
        raise OutputError(f"{path} is a folder; a model is one file, such as {path / 'model.bnner'}")
    probe = path.with_name(f".{uuid.uuid4().hex}")
    write_whole(probe, b"")
    probe.unlink()


def write_whole(path: PathLike, data: bytes) -> None:
    """Never leaves half a file under the name."""
    path = Path(path)
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(data)
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"cannot write in {path.parent}: {error.strerror}") from error
