"""Feeds damaged input to the readers, the tokeniser and the compiled code for some seconds. See `make fuzz`."""

import bz2
import contextlib
import gzip
import io
import lzma
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import fastavro
import numpy as np

import bnner
from bnner.labelled.reader import read_corpus
from bnner.model.crfsuite_file import read_crfsuite
from bnner.native import decoder, lines, strings
from bnner.output.formats import json_line
from bnner.reading.chunks import CorpusFile
from bnner.reading.options import ReadOptions
from bnner.resources.titles import parse_titles
from bnner.tagging.tagger import write_tagged
from bnner.text.tokeniser import tokeniser
from bnner.wikipedia.dump import Page, read_pages
from bnner.wikipedia.page_rules import PageRules, TitleOptions
from bnner.wikipedia.wikitext import TooComplexError

TESTS = Path(__file__).parent
SAMPLES = {path.name: path.read_bytes() for path in (TESTS.parent / "examples").glob("*.*")}
TAGGER = bnner.load(TESTS / "fixtures/v1/model.bnner")
PIECES = [*'\0\n\r\t"\\,;|{}[]<>=#_.।\u200d\u09cd😀১', "{{", "[[", "((", "<page>", "</page>", "\\ud800", "http://"]
generator = random.Random(0)


def damaged(data):
    data = bytearray(data)
    for _ in range(generator.randrange(1, 6)):
        at, start = generator.randrange(len(data) + 1), generator.randrange(len(data) + 1)
        piece = generator.choice(PIECES).encode() * generator.choice([1, 1, 1, 300])
        data[at : at + generator.choice([0, 1, 3, 40])] = generator.choice(
            [piece, piece, generator.randbytes(1), data[start : start + 30]]
        )
    return bytes(data)


def corpus_files():
    name = generator.choice(["news.jsonl", "articles.csv", "a.json", "a.txt", "a.tsv", "a.avro"])
    data = SAMPLES.get(name) or b"[" + SAMPLES["news.jsonl"].strip().replace(b"\n", b",") + b"]"
    if name == "a.avro":
        fastavro.writer(
            stream := io.BytesIO(), "string", data.decode().split(","), generator.choice(["null", "deflate"])
        )
        data = stream.getvalue()
    pack = generator.choice([bytes] * 6 + [gzip.compress, bz2.compress, lambda plain: lzma.compress(plain, preset=0)])
    data = generator.choice([pack(damaged(data)), damaged(pack(data))])
    with contextlib.suppress(bnner.InputError):
        for chunk in CorpusFile(io.BytesIO(data), name, len(data), ReadOptions(keep=("date",)), "bn").chunks(500):
            documents = [item for item in chunk.documents() if isinstance(item, bnner.Document)]
            write_tagged(TAGGER, stream := io.BytesIO(), documents, "jsonl")
            assert stream.getvalue() == b"".join(map(json_line, TAGGER.records(documents)))


def dumps_and_lists():
    data = damaged(SAMPLES["wiki.xml"])
    with contextlib.suppress(bnner.InputError, TooComplexError):
        for page in read_pages(io.BytesIO(data), len(data), generator.randrange(2), 2):
            if isinstance(page, Page):
                PageRules("bn", TitleOptions()).findings(page)
    with contextlib.suppress(bnner.InputError):
        parse_titles(damaged((TESTS / "fixtures/v1/resources/titles.tsv").read_bytes()), "t", "bn")


def labelled_files():
    write_tagged(
        TAGGER, stream := io.BytesIO(), [bnner.Document("d", "রহিম ঢাকায়। সে এল।")], generator.choice(["ssf", "conllu"])
    )
    data = generator.choice(
        [stream.getvalue(), SAMPLES["labelled.conll"].replace(b"\t", generator.choice([b"\t", b";"]))]
    )
    with tempfile.NamedTemporaryFile() as file, contextlib.suppress(bnner.InputError):
        file.write(damaged(data))
        file.flush()
        read_corpus(file.name, ["pos", "ner"])


def texts():
    text = damaged(SAMPLES["news.jsonl"][:900]).decode(errors=generator.choice(["replace", "surrogateescape"]))
    starts, ends = tokeniser("bn").spans(text)
    assert list(zip(starts, ends, strict=True)) == [match.span() for match in tokeniser("bn").pattern.finditer(text)]
    TAGGER.tag(text)
    TAGGER.tag_tokens([text.split(" ")])


def model_files():
    with contextlib.suppress(ValueError):
        data = bytearray(TAGGER._annotator.model.stages["ner"].data)
        data[generator.randrange(generator.choice([80, len(data)]))] = generator.randrange(256)
        read_crfsuite(bytes(data))


def compiled_code():
    """Arguments are often of the wrong shape or range, and scores may be infinite or NaN."""

    def ints(*shape, top=4):
        return np.array(
            [generator.randint(-(generator.random() < 0.02), top) for _ in range(np.prod(shape, dtype=int))], np.int32
        ).reshape(shape)

    def floats(*shape):
        return np.array(
            generator.choices([0, 1, -9, 1e30, np.inf, np.nan], k=np.prod(shape, dtype=int)), np.float32
        ).reshape(shape)

    size, width, labels = generator.randrange(30), generator.choice([0, 7, 8, 16, 24, 32, 48]), generator.randrange(20)
    bounds = generator.choice([np.array([0, generator.randint(0, size), size], np.int32), ints(generator.randrange(4))])
    index, text = strings.StringIndex(generator.randrange(40)), generator.choice(["abcd", "কখগঘ", "😀abc", ""])
    calls = [
        lambda: decoder.viterbi(floats(size, width), bounds, floats(labels, labels), generator.random() < 0.5),
        lambda: decoder.marginals(floats(size, width), bounds, floats(labels, labels), generator.random() < 0.5),
        lambda: decoder.sum_windows(floats(generator.randrange(8), generator.randrange(6), width), ints(size), bounds),
        lambda: decoder.SparseRows(bounds, ints(size, top=8), floats(size), width).add_to(
            floats(3, width), ints(3, top=1)
        ),
        lambda: decoder.NgramTable(
            ints(3).astype(np.int64), floats(3, width), ints(2) - 2, ints(2).astype(np.int64)
        ).add_to(floats(size, width), ints(2, size), bounds),
        lambda: (
            index.number(text, ints(size, top=1), ints(size) // 2 + 2),
            index.forget(ints(3).tolist()),
            index.find(text, ints(size, top=1), ints(size)),
        ),
        lambda: lines.LineWriter([b"1"] * 3, [b"2"] * 3, [b"3"] * 3).lines(
            text,
            [b"4"] * 3,
            [b"5"] * 3,
            ints(9, 1, top=2),
            np.sort(ints(4, 2, top=2), axis=0),
            ints(3, 2, top=2),
            ["a", "\0"],
        ),
    ]
    for call in calls:
        with contextlib.suppress(ValueError, IndexError), np.errstate(all="ignore"):
            call()


if __name__ == "__main__":
    deadline, rounds = time.monotonic() + float(sys.argv[1]), Counter()
    while time.monotonic() < deadline:
        for target in (corpus_files, dumps_and_lists, labelled_files, texts, model_files, compiled_code):
            target()
            rounds[target.__name__] += 1
    print(f"No fault in {dict(rounds)}, with {decoder.__file__}")
