"""The files that an input names. Beam's own listing of a local folder silently skips links and unreadable folders."""

import glob
import os
import stat
from collections.abc import Iterator
from fnmatch import fnmatchcase

from bnner.reading.suffixes import HIDDEN_PREFIXES

from . import files
from .disk import described
from .store import File


def expand(pattern: str, problems: list[str]) -> tuple[list[File], list[File]]:
    """The files that a path or glob names, and those inside the folders that it names."""
    is_literal = not glob.has_magic(pattern) or (files.is_local(pattern) and os.path.lexists(pattern))
    parts = pattern.split("/")
    fixed = len(parts) if is_literal else next(at for at, part in enumerate(parts) if glob.has_magic(part))
    root, wanted = "/".join(parts[:fixed]) or "/", parts[fixed:]
    named: list[File] = []
    inside: list[File] = []
    listing = _walk(root, wanted, problems, ()) if files.is_local(root) else _objects(root, wanted, problems)
    for file, rest in listing:
        if file.path != file.path.encode(errors="replace").decode():
            problems.append(f"{os.fsencode(file.path)!r}: the file's name is not UTF-8; rename it")
        else:
            (inside if rest is None else named).append(file)
    return named, inside


def _step(name: str, wanted: list[str] | None) -> Iterator[list[str] | None]:
    """What is left of the pattern below this name. None means anything inside a folder that has matched."""
    visible = not name.startswith(HIDDEN_PREFIXES)
    if not wanted:
        yield from [None] * visible
    elif wanted[0] == "**":
        yield from _step(name, wanted[1:])
        yield from [wanted] * (visible and len(wanted) > 1)
    elif fnmatchcase(name, wanted[0]) and (visible or wanted[0].startswith(HIDDEN_PREFIXES)):
        yield wanted[1:]


def _walk(
    path: str, wanted: list[str] | None, problems: list[str], above: tuple[str, ...]
) -> Iterator[tuple[File, list[str] | None]]:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            if (real := os.path.realpath(path)) not in above:  # Or a link to a parent would loop.
                for name in sorted(os.listdir(real)):
                    for rest in _step(name, wanted):
                        yield from _walk(os.path.join(real, name), rest, problems, (*above, real))
        elif not wanted and stat.S_ISREG(status.st_mode):
            yield described(path, status), wanted
        elif not wanted:
            problems.append(f"{path} is not a regular file; workers cannot share a pipe")
    except OSError as error:
        if os.path.lexists(path):
            problems.append(f"{path}: {error.strerror}")


def _objects(root: str, wanted: list[str], problems: list[str]) -> Iterator[tuple[File, list[str] | None]]:
    """A name can be both an object and a folder, and one may be allowed to see only either."""
    store, exact, below, refusal = files.store_of(root), None, None, None
    try:
        exact = None if wanted else store.stat(root)
    except OSError as error:
        refusal = error
    try:
        below = sorted(store.list(f"{root}/", recursive=True), key=lambda file: file.path)
    except OSError as error:
        refusal = error
    if exact:
        yield exact, []
    elif refusal and not below:
        problems.append(f"cannot list {root}: {refusal}")
    for file in below or ():
        rests: list[list[str] | None] = [wanted]
        for name in file.path[len(root) + 1 :].split("/"):
            rests = [rest for each in rests for rest in _step(name, each)]
        yield from ((file, rest) for rest in rests if not rest)
