import json
import shutil
import subprocess
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnner.reading.legacy.bijoy import from_bijoy
from bnner.reading.legacy.iscii import from_iscii
from bnner.reading.script import foreign_script

BIJOY, UNICODE = "iwng DwÏb XvKvq _v‡Kb|", "রহিম উদ্দিন ঢাকায় থাকেন।"
ENGLISH = "The iPhone is on TV, says McDonald."
ISCII = b"\xcf\xd8\xdb\xcc \xc0\xda\xb3\xda\xcd\xe9 \xc3\xda\xb3\xe1\xc6\xea"


@pytest.mark.parametrize(
    ("bijoy", "expected"),
    [
        ("wbe©vP‡b cÖv_©x", "নির্বাচনে প্রার্থী"),
        ("Kvh©Kix Avw_©K", "কার্যকরী আর্থিক"),
        ("†PŠayixi †QvU Pvu` Puv`", "চৌধুরীর ছোট চাঁদ চাঁদ"),
        ("wkÿv ïiæ ch©šÍ D‡jøL", "শিক্ষা শুরু পর্যন্ত উল্লেখ"),
        ("i¨ve g„Zz¨ 2024", "র\u200d্যাব মৃত্যু ২০২৪"),
        ("XvKv https://a.example/x কিছু", "ঢাকা https://a.example/x কিছু"),
    ],
)
def test_bijoy(bijoy, expected):
    assert from_bijoy(bijoy) == expected


def test_the_shared_pairs(shared_data):
    pairs = [line.split("\t") for line in (shared_data / "legacy/bijoy-pairs.tsv").read_text().splitlines()[1:]]
    assert sum(from_bijoy(row[0]) == unicodedata.normalize("NFC", row[1]) for row in pairs) >= 0.98 * len(pairs)


def test_only_bijoy_is_converted_and_it_is_counted(read):
    texts = [BIJOY, UNICODE, ENGLISH, f"{UNICODE}\n{BIJOY}\n{ENGLISH}", f"{BIJOY}\n{BIJOY}\nPhoto by the author"]
    found = read("\n".join(json.dumps({"text": text}) for text in texts), convert_legacy=True)
    assert found.texts == [
        text.replace(BIJOY, UNICODE).replace(ENGLISH, "other-script", text == ENGLISH) for text in texts
    ]
    assert found.changes == {"bijoy-converted": 3}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_without_the_flag_the_rejection_names_it(read, encoding):
    data = f"khobor,n\n{BIJOY},1\n".encode(encoding)
    (rejection,) = read(data, "a.csv")
    assert (rejection.reason, "--convert-legacy" in rejection.detail) == ("legacy-bijoy", True)
    assert read(data, "a.csv", convert_legacy=True).texts == [UNICODE]


@pytest.mark.parametrize("name", ["a.html", "a.jsonl"])
@pytest.mark.parametrize(
    "opening", ['<font face="SutonnyMJ">', "<font style=\"font-family: 'SutonnyMJ', serif\">", '<font class="a bn">']
)
def test_in_html_the_font_says_what_to_convert(read, name, opening):
    runs = f'{opening}{BIJOY} <font face="Arial">BBC</font> K|</font> News.'
    page = f"<html><style>p .bn {{font-family: BorakMJ}}</style><body><p>{runs}</p></body></html>"
    found = read(page.encode("cp1252") if name == "a.html" else json.dumps({"text": page}), name, convert_legacy=True)
    assert (found.texts, found.changes["bijoy-converted"]) == ([f"{UNICODE} BBC ক। News."], 1)


def test_iscii_files(read):
    found = read(ISCII + b"\n\xb3\xfe\n", "a.txt", encoding="iscii")
    assert (found.texts, found.changes) == (["রহিম ঢাকায় থাকেন।", "bad-encoding"], {"iscii-converted": 1})
    assert "--encoding iscii" in read(ISCII, "a.txt")[0].detail
    assert read(UNICODE, "a.txt", encoding="iscii").texts == [UNICODE]


UNASSIGNED = b"\xab\xae\xaf\xb2\xc7\xd0\xd2\xd3\xd4\xe0\xe3\xe4\xe7"
CODES = [bytes([byte]) for byte in (*range(0xA1, 0xEA), *range(0xF1, 0xFB), *b" a\n") if byte not in UNASSIGNED]


@pytest.mark.skipif(not shutil.which("uconv"), reason="ICU's uconv is not installed")
@given(st.lists(st.sampled_from([*CODES, b"\xe8", b"\xe9", b"\xef\x43"]), max_size=40).map(b"".join), st.integers(1, 9))
def test_iscii_agrees_with_icu_however_it_is_cut(data, size):
    """ICU has no danda for Bengali, so that is left out."""
    data += b" "
    icu = subprocess.run(["uconv", "-f", "ISCII,version=1", "-t", "utf-8"], input=data, capture_output=True, check=True)
    assert b"".join(from_iscii(data[at : at + size] for at in range(0, len(data), size))) == icu.stdout


@pytest.mark.parametrize("indent", ["", " " * 101])
def test_leading_space_does_not_decide_the_script(indent):
    assert foreign_script(indent + "ঢাকা " + "This is English text. " * 20, "bn")[0] == "other-script"
    assert foreign_script(indent + "আজ ঢাকায় ছুটি।", "bn") is None
