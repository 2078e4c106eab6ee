"""What becomes of one field's value."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

TEXT = "রহিম উদ্দিন ঢাকায় থাকেন।"


def one(read, text):
    return read(json.dumps({"text": text}))


@given(
    st.lists(st.tuples(st.text(' ",\r\n\ta'), st.text('ক ",\r\n\t\\').map("{}খ ".format)), min_size=1, max_size=5),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_cell_is_exactly_what_was_written(read, rows, delimiter, quoting):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows(
        [("n", "note", "text"), *((1, *each) for each in rows)]
    )
    assert read(stream.getvalue(), "a.csv").texts == [text for _, text in rows]


def test_the_shared_tables_have_the_cells_that_python_finds(read, shared_data):
    for path in (shared_data / "news").glob("*.csv"):
        found = read(path.read_bytes(), path.name)
        with path.open(newline="", encoding="utf-8-sig") as stream:
            cells = [row[found.fields[0]] for row in csv.DictReader(stream)]
        differing = sum(cell != text for cell, text in zip(cells, found.texts, strict=True))
        assert differing == sum(found.changes.values()) + len(found) - len(found.ids)


@pytest.mark.parametrize(
    ("data", "expected", "is_warned"),
    [
        ("1,আজ বৃষ্টি\n2,কাল রোদ\n", ["আজ বৃষ্টি", "কাল রোদ"], False),
        ("ভালো,pos\nমন্দ,neg\nবেশ,pos\n", ["ভালো", "মন্দ", "বেশ"], False),
        (f"{TEXT}\n{TEXT}\n", [TEXT, TEXT], False),
        (f"মূল খবর,বিভাগ\n{TEXT},খেলা\n", [TEXT], True),
        (f"0,1\n{TEXT},5\n", [TEXT], False),
        (f"id,text\n1,{TEXT}\n\ufefftext,id\nআজ বৃষ্টি,2\n", [TEXT, "আজ বৃষ্টি"], False),
        ('id,text\n1,"এক \\"দুই\nতিন\\""\n2,"চার\\\\"\n', ['এক "দুই\nতিন"', "চার\\"], False),
    ],
)
def test_headers_and_dialects(read, data, expected, is_warned):
    found = read(data, "a.csv")
    assert (found.texts, "--no-header" in found.warnings) == (expected, is_warned)


def test_no_header_can_be_said(read):
    assert read(f"আজ বৃষ্টি\n{TEXT}\n", "a.csv", no_header=True).texts == ["আজ বৃষ্টি", TEXT]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('<DIV class=a><a href="x?a=1&b=2" title="ক > খ">এক</a> দুই<br/>তিন</DIV>', "এক দুই\nতিন"),
        ("এক<script>if (a<b) c()</script><style>p {}</style><!-- ক --> দুই<o:p></o:p>", "এক দুই"),
        ("&lt;p&gt;এক &amp;amp; &#2470;ুই&lt;/p&gt;", "এক & দুই"),
        ('এক দুই <a href="https://a.exa', "এক দুই"),
        ("এক <!-- দুই", "এক  দুই"),
        ("""['এক', "দু'ই"]""", "এক\nদু'ই"),
    ],
)
def test_markup_is_removed_and_counted(read, text, expected):
    found = one(read, text)
    assert (found.texts, sum(found.changes.values())) == ([expected], 1)


@pytest.mark.parametrize(
    "text",
    [
        " ৩ < ৫ এবং x<y ও z>২ ",
        "<নাম> লিখুন <desk@a.example>",
        "এক R&D; দুই a?b=1&copy=2",
        "লিখুন NU<space>রোল",
        "[ছবি] এক",
        "???",
    ],
)
def test_what_only_looks_like_markup_or_damage_stays(read, text):
    found = one(read, text)
    assert (found.texts, found.changes) == ([text], {})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TEXT.encode().decode("latin-1"), TEXT),
        (TEXT.encode().decode("latin-1").encode().decode("latin-1"), TEXT),
        ("ঢাকা শহর".encode().decode("cp1252"), "ঢাকা শহর"),
        (TEXT.encode().decode("cp1252", "replace"), "encoded-twice"),
        (TEXT.encode("unicode_escape").decode(), "encoded-twice"),
        (str(TEXT.encode()), "encoded-twice"),
        ("Dhaka ???? ??????, ???", "lost-text"),
        ("\ufffd\ufffd\ufffd \ufffd\ufffd", "lost-text"),
    ],
)
def test_damaged_text_is_repaired_or_named(read, text, expected):
    assert one(read, text).texts == [expected]


def test_a_damaged_text_is_not_passed_over_for_a_whole_label(read):
    rows = (json.dumps({"news": "???? ?????? ?????" * size, "tag": "খেলা"}) for size in (1, 2))
    assert read("\n".join(rows)).texts == ["lost-text"] * 2
