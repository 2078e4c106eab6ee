import bz2
import csv
import gzip
import io
import json
import lzma
import random

import fastavro
import pyarrow
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnner import Document, InputError
from bnner.reading import chunks
from bnner.reading.limits import MAX_NESTING, MAX_RECORD_BYTES
from bnner.reading.zstandard import zstd

TEXTS = ["নদীতে জোয়ার এল।", 'মাঝি বলল, "চলো"; সবাই উঠল।\nনৌকা ছাড়ল।', "বেলা পড়ে এল, {শেষ] \\ ।"]
ROWS = [{"id": f"d{n}", "title": "খবর", "body": text} for n, text in enumerate(TEXTS)]
EXPECTED = [Document(row["id"], row["body"]) for row in ROWS]
COMPRESSORS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress, ".zst": zstd.compress}


def outcomes(items):
    return [item.text if isinstance(item, Document) else (item.position, item.reason) for item in items]


def jsonl(rows):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


def table(rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows([rows[0], *map(dict.values, rows)])
    return stream.getvalue()


def avro(rows, codec="deflate"):
    stream = io.BytesIO()
    schema = {
        "type": "record",
        "name": "Row",
        "fields": [{"name": name, "type": "string"} for name in rows[0]],
    }
    fastavro.writer(stream, schema, rows, codec, sync_interval=50)
    return stream.getvalue()


def parquet(rows):
    stream = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), stream)
    return stream.getvalue()


TEXT_FILES = {
    "a.jsonl": jsonl(ROWS),
    "lines.json": jsonl(ROWS),
    "array.json": json.dumps(ROWS, indent=1, ensure_ascii=False),
    "escaped.json": json.dumps(ROWS),
    "objects.json": "\n".join(json.dumps(row, indent=2) for row in ROWS),
    "no-suffix": jsonl(ROWS),
    "a.csv": table(ROWS),
    "semicolons.csv": table(ROWS, ";"),
    "sep.csv": "sep=;\n" + table(ROWS, ";"),
    "titled.csv": "News,,\n\n" + table(ROWS).replace("\nd1", "\n,,\n\nd1"),
    "a.tsv": table(ROWS, "\t"),
}
BINARY_FILES = {"a.parquet": parquet(ROWS)} | {
    f"{codec}.avro": avro(ROWS, codec) for codec in ("null", "deflate", "bzip2", "xz", "zstandard")
}
ALL_FILES = {name: text.encode() for name, text in TEXT_FILES.items()} | BINARY_FILES


@pytest.mark.parametrize("name", ALL_FILES)
def test_every_format_gives_the_same_documents(read, name):
    assert read(ALL_FILES[name], name) == EXPECTED


@pytest.mark.parametrize("name", TEXT_FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, name, encoding, newline):
    in_cells = newline if name.endswith("sv") else "\n"
    expected = [Document(each.id, each.text.replace("\n", in_cells)) for each in EXPECTED]
    assert read(TEXT_FILES[name].replace("\n", newline).encode(encoding), name) == expected


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_compressed_files_are_read_whole_or_fail(read, suffix):
    first, second = (COMPRESSORS[suffix](jsonl(rows).encode()) for rows in (ROWS[:1], ROWS[1:]))
    assert read(first + second, f"a.jsonl{suffix}") == EXPECTED
    for broken in (first + second[:-5], first[: len(first) // 2], first + b"?" + second[1:], b""):
        with pytest.raises(InputError, match=r"truncated|damaged"):
            read(broken, f"a.jsonl{suffix}")


@pytest.mark.parametrize("name", ["a.jsonl", "array.json", "a.parquet", "deflate.avro"])
def test_a_truncated_file_fails(read, name):
    with pytest.raises(InputError, match="truncated"):
        read(ALL_FILES[name][:-9], name)


def test_a_csv_cut_inside_a_quote_fails(read):
    with pytest.raises(InputError, match="line 3 is never closed"):
        read('id,text\n1,এক\n2,"দুই\nতিন', "a.csv")


@pytest.mark.parametrize(
    ("split", "expected"),
    [
        ("line", {1: "এক", 2: "দুই", 4: "তিন"}),
        ("block", {1: "এক\nদুই", 4: "তিন"}),
        ("file", {1: "এক\nদুই\n\nতিন"}),
    ],
)
def test_plain_text(read, split, expected):
    found = read("এক\nদুই\n\nতিন\n", "a.txt", split=split)
    assert found == [Document(f"a.txt:{line}", text) for line, text in expected.items()]


def test_html_gives_the_article_without_the_menus(read, articles):
    page = f"""<html><head><title>{articles[0]["title"]}</title>
    <meta property="article:published_time" content="2026-03-02"></head><body><nav><a href="/">প্রচ্ছদ</a></nav>
    <article><p>{articles[0]["text"]}</p></article><footer>সর্বস্বত্ব</footer></body></html>"""
    (document,) = read(page, "a.html", keep=("title", "date"))
    assert "দৌলতপুরে" in document.text
    assert "প্রচ্ছদ" not in document.text
    assert document.meta["date"] == "2026-03-02"
    assert "পাঠাগার" in document.meta["title"]


@pytest.mark.parametrize("field", ["Text", " Article Body ", "ARTICLE_BODY", "full-text", "বিবরণ"])
def test_the_text_field_is_found(read, field):
    assert outcomes(read(jsonl([{"n": "a", "title": "খবর", field: "এক দুই"}]))) == ["এক দুই"]


def test_an_unclear_text_field_is_an_error_that_lists_the_fields(read):
    data = jsonl([{"body": "এক", "content": "দুই", "more": {"story": "তিন"}}])
    with pytest.raises(InputError, match=r"'body', 'content'.*--text-field"):
        read(data)
    with pytest.raises(InputError, match="no field 'bdy'"):
        read(data, text_field="bdy")
    assert outcomes(read(data, text_field="Content") + read(data, text_field="more.story")) == ["দুই", "তিন"]


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("pandas.csv", ',text\n0,এক\n1,"দুই, তিন"\n', ["এক", "দুই, তিন"]),
        ("pandas.tsv", "\ttext\n0\tএক\n", ["এক"]),
        ("quote.tsv", 'id\ttext\n1\t"এক\n2\tদুই\n3\tতিন"\n4\t"চার\n', ['"এক', "দুই", 'তিন"', '"চার']),
        ("kinds.csv", "n,kind,khobor\n1,note,এক\n2,article,দুই\n", ["এক", "দুই"]),
        ("comma.csv", "id,text,tag\n1,এক,\n2,দুই, তিন,\n3,চার,\n", ["এক", (2, "bad-row"), "চার"]),
        ("log.jsonl", '[INFO] start\n{"text": "এক"}\n', [(1, "bad-json"), "এক"]),
    ],
)
def test_files_that_invite_a_misreading(read, name, data, expected):
    assert outcomes(read(data, name)) == expected


def test_a_headline_or_half_a_row_does_not_pass_for_the_text(read):
    assert outcomes(read(jsonl([{"title": "খবর", "data": {"body": "এক"}}]))) == ["এক"]
    with pytest.raises(InputError, match="truncated"):
        read("id,text,date\n1,এক,2026\n2,দু", "a.csv")


def test_kept_fields_and_the_headline(read):
    data = jsonl([{"url": "u", "Headline": "খবর", "text": "এক", "tags": ["ক"], "n": 3, "none": None}])
    found = read(data, keep=("tags", "N", "none"), headline=True)
    assert found == [Document("u", "খবর\nএক", {"tags": '["ক"]', "N": "3"})]


def test_a_bad_record_is_rejected_and_the_rest_are_read(read):
    nested = "[" * MAX_NESTING + "]" * MAX_NESTING
    lines = [
        '{"text": "এক"}'.encode(),
        b'{"text": ',
        b'{"text": "\xff"}',
        b'{"other": 1}',
        b'{"text": 5}',
        b'{"text": "Avwg evsjvq Mvb MvB"}',
        b'{"text": "This story is in English."}',
        f'{{"text": "এক", "x": {nested}}}'.encode(),
        b"[" * 100_000,
        b'{"text": "' + b"a" * MAX_RECORD_BYTES + b'"}',
        '{"text": "দুই\\ud800", "x": NaN}'.encode(),
        b'{"text": null}',
    ]
    reasons = "bad-json bad-encoding no-text no-text legacy-bijoy other-script too-deep too-deep too-large"
    assert outcomes(read(b"\n".join(lines))) == ["এক", *enumerate(reasons.split(), 2), "দুই\ufffd", ""]


def test_bad_rows_and_elements(read):
    long_cell, too_long = "ক" * 1_000_000, '"' + "a\n".rjust(1000, "a") * (MAX_RECORD_BYTES // 1000 + 1) + '"'
    found = read(f'id,text\n1,এক,দুই\n2,{too_long}\n3,"ক"খ\n4,{long_cell}\n', "a.csv")
    assert outcomes(found) == [(1, "bad-row"), (2, "too-large"), (3, "bad-row"), long_cell]
    assert outcomes(read('[{"text": "এক"}, {"text" 1}, "দুই"]', "a.json")) == ["এক", (2, "bad-json"), "দুই"]


@given(
    st.lists(st.text('কখ "\\,;\n[]{}', min_size=1).map("গ{}".format), min_size=1, max_size=8),
    st.sampled_from([(jsonl, "a.jsonl"), (json.dumps, "a.json"), (table, "a.csv"), (avro, "a.avro")]),
    st.integers(1, 300),
    st.integers(16, 64),
)
def test_any_split_of_a_file_gives_the_same_records(read, texts, kind, chunk_bytes, piece_bytes):
    rows = [{"id": str(n), "text": text} for n, text in enumerate(texts)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "PIECE_BYTES", piece_bytes)
        assert read(kind[0](rows), kind[1], chunk_bytes) == [Document(row["id"], row["text"]) for row in rows]


@pytest.mark.parametrize("name", ALL_FILES)
def test_damage_never_crashes_a_reader(read, name):
    generator, results = random.Random(name), set()
    for _ in range(150):
        data = bytearray(ALL_FILES[name])
        at = generator.randrange(len(data))
        data[at : at + generator.randrange(4)] = generator.choices(b'\0\xff\n",[{}]\\a', k=generator.randrange(4))
        try:
            results.add(read(bytes(data), name) == EXPECTED)
        except InputError:
            results.add(False)
    assert False in results


def test_all_the_shared_news_is_read_without_flags(read, shared_data):
    for path in (shared_data / "news").iterdir():
        found = read(path.read_bytes(), path.name)
        assert sum(isinstance(item, Document) and bool(item.text) for item in found) > 0.9 * len(found) > 500
