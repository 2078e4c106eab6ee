"""Feeds damaged input to the readers, the tokeniser and the compiled code for some seconds. See `make fuzz`."""

import bz2
import contextlib
import csv
import gzip
import io
import lzma
import random
import sys
import tarfile
import tempfile
import time
import zipfile
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import fastavro
import numpy as np
import openpyxl

import bnner
from bnner.labelled.reader import read_corpus
from bnner.model.archive import Archive, pack
from bnner.model.bundle import FORMAT, FORMAT_VERSION, Bundle, open_bundle
from bnner.model.engines.crf import CrfStage
from bnner.model.engines.hmm import HmmStage
from bnner.model.engines.vote import VoteStage
from bnner.native import core
from bnner.output.formats import json_line
from bnner.reading.chunks import CorpusFile
from bnner.reading.formats import json as json_format
from bnner.reading.formats import json_frames, xml
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.options import ReadOptions
from bnner.resources.titles import parse_titles
from bnner.tag_options import TagOptions
from bnner.tagging.compiled import rules, steps
from bnner.tagging.record_maker import RecordMaker
from bnner.text.compiled import compiled_key_maker
from bnner.text.normaliser import normaliser
from bnner.text.segmenter import segmenter
from bnner.wikipedia.dump import Page, read_pages
from bnner.wikipedia.page_rules import PageRules, TitleOptions
from bnner.wikipedia.wikitext import TooComplexError

TESTS = Path(__file__).parent
SAMPLES = {path.name: path.read_bytes() for path in (TESTS.parent / "examples").glob("*.*")}
CORPUS_CASES = {path.name: path.read_bytes() for path in sorted(TESTS.glob("cases/corpus/**/*")) if path.is_file()}
PAGE = '<html><h1>খবর</h1><p class="byline">বাসস, ঢাকা</p><p>আজ ছুটি। <font face="SutonnyMJ">XvKv|</font></html>'
RESPONSE = f"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n{PAGE}".encode()
WARC_HEADER = b"WARC/1.0\r\nWARC-Type: response\r\nWARC-Target-URI: http://a.example/\r\nContent-Length: %d\r\n\r\n"
SAMPLES |= {"a.html": PAGE.encode(), "a.warc": (WARC_HEADER % len(RESPONSE) + RESPONSE + b"\r\n\r\n") * 2}
LABELLED_CASES = [path.read_bytes() for path in sorted(TESTS.glob("cases/labelled/*"))]
BUNDLES = [Archive(path.read_bytes(), "", FORMAT, FORMAT_VERSION) for path in sorted(TESTS.glob("fixtures/*/*.bnner"))]
MODEL = open_bundle(TESTS / "fixtures/v2/model.bnner").model()
MODEL = replace(MODEL, rules=replace(MODEL.rules, carry=True, never_names=["তিনি"]))
FIELDS = ("confidence", "nested", "full_names", "quantities")
SETTINGS = {"titles": {"রহিম উদ্দিন": "PER", "খুলনা": "LOC"}, "options": TagOptions(**dict.fromkeys(FIELDS, True))}
steps.CACHED_WORDS, rules.CACHED_STRETCHES = 1000, 10  # So that they are often evicted.
TAGGER, MAKER = bnner.Tagger(MODEL, **SETTINGS), RecordMaker(MODEL, **SETTINGS)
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


def written(documents, kind, maker=MAKER):
    maker.write(stream := io.BytesIO(), documents, kind)
    return stream.getvalue()


def packed_in_archive(name, data):
    stream = io.BytesIO()
    if generator.random() < 0.5:
        with zipfile.ZipFile(stream, "w", generator.choice([0, 8, 12, 14])) as archive:
            archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=stream, mode="w", format=generator.choice([1, 2])) as archive:
            member = tarfile.TarInfo(f"খবর/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def workbook():
    """With one part damaged inside a whole zip."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(SAMPLES["articles.csv"].decode().splitlines()):
        book.active.append(row)
    book.save(stream)
    source = zipfile.ZipFile(stream)
    victim = generator.choice(source.namelist())
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            archive.writestr(name, damaged(source.read(name)) if name == victim else source.read(name))
    return stream.getvalue()


def corpus_files():
    name = generator.choice(
        [
            "news.jsonl",
            "articles.csv",
            "a.json",
            "a.txt",
            "a.tsv",
            "a.avro",
            "a.xlsx",
            "a.warc",
            "a.html",
            *CORPUS_CASES,
        ]
    )
    data = (SAMPLES | CORPUS_CASES).get(name) or b"[" + SAMPLES["news.jsonl"].strip().replace(b"\n", b",") + b"]"
    if name == "a.avro":
        fastavro.writer(
            stream := io.BytesIO(), "string", data.decode().split(","), generator.choice(["null", "deflate"])
        )
        data = stream.getvalue()
    elif name == "a.xlsx":
        data = workbook()
    for module in (json_frames, json_format, xml):  # A low limit sends small files down the path of large ones.
        module.MAX_RECORD_BYTES = generator.choice([60, 300, MAX_RECORD_BYTES])
    pack = generator.choice(
        [bytes] * 6 + [gzip.compress, bz2.compress, partial(lzma.compress, preset=0), partial(packed_in_archive, name)]
    )
    data = generator.choice([pack(damaged(data)), damaged(pack(data))])
    legacy = generator.choice([{}, {}, {"convert_legacy": True}, {"encoding": "iscii"}])
    options = ReadOptions(keep=("date",), headline=generator.random() < 0.3, **legacy)
    with contextlib.suppress(bnner.InputError):
        for chunk in CorpusFile(io.BytesIO(data), name, len(data), options, "bn").chunks(500):
            documents = [item for item in chunk.documents() if isinstance(item, bnner.Document)]
            records = list(MAKER.records(documents))
            assert written(documents, "jsonl") == b"".join(map(json_line, records))
            assert list(fastavro.reader(io.BytesIO(written(documents, "avro")))) == records


def dumps_and_lists():
    data = damaged(SAMPLES["wiki.xml"])
    with contextlib.suppress(bnner.InputError, TooComplexError):
        for page in read_pages(io.BytesIO(data), len(data), generator.randrange(2), 2):
            if isinstance(page, Page):
                PageRules("bn", TitleOptions()).findings(page)
    with contextlib.suppress(bnner.InputError):
        parse_titles(damaged((TESTS / "fixtures/v1/resources/titles.tsv").read_bytes()), "t", "bn")


def labelled_files():
    ours = written([bnner.Document("d", "রহিম ঢাকায়। সে এল।")], generator.choice(["ssf", "conllu", "doccano", "jsonl"]))
    data = generator.choice(
        [ours, SAMPLES["labelled.conll"].replace(b"\t", generator.choice([b"\t", b";"])), *LABELLED_CASES]
    )
    with tempfile.NamedTemporaryFile() as file, contextlib.suppress(bnner.InputError):
        file.write(damaged(data))
        file.flush()
        read_corpus(file.name, generator.choice([["pos", "ner"], ["ner"]]))


def texts():
    text = damaged(SAMPLES["news.jsonl"][:900]).decode(errors=generator.choice(["replace", "surrogateescape"]))
    plain = [[token.text for token in sentence] for sentence in segmenter("bn").sentences(text)]
    assert [sentence.tokens for sentence in TAGGER.tag(text)] == plain
    TAGGER.tag_tokens([text.split(" ")])
    tokens = text.encode(errors="replace").decode().split()
    assert compiled_key_maker("bn").keys_of(tokens) == normaliser("bn").keys(tokens)


def without_hmm(stage):
    """So that a vote takes the compiled pass."""
    if not isinstance(stage, VoteStage):
        return stage
    kept = [pair for pair in zip(stage.members, stage.weights, strict=True) if not isinstance(pair[0], HmmStage)]
    return VoteStage(*zip(*kept, strict=True))


def model_files():
    """The checksums are made to fit, so that the damage gets as far as it can."""
    archive = generator.choice(BUNDLES)
    members = archive.members()
    name = generator.choice(sorted(members))
    data = bytearray(members[name])
    data[generator.randrange(generator.choice([min(150, len(data)), len(data)]))] = generator.randrange(256)
    with contextlib.suppress(bnner.ModelError):
        model = Bundle(pack(archive.description, members | {name: bytes(data)}), "m").model()
        if generator.random() < 0.5:
            model = replace(model, stages={name: without_hmm(stage) for name, stage in model.stages.items()})
        bnner.Tagger(model, **SETTINGS).tag("রহিম ঢাকায় থাকেন।")


def unchecked_weights():
    """The compiled code itself must refuse numbers out of range, and survive scores that are infinite or NaN."""

    def spoilt(array, values):
        array = array.copy()
        if array.size and generator.random() < 0.03:
            array.flat[generator.randrange(array.size)] = generator.choice(values)
        return array[:-1] if generator.random() < 0.002 else array

    numbers, scores = [-1, 2, 15, 96, 2**31 - 1], [1e30, -1e30, np.inf, -np.inf, np.nan]
    name = generator.choice(sorted(MODEL.stages))
    tables = MODEL.stages[name].tables
    by_template = [
        replace(
            each,
            values=spoilt(each.values, numbers),
            labels=spoilt(each.labels, numbers),
            weights=spoilt(each.weights, scores),
        )
        for each in tables.by_template
    ]
    stage = CrfStage(replace(tables, transitions=spoilt(tables.transitions, scores), by_template=by_template))
    with contextlib.suppress(ValueError, IndexError):
        maker = RecordMaker(replace(MODEL, stages={**MODEL.stages, name: stage}), **SETTINGS)
        written([bnner.Document("d", SAMPLES["news.jsonl"][:3000].decode(errors="replace"))], "jsonl", maker)


if __name__ == "__main__":
    deadline, rounds = time.monotonic() + float(sys.argv[1]), Counter()
    while time.monotonic() < deadline:
        core.allow_wide_registers(generator.random() < 0.5)
        for target in (corpus_files, dumps_and_lists, labelled_files, texts, model_files, unchecked_weights):
            target()
            rounds[target.__name__] += 1
    print(f"No fault in {dict(rounds)}, with {core.__file__}")
