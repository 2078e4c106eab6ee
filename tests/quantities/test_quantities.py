import io
import random
import re
from itertools import pairwise

import fastavro
import pytest

import bnner
from bnner.model.bundle import open_bundle
from bnner.output.formats import read_records
from bnner.quantities.finder import QuantityFinder
from bnner.quantities.lexicon import meanings_of_words
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.compiled import rules
from bnner.tagging.optional_fields import OptionalFields
from bnner.tagging.record_maker import RecordMaker

FINDER = QuantityFinder("bn")
MARK = re.compile(r"\[([^|]+)\|([^]]+)]")

MARKED = """
[১২৫|NUMBER 125] আর [125|NUMBER 125]; [১,২৩,৪৫৬.৫০|NUMBER 123456.5] আর [1,234,567|NUMBER 1234567]
[পঁয়তাল্লিশ জনকে|NUMBER 45] আর [দুটি|NUMBER 2], [দু’জন|NUMBER 2], [নয়টি|NUMBER 9], [তিনবার|NUMBER 3]
[দুই লাখ পঁচিশ হাজার তিনশ দশ|NUMBER 225310] ভোট
[৫ হাজার ২০০ কোটি টাকার|MONEY 52000000000 BDT] প্রকল্প
[১ লাখ ৫০ হাজার কোটি ২০ লাখ টাকা|MONEY 1500002000000 BDT]
[দেড় লাখ|NUMBER 150000], [আড়াই হাজার|NUMBER 2500], [সোয়া লাখ|NUMBER 125000], [পৌনে দুই কোটি|NUMBER 17500000]
[সাড়ে তিনশ|NUMBER 350], [সাড়ে ৪০০|NUMBER 450], [দেড়শো|NUMBER 150], [অর্ধশতাধিক|NUMBER 50]
[২ দশমিক ৫ বিলিয়ন মার্কিন ডলার|MONEY 2500000000 USD]
[শূন্য দশমিক শূন্য ৫ শতাংশ|PERCENT 0.05 %] আর [দশমিক ২৫ শতাংশ|PERCENT 0.25 %]
[তিন দশমিক এক চার|NUMBER 3.14]
[৭.৫%|PERCENT 7.5 %], [শতকরা ৮ ভাগ|PERCENT 8 %], [শতভাগ|PERCENT 100 %]; [তিন|NUMBER 3] ভাগে
[১২ শতাংশ|MEASURE 12 decimal] জমি
[১২২ টাকা ৫ পয়সা|MONEY 122.05 BDT]; [৳৫০০|MONEY 500 BDT]; [$২ মিলিয়ন|MONEY 2000000 USD]; [৫০টাকায়|MONEY 50 BDT]
[৫|MONEY 500000 BDT] থেকে [৭ লাখ টাকা|MONEY 700000 BDT]
[৫০০|MONEY 500 BDT] থেকে [১ হাজার টাকা|MONEY 1000 BDT]
[২শ’|MONEY 200 BDT] থেকে [৩শ’ টাকা|MONEY 300 BDT]
[১৯৫০|MONEY 1950 BDT] থেকে [২০০০ টাকা|MONEY 2000 BDT]; [২০২০|DATE 2020] থেকে [৫ বছর|MEASURE 5 year]
[দু|MEASURE 2 day]-[এক দিনের|MEASURE 1 day] মধ্যে; [দুদিন|MEASURE 2 day]; [আধা ঘণ্টা|MEASURE 0.5 hour]
[১০ কি.মি.|MEASURE 10 kilometre] দূরে [২ মেট্রিক টন|MEASURE 2 tonne]; [দুই বছরের|MEASURE 2 year] জেল
[মাইনাস ৫ ডিগ্রি সেলসিয়াস|MEASURE -5 celsius]; তাপ [-২ ডিগ্রি|MEASURE -2 degree]
[৫০০ গ্রাম|MEASURE 500 gram] চাল; [দশ|NUMBER 10] গ্রামের মানুষ
[৫০তম|NUMBER 50 ordinal], [২৮ তম|NUMBER 28 ordinal], [২য়|NUMBER 2 ordinal]
[৩১ মার্চ ২০২৪|DATE 2024-03-31]; [২০২৪ সালের ৩১ মার্চ|DATE 2024-03-31]; [মার্চ ৩১, ২০২৪|DATE 2024-03-31]
[২০২৪-০৩-৩১|DATE 2024-03-31]; [৩১/০৩/২০২৪|DATE 2024-03-31]; [31.03.2024|DATE 2024-03-31]
[১লা মে|DATE --05-01]; [২৭ শে জুনের|DATE --06-27]; [একুশে ফেব্রুয়ারি|DATE --02-21]; [৭ই মার্চ|DATE --03-07]
[২০২৩ সালের জানুয়ারিতে|DATE 2023-01]; [জুন ২০২৫|DATE 2025-06]; [মে মাসে|DATE --05]; [৫ তারিখে|DATE ---05]
[২০২৪ সালের মার্চ মাসের ৫ তারিখ|DATE 2024-03-05]; [২০২৪-এর ৫ আগস্ট|DATE 2024-08-05]
[১৯৭১ সালে|DATE 1971]; [৭৫ সালের|DATE XX75]; [২০২৬|DATE 2026] বিশ্বকাপ; [২০২৫ জন|NUMBER 2025]
[২০২৪-২৫ অর্থবছরে|DATE 2024 fiscal-year]
[১০|DATE --03-10] ও [১১ মার্চ|DATE --03-11]; [২০১৯|DATE 2019] থেকে [২০২৩ সাল|DATE 2023]
[পহেলা বৈশাখ|DATE --01-01 bengali-calendar]; [১৭ চৈত্র ১৪৩০|DATE 1430-12-17 bengali-calendar]
[১৪৩১ বঙ্গাব্দের ২৫ বৈশাখ|DATE 1431-01-25 bengali-calendar]; [১৪৪৫ হিজরি|DATE 1445 hijri-calendar]
[৩১ মার্চ|DATE --03-31] [১৫০০ টাকা|MONEY 1500 BDT]
[৩০|NUMBER 30] ফেব্রুয়ারি
[সকাল ১০টায়|TIME 10:00]; [বিকেল ৩টা ৪৫ মিনিটে|TIME 15:45]; [সন্ধ্যা পৌনে সাতটার|TIME 18:45] দিকে
[রাত ১২টা|TIME 00:00]; [দুপুর ১২টা|TIME 12:00]; [রাত দেড়টায়|TIME 01:30]; [বেলা সোয়া ২টা|TIME 14:15]
[দুপুর পৌনে একটায়|TIME 12:45]; [রাত আনুমানিক ১১টা|TIME 23:00]; [ভোর ৫.৩০টায়|TIME 05:30]; [১৮:২২|TIME 18:22]
[সকাল ৯টা|TIME 09:00] থেকে [১টা|TIME 13:00]; [রাত ৮|TIME 20:00]-[৯টা|TIME 21:00]
[৩টায়|TIME 03:00 12-hour-clock] শুরু; [৩টা|NUMBER 3] আম
সকাল [১০ জন|NUMBER 10]
[২ কোটি|NUMBER 20000000] নয়; [দুই|NUMBER 2] মেয়ে
[২|MONEY 20000000000 BDT] থেকে [৩ হাজার কোটি টাকা|MONEY 30000000000 BDT]
[৫০০|NUMBER 5000000000] থেকে [১ হাজার কোটি|NUMBER 10000000000]; [৫০ হাজার|NUMBER 50000] থেকে [১ লাখ|NUMBER 100000]
সন্ধ্যায় একটা সভা; সকালে [৫টা|NUMBER 5] গরু; [রাতে ১০টায়|TIME 22:00]
[উনিশশ একাত্তর সালে|DATE 1971]; [দুই হাজার চব্বিশ সালের পাঁচ আগস্ট|DATE 2024-08-05]; [একাত্তর সালে|DATE XX71]
[৫ আগস্ট|DATE --08-05] [২০০০|NUMBER 2000] মানুষ; [৫ আগস্ট ২০০০ সালে|DATE 2000-08-05]
বাংলা [১৩৭৬ সনে|DATE 1376 bengali-calendar]; [১৩৭৬ বাংলা সনে|DATE 1376 bengali-calendar]
বিবিসি বাংলা [২০২৪ সালে|DATE 2024]; খ্রিষ্টপূর্ব [৩২৬ সালে|DATE 0326 bce]; [$2.5 million|MONEY 2500000 USD]
[৫০|NUMBER 50] গ্রাম প্লাবিত; দুই-তৃতীয়াংশ; ঢাকা নয় দিন দিন; [৫ পাউন্ড ওজনের|MEASURE 5 pound]
একটি বই, একজন লোক, একটু পরে, একটা সময়, এক যুবক, একদিন, একবার, এক জন, এক টি
এটা ঠিক নয়; তিনি আটকে গেলেন; লক্ষ করুন; চৌদ্দগ্রাম আর আড়াইহাজারে; জুলাই সনদ; কার্তিকের বাড়ি
কয়েক হাজার কোটি টাকা; হাজার হাজার মানুষ; লাখ লাখ টাকা
ঢাকা-৮ আসন, কোভিড-১৯, ফোন ০১৭০০০০০০০০, সংস্করণ ২.০.১, ৫জি
""".strip().splitlines()


@pytest.mark.parametrize("marked", MARKED)
def test_span_type_value_and_unit(marked):
    text = MARK.sub(r"\1", marked)
    found = FINDER.find(text)
    assert [(each.text, " ".join(filter(None, (each.type, each.value, each.unit)))) for each in found] == MARK.findall(
        marked
    )
    assert all(text[each.start : each.end] == each.text for each in found)


def soup(seed):
    generator = random.Random(seed)
    words = [*meanings_of_words("bn"), *MARK.sub(r"\1", " ".join(MARKED)).split() * 2, *["-", ",", "ঢাকা", "০"] * 30]
    return "".join(generator.choice(words) + generator.choice(["", " ", " ", " "]) for _ in range(4000))


@pytest.mark.parametrize("seed", range(4))
def test_values_are_well_formed_and_the_compiled_pass_misses_none(small_model, seed):
    model, options = open_bundle(small_model).model(), TagOptions(quantities=True, full_names=True)
    documents = [bnner.Document("d", soup(seed)), bnner.Document("e", "।\n".join(MARKED))]
    annotators = [Annotator(model, options=options, plain=plain) for plain in (False, True)]
    batches, fields = [each.tag(documents) for each in annotators], OptionalFields(model, {}, options)
    fast, plain = (list(batch.records(fields.of(batch))) for batch in batches)
    assert fast == plain
    for kind in ("jsonl", "avro"):
        ours, theirs = (b"".join(data for _, data in batch.encoded(kind, fields.of(batch))) for batch in batches)
        assert ours == theirs
    forms = {"TIME": r"([01]\d|2[0-3]):[0-5]\d", "DATE": r"((\d\d|XX)\d\d|-)(-\d\d){0,2}|---\d\d"}
    for sentence in (record["quantities"] for record in fast):
        assert all(re.fullmatch(forms.get(each["type"], r"-?\d+(\.\d+)?"), each["value"], re.A) for each in sentence)
        assert all(first["end"] <= second["start"] for first, second in pairwise(sentence))


def test_a_full_cache_and_a_very_long_stretch_lose_no_quantity(small_model, monkeypatch):
    monkeypatch.setattr(rules, "CACHED_STRETCHES", 3)
    numbers = [*range(1, 9), *range(1, 9)]
    text = " গরু ".join(f"{number} টাকা" for number in numbers) + "। " + "৭ টাকা " * 60
    found = bnner.load(small_model, quantities=True).tag(text).quantities
    assert [each.value for each in found] == [*map(str, numbers), *["7"] * 60]


def test_both_fields_in_the_api_jsonl_and_avro():
    text = "অধ্যাপক নাসিমা পারভীন ৩১ মার্চ ২০২৪ ঢাকায় যান। পরে নাসিমা বলেন, খরচ দেড় লাখ টাকা।"
    tagged = bnner.load(full_names=True, quantities=True).tag(text)
    assert [each.full_name for each in tagged.entities] == ["নাসিমা পারভীন", "ঢাকা", "নাসিমা পারভীন"]
    assert tagged.quantities[1] == bnner.Quantity("দেড় লাখ টাকা", "MONEY", 21, 34, "150000", "BDT")
    maker = RecordMaker(open_bundle("default").model(), options=TagOptions(full_names=True, quantities=True))
    for kind in ("jsonl", "avro"):
        maker.write(stream := io.BytesIO(), [bnner.Document("text", text)], kind)
        assert list(read_records(io.BytesIO(stream.getvalue()), kind)) == [each.to_record() for each in tagged]
    assert "Quantity" in str(fastavro.reader(io.BytesIO(stream.getvalue())).writer_schema)


def test_a_format_with_no_place_for_them_is_refused(run_bnner):
    assert "no place for" in run_bnner("tag", "--text", "৫ জন", "--quantities", "--format", "conllu", code=2).stderr
