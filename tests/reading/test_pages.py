"""Saved pages and web archives."""

import gzip
import io
import json

import pytest
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from bnner import InputError
from bnner.crawl.selection import is_article
from bnner.reading.pages.article import read_page
from bnner.reading.pages.bylines import from_dateline
from bnner.text.dates import read_date

TEXT = "রহিম উদ্দিন আজ সকালে খুলনায় নতুন পাঠাগার চালু করেন। সেখানে দুই হাজার বই আছে।"
ENGLISH = "A new library opened this morning. It has two thousand books."


def page(text):
    return f'<html><body><nav><a href="/">প্রচ্ছদ</a></nav><h1>খবর</h1><p>{text}</p></body></html>'.encode()


def warc(*records, compress=True):
    writer = WARCWriter(stream := io.BytesIO(), gzip=compress)
    writer.write_record(writer.create_warcinfo_record("a.warc", {"software": "test"}))
    for number, (status, headers, body) in enumerate(records):
        kind, http = (
            ("response", StatusAndHeaders(status, list(headers.items()), "HTTP/1.1"))
            if status
            else ("conversion", None)
        )
        url = f"https://a.example/{number}"
        writer.write_record(writer.create_warc_record(url, kind, io.BytesIO(body), len(body), http_headers=http))
    return stream.getvalue()


HTML = {"Content-Type": "text/html; charset=utf-8"}
RECORDS = [
    ("200 OK", HTML, page(TEXT)),
    ("200 OK", HTML | {"Content-Encoding": "gzip"}, gzip.compress(page(TEXT))),
    ("200 OK", HTML, page(ENGLISH)),
    ("200 OK", HTML, page(ENGLISH).replace("প্রচ্ছদ".encode(), b"").replace("খবর".encode(), b"News")),
    ("404 Not Found", HTML, page(TEXT)),
    ("200 OK", {"Content-Type": "image/png"}, b"\x89PNG"),
    (None, None, TEXT.encode()),
    (None, None, ENGLISH.encode()),
]


@pytest.mark.parametrize(("compress", "chunk_bytes"), [(True, 1), (False, 10**6)])
def test_warc_and_wet(read, compress, chunk_bytes):
    found = read(warc(*RECORDS, compress=compress), "a.warc" + ".gz" * compress, chunk_bytes)
    assert found.texts == [TEXT, TEXT, *["other-language"] * 2, *["not-a-page"] * 2, TEXT, "other-language"]
    assert found.ids == [f"https://a.example/{number}" for number in (0, 1, 6)]


def test_a_warc_that_is_cut_inside_a_record_fails(read):
    data = warc(*RECORDS[:1], compress=False)
    for end in range(data.rindex(b"WARC/1.0") + 1, len(data) - 4, 7):
        with pytest.raises(InputError, match="truncated"):
            read(data[:end], "a.warc")


def test_other_languages_are_counted_and_do_not_fail_the_run(run_bnner, small_model, tmp_path):
    (tmp_path / "crawl").mkdir()
    (tmp_path / "crawl/a.warc.wet.gz").write_bytes(warc(*RECORDS))
    run_bnner("tag", tmp_path / "crawl", "--model", small_model, "--output", tmp_path / "out")
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert (manifest["counts"]["tagged"], manifest["rejected"]) == (3, {"other-language": 3, "not-a-page": 2})
    run_bnner("induce", "--corpus", tmp_path / "crawl", "--no-clusters", "--min-count", 1, "--output", tmp_path / "r")


@pytest.mark.parametrize(
    ("name", "lines", "fields"),
    [
        ("kaler-kantho-print", 1, {"date": "2025-11-23", "section": "শেষের পাতা"}),
        ("kaler-kantho-video", 2, {"date": "2025-12-24", "section": "দেশ"}),
        (
            "prothom-alo",
            7,
            {"date": "2020-01-02", "section": "অর্থনীতি সংবাদ", "reporter": "নিজস্ব প্রতিবেদক", "location": "ঢাকা"},
        ),
    ],
)
def test_real_articles_have_no_menus_or_tags(read, shared_data, name, lines, fields):
    data = (shared_data / f"html/articles/{name}.html").read_bytes()
    (document,) = read(data, "a.html", keep=("date", "section", "reporter", "agency", "location"))
    assert (document.text.count("\n") + 1, "<" in document.text, document.meta) == (lines, False, fields)
    assert is_article(read_page(data.decode(), "bn"), document.id, "bn")


def test_real_section_pages_are_no_articles(shared_data):
    pages = [read_page(path.read_text(), "bn") for path in shared_data.glob("html/*.html")]
    assert [is_article(each, each.fields["url"], "bn") for each in pages] == [False] * 3


@pytest.mark.parametrize(
    ("opening", "expected"),
    [
        ("নিজস্ব সংবাদদাতা, কলকাতা: ", {"reporter": "নিজস্ব সংবাদদাতা", "location": "কলকাতা"}),
        ("ঢাকা, ৫ জানুয়ারি, ২০২৬ (বাসস) : ", {"agency": "বাসস", "location": "ঢাকা"}),
        ("যশোর প্রতিনিধি ॥ ", {"reporter": "যশোর প্রতিনিধি"}),
        ("সিলেটঃ ", {"location": "সিলেট"}),
        ("প্রশ্ন: ", {}),
        ("মন্ত্রী কাল বললেন: ", {}),
    ],
)
def test_datelines(opening, expected):
    assert from_dateline(opening + TEXT, "bn") == expected


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31T23:30:00+06:00",
        "Sun, 31 Mar 2024 23:30:00 -0500",
        "৩১ মার্চ ২০২৪",
        "প্রকাশ: ১০:১৫, রবিবার, ৩১শে মার্চ, ২০২৪",
        "মার্চ ৩১, ২০২৪ ১০:১৫",
        "March 31st, 2024",
        "৩১/০৩/২০২৪",
        "20240331",
        "1711886400000",
    ],
)
def test_dates(text):
    assert str(read_date(text, "bn")) == "2024-03-31"


@pytest.mark.parametrize(
    "text", ["", "৩ ঘণ্টা আগে", "২০২৪-০২-৩১", "১৭ চৈত্র ১৪৩০", "12:00 AM, November 2025, Sunday", "03/31/2024"]
)
def test_what_is_no_date(text):
    assert read_date(text, "bn") is None
