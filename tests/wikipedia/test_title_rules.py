import unicodedata

import pytest

from bnner.wikipedia import wikitext
from bnner.wikipedia.dump import Page, read_pages
from bnner.wikipedia.page_rules import PageRules, TitleOptions
from bnner.wikipedia.title_list import build_title_list

RIVER = "'''তিতাস''' শহরের পাশে অবস্থিত একটি নদী।"
FILM = "'''তিতাস''' একটি চলচ্চিত্র। এর গল্প নদীর পাশে অবস্থিত এক শহরের।"


def titles(pages, **options):
    rules = PageRules("bn", TitleOptions(**options))
    return build_title_list(
        [finding for page in pages for finding in rules.findings(page)], "bn", TitleOptions(**options)
    )


def article(text, title="তিতাস", namespace=0):
    return Page(title, namespace, None, unicodedata.normalize("NFC", text))


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        (article("[[বিষয়শ্রেণী:১৯২০-এ জন্ম]]"), "PER category"),
        (article("[[Category:1999 deaths|T]]"), "PER category"),
        (article("[[বিষয়শ্রেণী:ভারতের_শহর]]", "তিতাস (শহর)"), "LOC category"),
        (article("{{তথ্যছক কোম্পানি\n|name=x}}"), "ORG infobox"),
        (article("{{ Infobox_person }}"), "PER infobox"),
        (article(":অন্য অর্থে দেখুন।\n\n[[চিত্র:a.jpg|thumb|একজন।]]\n\n" + RIVER), "LOC keywords"),
        (article("{{তথ্যছক চলচ্চিত্র}}" + RIVER), None),
        (article(FILM), None),
        (
            article("'''তিতাস''' একটি নদী।<ref>শহরে অবস্থিত</ref>\n{|\n|শহর||অবস্থিত\n|}[[বিষয়শ্রেণী:শহরে অবস্থিত]]"),
            None,
        ),
        (article("<!-- [[বিষয়শ্রেণী:১৯২০-এ জন্ম]] -->"), None),
        (article(RIVER + "{{দ্ব্যর্থতা নিরসন}}"), None),
        (article(RIVER, "তিতাস নদীর তালিকা"), None),
        (article(RIVER, namespace=10), None),
        (article(RIVER, "টেমপ্লেট:তিতাস", None), None),
    ],
)
def test_what_a_page_is(page, expected):
    assert titles([page]) == ([("তিতাস", *expected.split())] if expected else [])


def test_each_addition_to_the_paper_can_be_switched_off():
    pages = [article("{{Infobox company}}"), article("#পুনর্নির্দেশ [[তিতাস]]", "টিতাস")]
    assert [title.rule for title in titles(pages)] == ["redirect", "infobox"]
    assert [title.rule for title in titles(pages, redirects=False)] == ["infobox"]
    assert titles(pages, infoboxes=False) == []
    assert titles([article(FILM)], definition_check=False) == [("তিতাস", "LOC", "keywords")]


def test_place_fields():
    text = "{{x|birth_place = {{flag|a}} [[ভোলা জেলা|ভোলা]], বঙ্গ (এখন নেই)<br>ফেনী|PLACE OF DEATH=Pabna\n|জন্মস্থান=১৯২০}}"
    assert {title.name for title in titles([article(text)])} == {"ভোলা", "বঙ্গ", "ফেনী", "Pabna"}


def test_a_token_takes_its_commonest_class_unless_it_is_a_title():
    boxes = {"সেন ব্যাংক": "company", "অমল সেন": "person", "বিমল সেন": "person", "অমল": "river"}
    found = {
        title.name: title.type
        for title in titles([article(f"{{{{Infobox {box}}}}}", name) for name, box in boxes.items()])
    }
    assert (found["সেন"], found["অমল"], found["ব্যাংক"]) == ("PER", "LOC", "ORG")


@pytest.mark.parametrize("markup", ["{{a|" * 20_000, "[[a|" * 20_000, "{|\n|" * 5_000, "[http://a " * 9_000])
def test_unclosed_markup_is_refused(markup):
    with pytest.raises(wikitext.TooComplexError):
        titles([article(markup)])


def test_berlin_is_a_place_by_its_category(shared_data):
    path = shared_data / "wikipedia/real/bnwiki-mini.xml.bz2"
    with path.open("rb") as stream:
        assert ("বার্লিন", "LOC", "category") in titles(read_pages(stream, path.stat().st_size))


def template_redirect(name, target):
    return Page(f"টেমপ্লেট:{name}", 10, f"টেমপ্লেট:{target}", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{{তথ্যছক ক}}", "ORG infobox"),
        ("{{অসম্পূর্ণ}}{{Template:firm}}", "ORG infobox"),
        ("{{ছবি}}" + RIVER, None),
        (RIVER + "{{অস্পষ্ট}}", None),
        ("{{তথ্যছক অচেনা}}" + RIVER, "LOC keywords"),
        ("{{তথ্যছক চক্র}}" + RIVER, "LOC keywords"),
        ("{{তথ্যছক দেশ}}", "LOC infobox"),
        ("{{Infobox politician}}", "PER infobox"),
    ],
)
def test_template_redirects_are_followed_and_an_unknown_infobox_rules_nothing_out(text, expected):
    targets = {"তথ্যছক ক": "Firm", "Firm": "তথ্যছক কোম্পানি", "ছবি": "Infobox film", "অস্পষ্ট": "Disambig"}
    targets |= {"তথ্যছক চক্র": "তথ্যছক চক্র"}
    pages = [article(text), *(template_redirect(*pair) for pair in targets.items())]
    assert titles(pages) == ([("তিতাস", *expected.split())] if expected else [])


def test_every_real_alias_of_an_infobox_gives_its_target_s_class(shared_data):
    lines = (shared_data / "wikipedia/bnwiki-template-counts.txt").read_text().splitlines()
    pairs = [line.split("|")[1:] for line in lines if line.startswith("r|")]
    pages = [Page(name, 10, target, "") for name, target in pairs]
    for number, pair in enumerate(pairs):
        pages += [article(f"{{{{{name}}}}}", f"{side}{number}") for side, name in zip("AT", pair, strict=True)]
    found = {title.name: title.type for title in titles(pages)}
    of_targets = {name.replace("T", "A"): kind for name, kind in found.items() if name.startswith("T")}
    assert of_targets.items() <= found.items()
    assert len(of_targets) > 270


def test_a_redirect_to_a_section_is_no_name_of_its_page():
    section = Page("ইতিহাস", 0, "তিতাস", "#REDIRECT [[তিতাস#ইতিহাস]]")
    assert [title.name for title in titles([article("{{Infobox company}}"), section])] == ["তিতাস"]
