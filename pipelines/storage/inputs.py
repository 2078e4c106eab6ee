"""Finds the input files and deals them out to workers."""

import heapq
import math
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from bnner.reading.chunks import CorpusFile
from bnner.reading.options import ReadOptions
from bnner.reading.suffixes import FORMAT_OF_SUFFIX, PACKED_SUFFIXES, format_suffix

from . import files
from .listing import expand
from .store import File

# Every stripe decompresses the whole file, which costs about a twentieth of tagging it.
MAX_STRIPES = 32
# Less work than this does not repay a worker's start.
_MIN_SHARE_BYTES = 2 * 2**20
# Shares are balanced by the usual ratio, but a file that may hold much more must still be split.
_USUAL_COMPRESSION, _HIGH_COMPRESSION = 5, 40
_FILE_OVERHEAD_BYTES = 2**14

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


@dataclass(slots=True)
class Inputs:
    files: list[File] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_inputs(
    patterns: Paths,
    *,
    suffixes: Collection[str] | None = FORMAT_OF_SUFFIX.keys(),
    is_output: Callable[[str], bool] | None = None,
) -> Inputs:
    """Each file once. In a folder, only those with no suffix or one of `suffixes`, and none that is hidden."""
    inputs, found, skipped = Inputs(), dict[str, File](), list[str]()
    for given in [patterns] if isinstance(patterns, str | os.PathLike) else patterns:
        problems = len(inputs.problems)
        named, inside = (
            [file for file in group if not (is_output and is_output(file.path))]
            for group in expand(files.absolute(given), inputs.problems)
        )
        known = [file for file in inside if not suffixes or format_suffix(file.path) in ("", *suffixes)]
        skipped += sorted({file.path for file in inside} - {file.path for file in known})
        if not named and not known and len(inputs.problems) == problems:
            inputs.problems.append(f"no input file matches {given}")
        found |= {file.path: file for file in named + known}
    # A link such as `latest.jsonl` must not double its target.
    distinct: dict[object, File] = {}
    for path in sorted(found, key=lambda path: (os.path.islink(path), path)):
        distinct.setdefault(found[path].identity, found[path])
    inputs.files = sorted(distinct.values(), key=lambda file: file.path)
    if skipped := [path for path in skipped if path not in found]:
        inputs.warnings.append(f"skipped {len(skipped)} file(s) of unknown type, such as {skipped[0]!r}")
    return inputs


@dataclass(frozen=True, slots=True)
class Stripe:
    """Every `count`-th chunk of a file, from chunk `index`."""

    file: File
    index: int = 0
    count: int = 1

    def holds(self, chunk_index: int) -> bool:
        return chunk_index % self.count == self.index


def _work(file: File, compression: int = _USUAL_COMPRESSION) -> int:
    packed = file.path.lower().endswith(PACKED_SUFFIXES)
    return file.size * (compression if packed else 1) + _FILE_OVERHEAD_BYTES


def deal(inputs: Sequence[File], workers: int) -> list[list[Stripe]]:
    """At most `workers` shares of about equal work. Large files are striped across several."""
    total = sum(map(_work, inputs))
    workers = max(1, min(workers, sum(_work(file, _HIGH_COMPRESSION) for file in inputs) // _MIN_SHARE_BYTES))
    stripes = []
    for file in inputs:
        # Up to a quarter of a share stays whole: the rest can then be balanced around it.
        wanted = min(
            round(4 * workers * _work(file) / total), math.ceil(_work(file, _HIGH_COMPRESSION) / _MIN_SHARE_BYTES)
        )
        count = max(1, min(wanted, workers, MAX_STRIPES))
        stripes += [(_work(file) / count, Stripe(file, index, count)) for index in range(count)]
    shares: list[list[Stripe]] = [[] for _ in range(workers)]
    loads = [(0.0, number) for number in range(workers)]
    for work, stripe in sorted(stripes, key=lambda item: -item[0]):
        load, number = loads[0]
        shares[number].append(stripe)
        heapq.heapreplace(loads, (load + work, number))
    return [share for share in shares if share]


@contextmanager
def open_corpus(file: File, options: ReadOptions, language: str) -> Iterator[CorpusFile]:
    with files.open_file(file) as stream:
        yield CorpusFile(stream, file.path, file.size, options, language)
