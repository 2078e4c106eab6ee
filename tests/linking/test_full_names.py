import pytest

from bnner.linking import full_names
from bnner.linking.full_names import FullNames, named_in

LINKER = FullNames("bn")


def linked(names, kind):
    """A name that starts with `(` or `ওরফে ` follows the one before in that way."""
    mentions = []
    for name in names:
        between = next((mark for mark in ("(", "ওরফে") if name.startswith(mark)), "")
        mentions.append((name.removeprefix(between).strip(), kind, between))
    return LINKER.of(mentions)


@pytest.mark.parametrize(
    ("kind", "full", "short"),
    [
        ("PER", "নাসিমা পারভীন", "নাসিমা"),
        ("PER", "নাসিমা পারভীন", "পারভিন"),
        ("PER", "মো. কামরুল হাসান টুটুল", "টুটুল"),
        ("PER", "মোহাম্মদ কামরুল হাসান", "মোঃ কামরুল"),
        ("PER", "শফিকুর রহমান", "শফিক"),
        ("PER", "কামরুল হাসান", "ওরফে টুটুল"),
        ("ORG", "জাতীয় রাজস্ব বোর্ড", "(এনবিআর"),
        ("ORG", "দুর্নীতি দমন কমিশন", "দুদক"),
        ("ORG", "ঢাকা মেডিকেল কলেজ হাসপাতাল", "ঢামেক হাসপাতাল"),
        ("ORG", "আইন ও সালিশ কেন্দ্র", "আসক"),
        ("ORG", "সেন্টার ফর পলিসি ডায়ালগ", "সিপিডি"),
        ("ORG", "বাংলাদেশ জামায়াতে ইসলামী", "জামায়াত"),
        ("ORG", "আওয়ামী লীগ", "আ.লীগ"),
        ("ORG", "ছাত্রশিবির", "শিবির"),
        ("ORG", "মেঘনা ব্যাংক লিমিটেড", "মেঘনা ব্যাংক"),
        ("ORG", "স্বাস্থ্য ও পরিবার কল্যাণ মন্ত্রণালয়", "স্বাস্থ্য মন্ত্রণালয়"),
        ("ORG", "রিয়াল মাদ্রিদ", "রিয়াল"),
    ],
)
def test_a_short_name_gets_the_full_one_wherever_it_stands(kind, full, short):
    bare = short.removeprefix("(").removeprefix("ওরফে ")
    assert linked([bare, full, short, bare], kind) == [full] * 4


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("PER", ["আবদুল করিম", "রেজাউল করিম", "করিম"]),
        ("PER", ["করিম", "আবদুল করিম", "রেজাউল করিম"]),
        ("PER", ["মো. রফিক আলী", "মো. আলী"]),
        ("PER", ["সাকিব আল হাসান", "শাকিব"]),
        ("PER", ["ফারুক হোসেন", "মো. ফারুক"]),
        ("ORG", ["ঢাকা বিশ্ববিদ্যালয় শিক্ষক সমিতি", "ঢাকা বিশ্ববিদ্যালয়"]),
        ("ORG", ["বাংলাদেশ কৃষি ব্যাংক", "বাংলাদেশ ব্যাংক"]),
        ("ORG", ["হাইওয়ে পুলিশ", "পুলিশ"]),
        ("ORG", ["র্যাব-৩", "র্যাব"]),
        ("ORG", ["বিএনপি মিডিয়া সেল", "বিএনপি"]),
        ("LOC", ["দক্ষিণ কোরিয়া", "কোরিয়া"]),
        ("PER", ["", "-", "ক খ"]),
    ],
)
def test_names_that_stay_their_own(kind, names):
    assert linked(names, kind) == names


def test_a_namesake_ends_the_link_from_where_the_text_names_them():
    names = ["আবদুল করিম", "করিম", "রেজাউল করিম", "করিম"]
    assert linked(names, "PER") == ["আবদুল করিম", "আবদুল করিম", "রেজাউল করিম", "করিম"]


def test_shorter_forms_and_other_spellings_of_one_person_are_no_namesakes():
    names = ["শরীফ কামাল খান", "শরিফ কামাল খান", "কামাল খান", "কামাল"]
    assert linked(names, "PER") == [*names[:2], names[0], names[0]]


def test_types_do_not_mix_and_a_huge_document_is_taken_in_parts(monkeypatch):
    assert LINKER.of([("মেঘনা আলম", "PER", ""), ("মেঘনা", "ORG", "")]) == ["মেঘনা আলম", "মেঘনা"]
    monkeypatch.setattr(full_names, "MENTIONS_AT_A_TIME", 2)
    assert linked(["মেঘনা আলম", "মেঘনা", "মেঘনা"], "PER") == ["মেঘনা আলম", "মেঘনা আলম", "মেঘনা"]


def test_what_stands_between_mentions():
    entities = [
        {"name": name, "type": "ORG", "start": at, "end": at + 1} for name, at in (("a", 0), ("b", 3), ("c", 8))
    ]
    assert [between for *_, between in named_in("a (b) x c", entities)] == ["", "(", ""]
