"""The rules around the CRF, on both paths, with models whose weights are set here."""

import math

import numpy as np
import pytest

import bnner
from bnner.labelled.schemes import Span
from bnner.model.engines.crf import CrfStage
from bnner.model.labels import make_label
from bnner.model.model import EntityRules, Model
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.resources.resources import Resources
from bnner.resources.titles import keyed
from bnner.tagging.annotator import Annotator
from bnner.tagging.evidence import CALIBRATION
from bnner.tagging.nested import Nester
from bnner.text.normaliser import normaliser

TITLES = {"ঢাকা": "LOC", "ঢাকা কলেজ": "ORG", "ঢাকা কলেজ মাঠ": "LOC", "আনিস রহমান": "PER", "আলো": "ORG"}


@pytest.fixture(params=[False, True], ids=["compiled", "plain"])
def plain(request):
    return request.param


def stage_of(template, labels, rows):
    """With no transitions, each token's scores are its row. One that has no row gets the first label."""
    matrix = np.array(list(rows.values()), np.float32)
    moves = np.zeros((len(labels), len(labels)), np.float32)
    weights = Weights.of_matrix(labels, [f"0 {value}" for value in rows], matrix, moves)
    return CrfStage.of(weights, [Template.parse(template)])


def entity_stage(chances):
    """For each word, the probabilities of its tags. The rest goes to `O`."""
    tags = ["O", *sorted({tag for own in chances.values() for tag in own})]
    rows = {}
    for key, own in zip(normaliser("bn").keys(list(chances)), chances.values(), strict=True):
        own = {"O": 1 - sum(own.values()), **own}
        rows[key] = [20 + math.log(max(own.get(tag, 0), 1e-8)) for tag in tags]
    return stage_of("word[0]", [make_label(entity=tag) for tag in tags], rows)


def wiki_tags(plain, *texts):
    """The model's POS tag is the token's WIKI tag."""
    tags = [f"{place}-{kind}" for kind in ("LOC", "ORG", "PER") for place in "BIW"]
    stage = stage_of("wiki[0]", list(map(make_label, [".", *tags])), dict(zip(tags, np.eye(10)[1:], strict=True)))
    model = Model("bn", Resources(titles=keyed(TITLES.items(), "bn"), dictionary=["আলো"]), {"pos": stage})
    batch = Annotator(model, plain=plain).tag([bnner.Document("d", text) for text in texts])
    return " ".join(tag for record in batch.records({}) for tag in record["pos"])


def test_the_longest_name_wins_and_endings_match(plain):
    assert wiki_tags(plain, "ঢাকায় ঢাকা কলেজ মাঠে আলো") == "W-LOC B-LOC I-LOC I-LOC ."


def test_a_name_does_not_cross_a_sentence_end(plain):
    assert wiki_tags(plain, "আনিস\nরহমান") == ". ."


def test_labels_are_carried_forward_within_their_document(plain):
    assert wiki_tags(plain, "আনিস ও আনিস রহমানের আনিস রহমানকে", "আনিস") == ". . B-PER I-PER B-PER I-PER ."
    assert wiki_tags(plain, "আনিস রহমান ও রহমানের আনিস") == "B-PER I-PER . W-PER W-PER"
    assert wiki_tags(plain, "ঢাকা কলেজ ও কলেজের ঢাকা") == "B-ORG I-ORG . W-ORG W-LOC"


def test_a_confident_entity_decides_doubtful_mentions_in_its_document(plain):
    chances = {
        "রহিম": {"B-PER": 0.99},
        "করিম": {"E-PER": 0.99},
        "রহিমের": {"B-PER": 0.1, "S-LOC": 0.2},
        "করিমের": {"E-PER": 0.1, "S-LOC": 0.5},
        "করিমকে": {"S-LOC": 0.001},
    }
    model = Model("bn", Resources(), {"ner": entity_stage(chances)}, EntityRules(carry=True))
    first, second = Annotator(model, plain=plain).label([[list(chances)], [["রহিমের"]]], confidence=True)
    assert ([each[:3] for each in first.entities], second.entities) == ([(0, 2, "PER"), (2, 4, "PER")], [])
    # The document raises a chance of one in ten, but does not make it sure.
    assert 0.1 < first.entities[1].confidence < 0.7


def test_confidence_is_for_the_span_and_type_unless_a_rule_has_set_the_span(plain):
    chances = {"ক": {"B-PER": 0.7, "S-PER": 0.2}, "খ": {"E-PER": 0.6, "S-LOC": 0.3}, "😀": {"E-PER": 0.8}}
    annotator = Annotator(Model("bn", Resources(), {"ner": entity_stage(chances)}), plain=plain)
    whole, cut = annotator.label([[["ক", "খ"], ["ক", "😀"]]], confidence=True)
    assert whole.entities + cut.entities == [
        (0, 2, "PER", pytest.approx(CALIBRATION.update(0.6))),
        (0, 1, "PER", pytest.approx(CALIBRATION.update(0.9))),
    ]


def left_of(plain, text, kind="ORG", **rules):
    """What is left of one entity that covers the text between the stars, or all of it."""
    tokens = text.replace("*", "").split()
    inside = (text.split("*")[1] if "*" in text else text).split()
    chances = {token: {} for token in tokens} | {token: {f"I-{kind}": 1} for token in inside}
    resources = Resources(titles={"ঢাকা": "LOC", "খুলনা": "LOC"})
    model = Model("bn", resources, {"ner": entity_stage(chances)}, EntityRules(**rules))
    (labels,) = Annotator(model, plain=plain).label([[tokens]])
    return [" ".join(tokens[start:end]) for start, end, *_ in labels.entities]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("রহিম উদ্দিন 😀 করিম https://a.example/x #ঢাকা @desk a@b.example মিয়া", ["রহিম উদ্দিন", "করিম", "মিয়া"]),
        ("👇 👇", []),
        ("তিনি *- ,* যান", []),
        ("জনতা পার্টি ( জপ", ["জনতা পার্টি", "জপ"]),
        ("জনতা ( জপ )", ["জনতা ( জপ )"]),
        ("তিনি *Asian Institute of Technology and Science* এ পড়েন", ["Asian Institute of Technology and Science"]),
        ("তিনি লেখেন , we *walked along the river* , and then went home", []),
    ],
)
def test_what_is_left_of_a_name_after_the_clean_up(plain, text, expected):
    assert left_of(plain, text) == expected


def test_a_user_s_own_types_are_not_cleaned_up(plain):
    assert left_of(plain, "desk@a.example ( #ঢাকা", "CONTACT") == ["desk@a.example ( #ঢাকা"]


@pytest.mark.parametrize(("text", "expected"), [("ঢাকা - খুলনায়", ["ঢাকা", "খুলনায়"]), ("ঢাকা - ১২", ["ঢাকা - ১২"]), ("তিনি", [])])
def test_what_is_left_of_an_entity_with_names_only(plain, text, expected):
    assert left_of(plain, text, never_names=["তিনি"]) == expected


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
