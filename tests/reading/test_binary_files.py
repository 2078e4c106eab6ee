"""Archives, workbooks, Avro, Parquet and zstd."""

import datetime
import gzip
import io
import json
import random
import tarfile
import zipfile
import zlib

import fastavro
import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
import xlwt

from bnner import InputError
from bnner.reading.zstandard import zstd

TEXTS = ["রহিম উদ্দিন ঢাকায় থাকেন।", "নাসরিন সুলতানা\nখুলনায় গেছেন।"]
JSONL = "".join(json.dumps({"text": text}) + "\n" for text in TEXTS).encode()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(sheets):
    book, dates = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(line, column, cell, *[dates] * isinstance(cell, datetime.date))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def parquet(columns, **options):
    pyarrow.parquet.write_table(pyarrow.table(columns), stream := io.BytesIO(), **options)
    return stream.getvalue()


def avro(types, rows):
    schema = {"type": "record", "name": "R", "fields": [{"name": name, "type": kind} for name, kind in types.items()]}
    fastavro.writer(stream := io.BytesIO(), schema, rows, sync_marker=b"s" * 16)
    return stream.getvalue()


FILES = {
    "news/খবর.jsonl.gz": gzip.compress(JSONL),
    "b.csv": f"n,news\n1,{TEXTS[0]}\n2,a,b\n".encode(),
    "c.parquet": parquet({"body": TEXTS[:1]}),
    "inner.zip": zipped({"d.xlsx": xlsx({"S": [["text"], TEXTS[:1]]})}),
    "__MACOSX/._b.csv": b"\0\0",
    "README.txt": b"About the data.",
    "photo.png": b"\x89PNG",
}
ARCHIVES = {
    "a.zip": zipped(FILES),
    "bzip2.zip": zipped(FILES, zipfile.ZIP_BZIP2),
    "lzma.zip": zipped(FILES, zipfile.ZIP_LZMA),
    "a.tar": tarred(FILES),
    "a.tgz": gzip.compress(tarred(FILES)),
    "a.tar.zst": zstd.compress(tarred(FILES)),
}


@pytest.mark.parametrize("name", ARCHIVES)
@pytest.mark.parametrize("chunk_bytes", [1, 10**6])
def test_an_archive_is_read_as_a_folder_is(read, name, chunk_bytes):
    found = read(ARCHIVES[name], name, chunk_bytes)
    assert found.texts == [*TEXTS, TEXTS[0], "bad-row", TEXTS[0], TEXTS[0]]
    places = ["news/খবর.jsonl.gz:1", "news/খবর.jsonl.gz:2", "b.csv:1", "c.parquet:1", "inner.zip/d.xlsx/S:1"]
    assert found.ids == [f"{name}/{place}" for place in places]
    assert (found[3].member, found.fields) == ("/b.csv", ["text", "news", "body"])
    assert "README.txt" in found.warnings


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ARCHIVES["a.zip"][:-30], "truncated"),
        (ARCHIVES["a.tgz"][:-5], "truncated"),
        (tarred({"a.jsonl": JSONL, "b.jsonl": JSONL})[:1024], "truncated"),
        (tarred({"a.jsonl": JSONL})[:600], "a.jsonl: .*truncated"),
        (tarred({"a.jsonl": JSONL}) * 2, "follows the end"),
        (zipped({"a.txt": TEXTS[0]}, zipfile.ZIP_STORED).replace("ঢ".encode(), "ড".encode()), "a.txt: .*CRC"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"a.jsonl": JSONL})})})}), "nested more than 3"),
        (zipped({"a.png": b"x"}), "no file of a known type"),
        (zipped({"a.csv": "n,m\n1,2\n"}), "'a.csv' was skipped"),
        (zipped({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}), "office file"),
        (JSONL, "not what .zip says"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_archives_that_are_refused(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data, "a.zip")


@pytest.mark.parametrize("write", [xlsx, xls])
def test_workbooks(read, write):
    day = datetime.date(2026, 1, 5)
    sheets = {
        "January": [[None, "Archive"], [], [None, "id", "date", "খবর"], [None, 7, day, TEXTS[0]], [], [None, 8, day]],
        "Totals": [["month", "count"], ["January", 2]],
        "February": [[9, TEXTS[1]], [10, TEXTS[0]]],
    }
    found = read(write(sheets), "a.xlsx", keep=("date",))
    assert found.texts == [TEXTS[0], "", TEXTS[1], TEXTS[0]]
    assert (found.ids[:3], found[0].meta) == (["7", "8", "a.xlsx/February:1"], {"date": "2026-01-05"})
    assert "'Totals' was skipped" in found.warnings


@pytest.mark.parametrize("name", [*ARCHIVES, "a.xlsx", "a.xls"])
def test_damage_never_crashes_a_reader(read, name):
    whole = ARCHIVES.get(name) or {"a.xlsx": xlsx, "a.xls": xls}[name]({"S": [["text"], TEXTS[:1]]})
    generator, refused = random.Random(name), 0
    for _ in range(60):
        data = bytearray(whole)
        data[generator.randrange(min(len(data), 9000))] ^= generator.randrange(1, 256)
        try:
            read(bytes(data), name)
        except InputError:
            refused += 1
    assert refused


def test_an_odd_parquet_column_spoils_nothing(read):
    far = pyarrow.array([2**62, 0], pyarrow.timestamp("us"))
    columns = {
        "id": [b"d1", b"\xff\x00"],
        "data": pyarrow.StructArray.from_arrays([pyarrow.array([text.encode() for text in TEXTS]), far], ["body", "t"]),
        "seen": pyarrow.array([1, 2], pyarrow.timestamp("ns")),
        "took": pyarrow.array([1, 2], pyarrow.time64("ns")),
        "day": pyarrow.array([2**31 - 1, 0], pyarrow.date32()),
        "note": pyarrow.array([b"\xff", b""]).view(pyarrow.string()),
    }
    found = read(parquet(columns), "a.parquet", keep=("day", "seen"))
    assert (found.texts, found.ids) == (TEXTS, ["d1", "ff00"])
    assert found[1].meta == {"day": "1970-01-01", "seen": "1970-01-01 00:00:00.000000002"}


def test_an_odd_avro_field_spoils_nothing(read):
    day = {"type": "int", "logicalType": "date"}
    rows = [
        {"id": b"d1", "text": text, "day": 0, "until": 2**31 - 1, "note": "@@"} for text in (TEXTS[0].encode(), b"\xff")
    ]
    data = avro({"id": "bytes", "text": "bytes", "day": day, "until": ["null", day], "note": "string"}, rows)
    found = read(data.replace(b"@@", b"\xff\xff"), "a.avro", keep=("day",))
    assert (found.texts, found.ids, found[0].meta) == ([TEXTS[0], "bad-encoding"], ["d1"], {"day": "1970-01-01"})


def snappy_avro():
    fastavro.schemaless_writer(block := io.BytesIO(), "string", TEXTS[0])
    packed = pyarrow.compress(block.getvalue(), "snappy", asbytes=True) + zlib.crc32(block.getvalue()).to_bytes(4)
    fastavro.writer(stream := io.BytesIO(), "string", [], sync_marker=b"s" * 16)
    fastavro.schemaless_writer(stream, "long", 1)
    fastavro.schemaless_writer(stream, "bytes", packed)
    return stream.getvalue().replace(b"\x08null", b"\x0csnappy") + b"s" * 16


@pytest.mark.parametrize(
    "data",
    [snappy_avro(), parquet({"text": TEXTS[:1]}, compression="none", write_page_checksum=True, write_statistics=False)],
    ids=["avro", "parquet"],
)
def test_checksums_are_verified(read, data):
    assert read(data, "a").texts == TEXTS[:1]
    with pytest.raises(InputError, match="checksum"):
        read(data.replace("র".encode(), "ব".encode(), 1), "a")


@pytest.mark.parametrize("kind", range(16))
def test_zstd_with_a_long_window_after_a_skippable_frame(read, kind):
    compressor = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 31})
    frame = bytes([0x50 + kind]) + b"\x2a\x4d\x18\x02\0\0\0ab"
    assert read(frame + compressor.compress(JSONL) + compressor.flush() + frame, "a.jsonl.zst").texts == TEXTS
