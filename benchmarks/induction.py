"""Peak memory and CPU time of the corpus branch. `make benchmark-induction ARGS=4` gives it four times the text.

A repeated text would hide the growth in distinct words and pairs. So each further copy has the words of every
paragraph shuffled, and half of the rare words respelled in a way of its own.
"""

import os
import random
import sys
import zlib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import orjson
from common import DATA, WORK, measure
from isal import igzip

from bnner.document import Document
from bnner.reading.chunks import CorpusFile
from bnner.reading.options import ReadOptions

CORPORA = [DATA / name for name in ("news", "news-more", "blogs")]
RARE = 5
CONSONANTS = "কখগঘচছজঝটঠডতথদধনপফবভমরলশসহ"


def texts() -> Iterator[str]:
    for path in sorted(path for folder in CORPORA for path in folder.iterdir()):
        with path.open("rb") as stream:
            for chunk in CorpusFile(stream, str(path), path.stat().st_size, ReadOptions(), "bn").chunks():
                yield from (item.text for item in chunk.documents() if isinstance(item, Document))


def respellings(rare: list[str], copy: int) -> dict[str, str]:
    """One more consonant at the front, so that the endings stay real."""
    draws = {word: zlib.crc32(f"{copy} {word}".encode()) for word in rare}
    return {word: CONSONANTS[draw % len(CONSONANTS)] + word for word, draw in draws.items() if draw < 2**31}


def write_copy(path: Path, rare: list[str], copy: int) -> None:
    shuffler, respelled = random.Random(copy), respellings(rare, copy)
    with igzip.open(path, "wb") as stream:
        for text in texts():
            paragraphs = [[respelled.get(word, word) for word in line.split()] for line in text.splitlines()]
            for words in paragraphs:
                shuffler.shuffle(words)
            stream.write(orjson.dumps({"text": "\n".join(map(" ".join, paragraphs))}) + b"\n")


def write_copies(count: int) -> list[Path]:
    paths = [WORK / f"induction-copy-{copy}.jsonl.gz" for copy in range(count)]
    if paths:
        frequencies = Counter[str]()
        for text in texts():
            frequencies.update(text.split())
        rare = [word for word, frequency in frequencies.items() if frequency <= RARE and word[0] in CONSONANTS]
        for copy, path in enumerate(paths):
            write_copy(path, rare, copy)
    return paths


def children_cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def main() -> None:
    times = int(sys.argv[1]) if sys.argv[1:] else 1
    WORK.mkdir(parents=True, exist_ok=True)
    # In a process of its own: a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        copies = pool.submit(write_copies, times - 1).result()
    command = [sys.executable, "-m", "bnner_pipelines", "induce", "--workers", 1]
    before = children_cpu_seconds()
    run = measure(*command, "--corpus", *CORPORA, *copies, "--output", WORK / f"induced-{times}")
    print(f"{children_cpu_seconds() - before:.0f} CPU seconds, peak {run.peak_megabytes:.0f} MB")


if __name__ == "__main__":
    main()
