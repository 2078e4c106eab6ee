import json
import os
import shutil
import subprocess
from collections import Counter
from datetime import date, timedelta

import pytest

from bnner.report import counts
from bnner.report.summary import summarise
from bnner.report.timeline import MOST_PERIODS, Timeline

ATTACK = "</script><script>document.title='ran'</script><img src=x onerror=document.title='ran'>"
DATES = ["2024-03-29T23:30:00+06:00", "Sat, 30 Mar 2024 10:00:00 +0600", "৩১ মার্চ ২০২৪", "গতকাল"]


@pytest.fixture(scope="module")
def page(run_bnner, articles, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    story = "রাজশাহীতে কথা বলেন অধ্যাপক নাসিমা পারভীন। পরে নাসিমা বলেন, কাজ চলছে।"
    records = [{"id": ATTACK, "text": story, "date": each} for each in DATES]
    records += [{"id": "x", "text": "অধ্যাপক নাসিমা পারভীন লিখলেন </script <img বলে।"}]
    lines = [*map(json.dumps, records), *(json.dumps({"text": each["text"]}) for each in articles), ATTACK, ""]
    (folder / "a.jsonl").write_text("\n".join(lines))
    flags = ["--max-rejected", "20%", "--transliterate", "--keep", "date"]
    run_bnner("tag", folder / "a.jsonl", "--output", folder / "out", *flags)
    run_bnner("report", folder / "out", "--output", folder / "report.html")
    return folder / "report.html"


def test_the_page_stands_alone_and_corpus_text_stays_text(page):
    html = page.read_text()
    assert (html.count("<script"), html.count("<img"), html.count("http")) == (2, 0, 1)  # `http-equiv`.
    assert all(part in html for part in ("&lt;script&gt;", "bad-json", "tokens/s", "নাসিমা পারভীন</button><span>9<"))
    assert "Documents charted: 3. Left out: 1 whose date could not be read, 9 with no date." in html


def test_a_name_s_profile_in_a_browser(page, tmp_path):
    chromium = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    command = [chromium, *(f"--{flag}" for flag in flags.split()), *["--no-sandbox"] * (os.geteuid() == 0)]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}", f"{page.as_uri()}#nasima"]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    profile = dom.partition('id="profile"')[2].partition("</article>")[0]
    expected = ["<h3>নাসিমা পারভীন ", "9 mentions in 5 documents", "নাসিমা (4)", "রাজশাহী <small>4<", "2024-03-31"]
    assert [part for part in [*expected, "&lt;script&gt;", "&lt;/script &lt;img "] if part not in profile] == []
    assert "<title>out · bnner report</title>" in dom


def records_of(*documents, meta=None):
    for names in documents:
        for index, name in enumerate(names):
            entity = {"text": name, "name": name, "type": "PER", "start": 0, "end": len(name)}
            yield {"doc_id": "d", "index": index, "text": f"{name} বলেন।", "entities": [entity], "meta": meta or {}}


def rows(*documents):
    names = summarise(lambda _: records_of(*documents), "bn").page_data()["names"]
    return {name: (mentions, documents, dict(forms)) for name, _, mentions, documents, _, forms, *_ in names}


def test_spellings_are_one_name_and_namesakes_are_two():
    found = rows(["শরিফ খান", "শরিফ"], ["শরীফ খান"], ["শরিফ খান"], ["শরিফ মিয়া", "শরিফ"], ["শরিফ"])
    assert found["শরিফ খান"] == (4, 3, {"শরিফ": 1, "শরীফ খান": 1})
    assert [count[0] for count in found.values()] == [4, 2, 1]


def test_a_short_name_on_its_own_joins_only_a_full_name_that_the_corpus_agrees_on():
    agreed = [["লিনা সরকার", "লিনা"]] * 5 + [["লিনা"]] * 3
    assert rows(*agreed) == {"লিনা সরকার": (13, 8, {"লিনা": 8})}
    assert rows(*agreed, ["লিনা দাস", "লিনা"])["লিনা"] == (3, 3, {})
    assert rows(*agreed, *[["লিনা"]] * 30)["লিনা"] == (33, 33, {})
    assert rows(*[["লিনা খান", "খান"]] * 5, ["খান"])["খান"] == (1, 1, {})


def test_memory_is_bounded_and_frequent_names_survive(monkeypatch):
    monkeypatch.setattr(counts, "MOST_NAMES", 100)
    found = summarise(lambda _: records_of(*(["often", f"once{n}"] for n in range(3000))), "bn")
    assert len(found.counts.names) <= 100
    assert found.counts.error > 0
    assert found.page_data()["names"][0][:4] == ["often", "PER", 3000, 3000]


@pytest.mark.parametrize(
    ("meta", "expected"),
    [
        ({"updated_date": "2025-01-01", "published": "৫ মে ২০২৪"}, "2024-05-05"),
        ({"date": "1970-01-01T00:00:00"}, None),
        ({"section": "খেলা", "on": "2024/05/06"}, "2024-05-06"),
        ({"title": "১৬ ডিসেম্বর ১৯৭১ নিয়ে " + "অনেক কথা " * 9}, None),
    ],
)
def test_which_kept_field_is_the_date(meta, expected):
    periods = summarise(lambda _: records_of(["লিনা"], meta=meta), "bn").page_data()["periods"]
    assert periods == ([expected] if expected else [])


@pytest.mark.parametrize(("days", "unit", "first"), [(90, "day", "2020-01-01"), (400, "week", "2019-12-30"),
                                                     (2000, "month", "2020-01"), (9000, "year", "1970")])  # fmt: skip
def test_periods_fit_the_corpus_and_a_stray_date_does_not_flatten_it(days, unit, first):
    counted = Counter({date(2020, 1, 1) + timedelta(n): 5 for n in range(days)})
    counted[date(2020, 1, 1)] = days
    timeline = Timeline(counted + Counter([date(1970, 1, 1)]))
    assert (timeline.unit, timeline.labels()[0]) == (unit, first)
    assert len(timeline) <= MOST_PERIODS


def test_a_changed_part_is_an_error(run_bnner, small_model, tmp_path):
    shutil.copytree(small_model.with_name("tagged-jsonl"), tmp_path / "t")
    next((tmp_path / "t").glob("part-*")).write_text("")
    assert "has changed" in run_bnner("report", tmp_path / "t", "--output", tmp_path / "r.html", code=1).stderr
    assert "no manifest.json" in run_bnner("report", tmp_path, code=1).stderr
