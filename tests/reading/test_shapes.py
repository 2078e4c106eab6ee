"""Finding the records and their text."""

import json
from pathlib import Path

import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnner import InputError
from bnner.reading import chunks
from bnner.reading.formats import json as json_format
from bnner.reading.formats import json_frames, xml

CASES = Path(__file__).parent.parent / "cases" / "corpus"
TEXTS = ["রহিম উদ্দিন ঢাকায় থাকেন।", "নাসরিন সুলতানা খুলনায় গেছেন।", "বাংলাদেশ ব্যাংক নতুন নিয়ম করেছে।"]
ROWS = [{"id": f"d{number}", "title": "খবর", "text": text} for number, text in enumerate(TEXTS)]
IDS = ["d0", "d1", "d2"]


def dumped(*values):
    return "\n".join(json.dumps(value, ensure_ascii=False) for value in values)


def items(tag="item", body="text"):
    return "".join(
        f"<{tag}><id>{row['id']}</id><title>খবর</title><{body}>{row['text']}</{body}></{tag}>" for row in ROWS
    )


@pytest.mark.parametrize(
    ("name", "field", "expected"),
    [
        ("wrapped.json", "articles.text", TEXTS),
        ("pandas-default.json", "text", TEXTS),
        ("nested-field.json", "content.rendered", TEXTS),
        ("numeric-story.csv", "news", TEXTS),
        ("no-header.csv", "column1", ["ভালো খেলেছে সাকিব", *TEXTS[:2]]),
        ("repeated-header.csv", "text", TEXTS),
        ("cirrus.json.gz", "text", TEXTS),
        ("spark.csv", "text", ['রহিম উদ্দিন বলেন, "আমি ঢাকায় থাকি।"', 'নাসরিন সুলতানা বলেন, "খুলনা ভালো", তবে গরম।', TEXTS[2]]),
        ("list-cell.csv", "body", [f"{TEXTS[0]}\nনাসরিন\xa0সুলতানা খুলনায় গেছেন।\nর\u200d্যাব অভিযান চালায়।"]),
        ("html-field.jsonl", "body", [f"রহিম\xa0উদ্দিন ঢাকায় থাকেন।\n\n{TEXTS[1]}\nর\u200d্যাব ‘অভিযান’ চালায়।"]),
        ("question-marks.csv", "text", ["lost-text"] * 3),
        ("encoded-twice.json", "content", TEXTS),
        ("wikiextractor/AA/wiki_00", "text", TEXTS),
        ("feed.xml", "description", TEXTS[:1]),
        ("texts.zip", None, TEXTS[:2]),
    ],
)
def test_the_cases(read, name, field, expected):
    found = read((CASES / name).read_bytes(), name)
    assert (found.texts, found.fields) == (expected, [field] if field else [])


@pytest.mark.parametrize(("name", "ids"), [("cirrus.json.gz", "012"), ("wikiextractor/AA/wiki_00", "123")])
def test_wiki_exports_keep_their_ids(read, name, ids):
    assert read((CASES / name).read_bytes(), name).ids == list(ids)


SHAPES = {
    "deep": dumped({"ok": True, "data": {"name": "দৈনিক নমুনা", "results": {"items": ROWS}}}),
    "a page on each line": dumped({"page": 1, "hits": ROWS[:2]}, {"page": 2, "hits": ROWS[2:]}, {"hits": []}),
    "a list on each line": dumped(ROWS[:2], ROWS[2:]),
    "pages in an array": dumped([{"section": "খেলা", "items": ROWS[:1]}, {"section": "দেশ", "items": ROWS[1:]}]),
    "by section": dumped({"count": 3, "sport": ROWS[:1], "world": ROWS[1:2], "trade": ROWS[2:]}),
    "by split": dumped({"train": ROWS[:2], "test": ROWS[2:]}),
    "by id": dumped({row["id"]: row for row in ROWS}),
    "search hits": dumped({"hits": {"hits": [{"_id": row["id"], "_source": {"body": row["text"]}} for row in ROWS]}}),
    "lists by column": dumped({"id": IDS, "text": TEXTS}),
    "wrapped columns": dumped({"source": "নমুনা", "data": {"id": IDS, "text": TEXTS}}),
    "a known name for the paper": dumped({"content": "খবর", "articles": ROWS}),
    "a known name for a number": dumped(*({"id": row["id"], "content": 5, "khobor": row["text"]} for row in ROWS)),
    "a known name for English": dumped(*({"id": row["id"], "text": "Some news", "bn": row["text"]} for row in ROWS)),
    "a headline and its section": dumped(*({"id": row["id"], "title": row["text"], "tag": "খেলা"} for row in ROWS)),
    "paragraphs": dumped(*({"id": row["id"], "body": [{"type": "p", "text": row["text"]}]} for row in ROWS)),
    "comments": dumped(*(row | {"comments": [{"text": text} for text in TEXTS]} for row in ROWS)),
    "one line after another": '{"source": "নমুনা",\n"articles": ' + dumped(ROWS) + "}",
    **{
        f"pandas {orient}": pandas.DataFrame(ROWS).to_json(orient=orient)
        for orient in ("records", "columns", "index", "split", "table")
    },
    "pandas by name": pandas.DataFrame(ROWS, index=["x", "y", "z"]).rename(columns={"text": "news"}).to_json(),
    "rss": f"<rss><channel><description>{TEXTS[0] * 9}</description>{items(body='description')}</channel></rss>",
    "atom": f'<feed xmlns="http://www.w3.org/2005/Atom"><title>নমুনা</title>{items("entry", "summary")}</feed>',
    "xml rows": f"<export><name>দৈনিক নমুনা</name><list>{items('khobor')}</list></export>",
    "xml attributes": "<a>" + "".join(f'<r id="{row["id"]}" news="{row["text"]}"/>' for row in ROWS) + "</a>",
    "xml texts": "<a>" + "".join(f'<s id="{row["id"]}">{row["text"]}</s>' for row in ROWS) + "</a>",
    "xml prose": "<a>"
    + items("n").replace("<text>", "<text><p><b>").replace(" ", "</b> <b>").replace("</text>", "</b></p></text>")
    + "</a>",
}


def name_for(shape):
    return "a.xml" if SHAPES[shape].startswith("<") else "a.json"


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_documents(read, shape):
    found = read(SHAPES[shape], name_for(shape))
    assert (found.texts, found.ids) == (TEXTS, IDS)
    assert read(SHAPES[shape], name_for(shape), text_field=found.fields[0]) == found


@pytest.mark.parametrize(
    "data",
    [
        pandas.DataFrame(ROWS).to_json(orient="values"),
        *(pandas.Series(TEXTS).to_json(orient=orient) for orient in ("index", "split", "records")),
        pandas.DataFrame({"text": TEXTS}).to_json(),
        dumped({"news": [{"text": text} for text in TEXTS]}),
    ],
)
def test_records_without_ids_get_distinct_ones(read, data):
    found = read(data, "a.json")
    assert (found.texts, len(set(found.ids))) == (TEXTS, 3)


@pytest.fixture
def small_records(monkeypatch):
    """So that a small file is too large to be held whole."""
    for module in (json_frames, json_format, xml):
        monkeypatch.setattr(module, "MAX_RECORD_BYTES", 3000)
    monkeypatch.setattr(chunks, "PIECE_BYTES", 500)


MANY = [{"id": f"d{number}", "text": f"{TEXTS[number % 3]} {number}"} for number in range(600)]
LARGE = {
    "wrapped": dumped({"source": "দৈনিক নমুনা", "data": {"articles": MANY}, "count": 600}),
    "after a long list": dumped({"users": [{"name": f"user {n}"} for n in range(2000)], "articles": MANY}),
    "in an array": dumped([{"items": MANY[:590]}, {"items": MANY[590:]}]),
    **{orient: pandas.DataFrame(MANY).to_json(orient=orient) for orient in ("columns", "index", "split", "table")},
    "xml": "<a><name>নমুনা</name><b>"
    + "".join(f"<r><id>{row['id']}</id><text>{row['text']}</text></r>\n" for row in MANY)
    + "</b></a>",
}


@pytest.mark.parametrize("shape", LARGE)
def test_a_large_file_is_read_in_parts(read, small_records, shape):
    found = read(LARGE[shape], "a.xml" if shape == "xml" else "a.json", 12_000)
    assert list(zip(found.ids, found.texts, strict=True)) == [(row["id"], row["text"]) for row in MANY]
    with pytest.raises(InputError, match="truncated"):
        read(LARGE[shape][:-40], "a.xml" if shape == "xml" else "a.json", 12_000)


def test_text_that_turns_up_late_in_a_large_file_is_not_dropped_in_silence(read, small_records):
    found = read(dumped({"articles": MANY, "letters": MANY[:200]}), "a.json", 12_000)
    assert found.texts[600:] == ["other-field"] * 200
    assert "--text-field letters.text" in found[-1].detail


def test_a_record_that_is_too_large_is_rejected_and_the_rest_are_read(read, small_records):
    rows = [ROWS[0], {"id": "big", "text": 'ক\\"]' * 3000}, ROWS[2]]
    assert read(dumped({"articles": rows}), "a.json").texts == [TEXTS[0], "too-large", TEXTS[2]]
    data = f"<a>{items('r')}</a>".replace(TEXTS[1], "ক" * 3000)
    assert read(data, "a.xml").texts == [TEXTS[0], "too-large", TEXTS[2]]


@pytest.mark.parametrize(
    ("data", "flags"),
    [
        (
            dumped(*({"question": a, "answer": b} for a, b in zip(TEXTS, TEXTS[::-1], strict=True))).replace(
                '।"}', ' আজ।"}'
            ),
            ["answer", "question"],
        ),
        (dumped({"articles": ROWS, "letters": ROWS[::-1]}), ["articles.text", "letters.text", "'*.text'"]),
    ],
    ids=["fields", "lists"],
)
def test_a_close_call_lists_the_flags_and_each_of_them_works(read, data, flags):
    with pytest.raises(InputError) as caught:
        read(data, "a.json")
    assert str(caught.value).endswith(" or ".join(f"--text-field {flag}" for flag in flags))
    assert [len(read(data, "a.json", text_field=flag.strip("'"))) for flag in flags] == [3, 3, 6][: len(flags)]


def test_one_article_with_many_comments_is_the_article_and_says_what_is_left(read):
    found = read(dumped(ROWS[0] | {"comments": MANY}), "a.json")
    assert found.texts == TEXTS[:1]
    assert "the text in 'comments.text' was not" in found.warnings


def test_fields_are_kept_from_the_record_or_from_around_it(read):
    found = read(dumped({"date": "2026-01-05", "items": ROWS}), "a.json", keep=("date", "title"), headline=True)
    assert (found[0].text, found[0].meta) == (f"খবর\n{TEXTS[0]}", {"date": "2026-01-05", "title": "খবর"})
    assert read((CASES / "nested-field.json").read_bytes(), headline=True).texts[0] == f"খবর\n{TEXTS[0]}"


@given(st.integers(-(10**40), 10**40) | st.just(10**500), st.booleans())
def test_an_id_of_any_length_is_exact(read, number, is_nested):
    row = {"id": number, "text": "এক", "n": [number]}
    (document,) = read(dumped({"rows": [row]} if is_nested else row), keep=("n",))
    assert (document.id, document.meta) == (str(number), {"n": f"[{number}]"})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY x "এক">]><a><text>&x;</text></a>', "never expanded"),
        ('<!DOCTYPE a [<!ENTITY x SYSTEM "secret.txt">]><a><text>&x;</text></a>', "never expanded"),
        ("<a>" * 200, "nested more than"),
        ("<a><text>এক & দুই</text></a>", "malformed.*line 1"),
        ("<mediawiki><page/></mediawiki>", "induce --wikipedia"),
    ],
)
def test_xml_that_is_refused(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data, "a.xml")


def test_a_feed_s_full_text_link_and_html(read):
    data = """\n<?xml version="1.0" encoding="UTF-16"?><rss><channel><item><link>https://a.example/1</link>
    <description>এক দুই তিন চার</description><content:encoded><![CDATA[<p>এক</p>]]>দুই&nbsp;তিন</content:encoded>
    </item></channel></rss>"""
    found = read(data.encode("utf-16"), "feed")
    assert (found.ids, found.texts) == (["https://a.example/1"], ["এক\nদুই\xa0তিন"])


def test_the_shared_feeds(read, shared_data):
    for path in (shared_data / "html/feeds").iterdir():
        found = read(path.read_bytes(), path.name)
        assert len(found.ids) > 0.8 * len(found) > 5, path
