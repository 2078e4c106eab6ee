import numpy as np
import pytest

import bnner
from bnner.labelled.schemes import Span
from bnner.model.knowledge import Knowledge
from bnner.model.labels import make_label
from bnner.model.model import EntityRules, Model
from bnner.model.word_cache import Block, WordCache
from bnner.resources.resources import Resources
from bnner.resources.titles import keyed
from bnner.tagging.annotator import Annotator
from bnner.tagging.carry import carry_entities
from bnner.tagging.clean_up import NameCleanUp, NamesOnly
from bnner.tagging.confidence import Chances, tag_table
from bnner.tagging.nested import Nester
from bnner.tagging.spans import Spans
from bnner.text.segmenter import segmenter

TITLES = {"ঢাকা": "LOC", "ঢাকা কলেজ": "ORG", "ঢাকা কলেজ মাঠ": "LOC", "আনিস রহমান": "PER", "আলো": "ORG"}


def wiki_tags(*texts):
    model = Model("bn", Resources(titles=keyed(TITLES.items(), "bn"), dictionary=["আলো"]), {})
    ((_, block),) = Annotator(model).blocks(segmenter("bn").segment(texts))
    return " ".join(tag or "." for tag in block.columns["wiki"].strings())


def test_the_longest_name_wins_and_endings_match():
    assert wiki_tags("ঢাকায় ঢাকা কলেজ মাঠে আলো") == "W-LOC B-LOC I-LOC I-LOC ."


def test_a_name_does_not_cross_a_sentence_end():
    assert wiki_tags("আনিস\nরহমান") == ". ."


def test_labels_are_carried_forward_within_their_document():
    assert wiki_tags("আনিস ও আনিস রহমানের আনিস রহমানকে", "আনিস") == ". . B-PER I-PER B-PER I-PER ."
    assert wiki_tags("আনিস রহমান ও রহমানের আনিস") == "B-PER I-PER . W-PER W-PER"
    assert wiki_tags("ঢাকা কলেজ ও কলেজের ঢাকা") == "B-ORG I-ORG . W-ORG W-LOC"


def chances_of(**columns):
    """Each keyword is a tag with its probability at each token. The rest goes to `O`."""
    labels = [make_label(entity=tag.replace("_", "-")) for tag in ("O", *columns)]
    table = np.array(list(columns.values()), np.float32).T
    return Chances(np.hstack([1 - table.sum(axis=1, keepdims=True), table]), tag_table(labels, ["LOC", "PER"]))


def test_a_confident_entity_decides_doubtful_mentions_in_its_document():
    stems = np.array([7, 8, 7, 8, 8, 7], np.int32)
    chances = chances_of(
        B_PER=[0.99, 0, 0.1, 0, 0, 0], E_PER=[0, 0.99, 0, 0.1, 0, 0], S_LOC=[0, 0, 0.2, 0.5, 0.001, 0.3]
    )
    spans = Spans.of([(0, 2, 1, 0.99), (3, 4, 0, 0.5)])
    carried = carry_entities(spans, stems, *[np.array([0, 5, 6], np.int32)] * 2, chances, person=1)
    assert [row[:3] for row in carried.rows()] == [(0, 2, 1), (2, 4, 1)]
    # The document raises a chance of one in ten, but does not make it even.
    assert 0.1 < carried.confidence[1] < 0.5


def test_confidence_is_for_the_span_and_type_whichever_the_model_chose():
    chances = chances_of(B_PER=[0.7, 0], E_PER=[0, 0.6], S_PER=[0.2, 0], S_LOC=[0.01, 0.3])
    spans = Spans.of([(0, 2, 1, 1), (0, 1, 1, 1), (0, 1, 0, 1), (1, 2, 1, 1)])
    assert chances.of_spans(spans) == pytest.approx([0.6, 0.2, 0.01, 0])
    assert chances.of_types(spans) == pytest.approx([0.6, 0.9, 0.01, 0.6])


def left_of(text, make_step):
    """What a step leaves of one entity that covers the text between the stars, or all of it."""
    tokens = text.replace("*", "").split()
    before, inside, *_ = text.split("*") if "*" in text else ("", text)
    span = len(before.split()), len(before.split()) + len(inside.split()), 0, 1
    cache, segments = WordCache(Knowledge("bn", Resources())), segmenter("bn").segment([" ".join(tokens)])
    step, whole = make_step(cache), np.array([0, len(tokens)], np.int32)
    block = Block(cache, cache.types(segments.text, segments.starts, segments.ends), whole, whole)
    return [" ".join(tokens[start:end]) for start, end, *_ in step.apply(Spans.of([span]), block, None).rows()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("রহিম উদ্দিন 😀 করিম https://a.example/x #ঢাকা @desk a@b.example মিয়া", ["রহিম উদ্দিন", "করিম", "মিয়া"]),
        ("👇 👇", []),
        ("জনতা পার্টি ( জপ", ["জনতা পার্টি", "জপ"]),
        ("জনতা ( জপ )", ["জনতা ( জপ )"]),
        ("তিনি *Asian Institute of Technology and Science* এ পড়েন", ["Asian Institute of Technology and Science"]),
        ("তিনি লেখেন , we *walked along the river* , and then went home", []),
    ],
)
def test_what_is_left_of_a_name_after_the_clean_up(text, expected):
    assert left_of(text, lambda cache: NameCleanUp(["ORG"], cache)) == expected


def test_a_user_s_own_types_are_not_cleaned_up():
    assert left_of("desk@a.example ( #ঢাকা", lambda cache: NameCleanUp(["CONTACT"], cache)) == ["desk@a.example ( #ঢাকা"]


@pytest.mark.parametrize(("text", "expected"), [("ঢাকা - খুলনায়", ["ঢাকা", "খুলনায়"]), ("ঢাকা - ১২", ["ঢাকা - ১২"]), ("তিনি", [])])
def test_what_is_left_of_an_entity_with_names_only(text, expected):
    assert left_of(text, lambda cache: NamesOnly(["তিনি"], {"ঢাকা": "LOC", "খুলনা": "LOC"}, cache)) == expected


def test_nested_entities():
    nester = Nester(Model("bn", Resources(), {}, EntityRules(parts={"সেন": "PER", "সড়ক": "LOC"})), {})
    document = [
        (["সূর্য", "এলেন"], [Span(0, 1, "PER")]),
        (["সূর্য", "সেন", "সড়ক", "১২", "মার্চ"], [Span(0, 3, "LOC"), Span(3, 5, "DATE")]),
    ]
    assert nester.spans(document) == [[], [Span(0, 2, "PER"), Span(3, 4, "NUM")]]


def test_nested_entities_are_in_the_record():
    (sentence,) = bnner.load(nested=True).tag("তিনি রাজশাহী বিশ্ববিদ্যালয়ের শিক্ষক।")
    assert [entity.type for entity in sentence.entities] == ["ORG"]
    assert sentence.nested == [bnner.Entity("রাজশাহী", "LOC", 5, 12, "রাজশাহী")]
