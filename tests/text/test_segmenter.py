from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bnner.text.compiled import compiled_segmenter
from bnner.text.normaliser import normaliser
from bnner.text.segmenter import MAX_SENTENCE_TOKENS, segmenter
from bnner.text.tokeniser import tokeniser

PIECES = [
    *"কমোএর্য়়াঃ১৩a.,:/@#_()-'’\"“”।৷|?! \n\u200c\u200b\xa0\x00\ud800😀",
    "মো",
    "http://",
    "www.",
    "মূলতঃ",
    "বলে",
    "২০২৪-০১",
    ".com",
    "ক" * 199,
]
TEXTS = st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join)


def sentences(text):
    """Also holds the compiled segmenter to the plain one."""
    found = list(segmenter("bn").sentences(text))
    words, numbers, bounds = compiled_segmenter("bn").numbered(text)
    compiled = [[words[number] for number in numbers[start:end]] for start, end in pairwise(bounds)]
    assert compiled == [[token.text for token in sentence] for sentence in found]
    return [text[sentence[0].start : sentence[-1].end] for sentence in found]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("বাংলাদেশের নদী", "বাংলাদেশের নদী"),
        ("র\u200d্যাব\u200c\u200c বল\xadল", "র\u200d্যাব\u200c\u200c বল\xadল"),
        ("এক\xa0দুই\u200bতিন\x00চার", "এক দুই তিন চার"),
        ("এল৷গেল|খেল॥", "এল ৷ গেল | খেল ॥"),
        ("৪৫,৬৭৮ ২.৫, ০১/০৪/২০২৪ 09:15।", "৪৫,৬৭৮ ২.৫ , ০১/০৪/২০২৪ 09:15 ।"),
        ("(https://a.example/খবর?x=1&y=2)।", "( https://a.example/খবর?x=1&y=2 ) ।"),
        ("লিখুন desk.1@mail.example.", "লিখুন desk.1@mail.example ."),
        ("ইউনেসকো-এর খুলনা-যশোর", "ইউনেসকো - এর খুলনা - যশোর"),
        ("‘দু’জন’ ১০টি", "‘ দু’জন ’ ১০টি"),
        ("ড.করিম এম.এ. পাস...", "ড. করিম এম. এ. পাস ..."),
        ("খুলনাঃ মোঃ জামাল মূলতঃ দুঃখী, সময় ১০ঃ৩০", "খুলনা ঃ মোঃ জামাল মূলতঃ দুঃখী , সময় ১০ঃ৩০"),
        ("বাংলাদেশঃ ভারতঃ মোঃজামাল কিঃমিঃ", "বাংলাদেশ ঃ ভারত ঃ মোঃ জামাল কিঃ মিঃ"),
        ("২০২৪-০১-০৫ ৫-১-২০২৪ইং 2024-01-05T09:30:00+06:00", "২০২৪-০১-০৫ ৫-১-২০২৪ইং 2024-01-05T09:30:00+06:00"),
        ("২০২৪-২৫ ৪-০-৩০-২", "২০২৪ - ২৫ ৪ - ০ - ৩০ - ২"),
        ("#ঢাকা_মেট্রো#Dhaka @desk_1 #১", "#ঢাকা_মেট্রো #Dhaka @desk_1 # ১"),
        ("HTTP://A.EXAMPLE/x😀", "HTTP://A.EXAMPLE/x 😀"),
        ("a.test/Ab1, km/h", "a.test/Ab1 , km / h"),
        ("বাহ👍🏽🇧🇩ok\ud800", "বাহ 👍🏽 🇧🇩 ok \ud800"),
    ],
)
def test_tokens(text, tokens):
    assert [token.text for line in tokeniser("bn").lines(text) for token in line] == tokens.split(" ")
    assert sentences(text)


@pytest.mark.parametrize(
    "expected",
    [
        ["ড. নাসিম ও মো. জামাল গেছেন।"],
        ["মোঃ জামাল ও এস. এম. সুলতান এলেন।"],
        ["কর্নেল (অব.) হাসান ওয়াই. কে. রায়কে চেনেন।"],
        ["১. চাল ২. ডাল"],
        ["১। চাল", "\n", "২। ডালের দাম ৯০।", " ", "শেষ"],
        ["মা বললেন, “খেয়ে নাও।”", " ", "আমি খেলাম।"],
        ['মা বললেন, "খাও।"', " ", '"না!"'],
        ["এল।", "", '"যাব" বলল।'],
        ["কে?!", "", "আমি৷", "", "তুমি|", " ", "সে॥"],
        ["শিরোনাম", "\r\n", "প্রথম লাইন"],
        ["তাঁরা ‘রাস্তা ভাঙা কেন?’ বলে স্লোগান দেন।"],
        ["‘পানি চাই!’, ‘আলো চাই!’ লেখা ব্যানার ছিল।"],
        ["‘কে দায়ী?’—এটাই প্রশ্ন।"],
        ["সে বলল, ‘যাবে?’", " ", "আমি চুপ।"],
        ["এই মহান (!) নেতা (সত্যি?!) এলেন।"],
        ["তিনি এলেন।", " ", "(কেন?)", " ", "কেউ জানে না।"],
        ["সহ. অধ্যাপক ও এ্যাড. রহিম এসেছেন।"],
        ["রহিম থাকেন.", "", "কাজ হয়.", "", "বাড়ি খুলনায়."],
        ["ঢা.বি ও খবরাখবর.কম জানায় Node.js ভালো।"],
        ["রহিম থাকেন।,", "", "করিম যান।;", " ", "শেষ"],
        ["মোট ৫", "\n", ".", " ", "তারপর"],
        ["Mr. Roy came.", " ", "He left."],
    ],
)
def test_sentences(expected):
    assert sentences("".join(expected)) == expected[::2]


def test_a_text_without_an_end_is_cut():
    assert [len(each.split()) for each in sentences("কথা " * (MAX_SENTENCE_TOKENS + 7))] == [
        MAX_SENTENCE_TOKENS,
        7,
    ]


@pytest.mark.parametrize(
    "spellings",
    [
        ["বা\u09dcি", "বাড\u09bcি"],
        ["ব\u09cbন", "ব\u09c7\u09beন"],
        ["র\u200d্যাব", "র\u200c\u200c্যাব", "র্যা\xadব"],
        ["হঠাৎ", "হঠাত্\u200d"],
        ["।", "৷", "|", "॥"],
        ["মো.", "মোঃ", "মো"],
        ["২০২৪", "1971"],
        [":", "ঃ"],
        ["১০:৩০", "১০ঃ৩০"],
    ],
)
def test_spellings_share_a_key(spellings):
    assert len(set(normaliser("bn").keys(spellings))) == 1


@settings(max_examples=1500)
@given(TEXTS)
def test_the_compiled_segmenter_cuts_as_the_plain_one_does_and_loses_no_letter(text):
    assert list(filter(str.isalnum, "".join(sentences(text)))) == list(filter(str.isalnum, text))
