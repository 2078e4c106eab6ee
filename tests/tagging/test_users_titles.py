import pytest

import bnner

TITLES = {
    "শিক্ষা মন্ত্রণালয়": "ORG",
    "প্রথম আলো": "ORG",
    "সময় টিভি": "ORG",
    "মো. নীল আকাশ": "PER",
    "কুয়াশা বিলাস": "ORG",
    "আজ ও আগামী": "ORG",
    "ঢাকা বিশ্ববিদ্যালয়": "LOC",
    "আওয়ামী লীগ": "ORG",
    "সময়": "ORG",
}


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    path = tmp_path_factory.mktemp("titles") / "titles.tsv"
    path.write_text("name\ttype\n" + "".join(f"{name}\t{kind}\n" for name, kind in TITLES.items()))
    return bnner.load(titles=path, confidence=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("শিক্ষা মন্ত্রণালয়ের চিঠি এসেছে।", [("শিক্ষা মন্ত্রণালয়ের", "ORG")]),
        ("তিনি প্রথম আলোকে বলেন, আলো নেই।", [("প্রথম আলোকে", "ORG")]),
        ("সময় টিভিতে খবরটি এসেছে। টিভি দেখার সময় নেই।", [("সময় টিভিতে", "ORG")]),
        ("কাল মোঃ নীল আকাশের দেখা মেলে।", [("মোঃ নীল আকাশের", "PER")]),
        ("সবাই জানে কুয়াশা বিলাস এখন খুব ব্যস্ত।", [("কুয়াশা বিলাস", "ORG")]),
        ("আজ ও আগামী খবরটি দেয়।", [("আজ ও আগামী", "ORG")]),
        ("ঢাকা বিশ্ববিদ্যালয়ের উপাচার্য এলেন।", [("ঢাকা বিশ্ববিদ্যালয়ের", "LOC")]),
        ("বাংলাদেশ আওয়ামী লীগের সভাপতি এলেন।", [("বাংলাদেশ আওয়ামী লীগের", "ORG")]),
        ("খবর আজ ও\nআগামী কাল।", []),
    ],
)
def test_a_name_of_several_words_always_matches_and_one_word_needs_its_context(listed, text, expected):
    assert [(entity.text, entity.type) for entity in listed.tag(text).entities] == expected


def test_a_listed_name_is_less_certain_where_the_context_is_against_it(listed):
    (likely,) = listed.tag("তিনি প্রথম আলোকে বলেন।").entities
    (unlikely,) = listed.tag("আজ ও আগামী কাল বৃষ্টি হবে।").entities
    assert likely.confidence > 0.95 > 0.6 > unlikely.confidence


def test_a_list_with_none_of_the_model_s_types_is_refused(tmp_path):
    (tmp_path / "titles.tsv").write_text("name\ttype\nকুয়াশা বিলাস\tCOMPANY\n")
    with pytest.raises(bnner.UsageError, match="LOC, ORG, PER"):
        bnner.load(titles=tmp_path / "titles.tsv")
