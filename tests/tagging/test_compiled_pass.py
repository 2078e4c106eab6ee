"""Holds the compiled pass to the plain path, whose CRFs CRFsuite decodes."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnner
from bnner import native
from bnner.labelled.reader import read_corpus
from bnner.model.bundle import open_bundle
from bnner.model.engines.classifier import ClassifierStage
from bnner.model.engines.crf import CrfStage
from bnner.model.engines.vote import VoteStage
from bnner.model.labels import make_label
from bnner.model.model import EntityRules, Model
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.resources.folder import read_resources
from bnner.resources.resources import Resources
from bnner.resources.titles import keyed
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.compiled import steps
from bnner.tagging.compiled.stages import can_compile
from bnner.tagging.optional_fields import OptionalFields
from bnner.tagging.record_maker import RecordMaker
from bnner.training.feature_sets import GROUPS
from bnner.training.options import TrainingOptions
from bnner.training.trainer import train_model

SCORED = TagOptions(confidence=True)
ODD_TEXT = "a\0b \ud800 😀 <edge> ১.২ ।"
WORDS = ["রহিম", "রহিমের", "উদ্দিন", "উদ্দিনকে", "ঢাকা", "ঢাকায়", "কলেজ", "তিনি", "ও", "-", "(", ")", "😀", "ab", "৫", "।"]
TEXTS = st.lists(st.sampled_from([*WORDS, ".", "\n"]) | st.text('"\\\b\t\x1f\x7fé ঢাকা'), max_size=30).map(" ".join)


def documents_of(texts):
    return [bnner.Document(f'"ক{number}', text, {"a": "\n"}) for number, text in enumerate(texts)]


def assert_agree(compiled, plain, texts):
    ours, theirs = (list(each.tag(documents_of(texts)).records({})) for each in (compiled, plain))
    our_confidence, their_confidence = (
        [entity.pop("confidence") for record in records for entity in record["entities"]] for records in (ours, theirs)
    )
    assert ours == theirs
    assert our_confidence == pytest.approx(their_confidence, abs=0.0011)
    return our_confidence


def both_paths(model, **settings):
    return [Annotator(model, options=SCORED, plain=plain, **settings) for plain in (False, True)]


def random_stage(labels, seed, spread):
    generator = np.random.default_rng(seed)
    features = [f"{template} {word}" for template in (0, 1) for word in [*WORDS, "0", "<edge>"]]
    features += [f"2 {place}-{kind}" for place in "BIW" for kind in ("PER", "LOC", "ORG")]
    features += [f"3 {first} {second}" for first in WORDS for second in WORDS]
    # Sums of sixty-fourths are exact, so paths that tie for CRFsuite's doubles tie for our floats too.
    matrix, moves = (
        np.round(generator.normal(0, spread * 64, (len(rows), len(labels)))).astype(np.float32) / 64
        for rows in (features, labels)
    )
    templates = list(map(Template.parse, ["word[0]", "word[-2]", "wiki[1]", "word[0]+word[1]"]))
    return CrfStage.of(Weights.of_matrix(labels, features, matrix, moves), templates)


def test_the_extension_is_built():
    assert native.AVAILABLE


@pytest.mark.parametrize("name", ["pipelined", "joint"])
def test_shipped_models(name, articles):
    assert assert_agree(*both_paths(open_bundle(name).model()), [*(each["text"] for each in articles), ODD_TEXT])


@pytest.mark.parametrize("architecture", ["pipelined", "joint"])
def test_every_template(architecture, examples, articles, small_model):
    corpus = read_corpus(examples / "labelled.conll", ["pos", "ner"])
    options = TrainingOptions(features=",".join(GROUPS), architecture=architecture, c1=0, iterations=15)
    resources = read_resources(small_model.with_name("resources"), "bn")
    model = train_model([corpus, corpus], [corpus, corpus], resources, options)
    assert assert_agree(*both_paths(model), [*(each["text"] for each in articles), ODD_TEXT])


@pytest.fixture
def narrow_registers():
    """Calling it takes the path of a processor without AVX2."""
    yield lambda: native.core.allow_wide_registers(False)
    native.core.allow_wide_registers(True)


@pytest.mark.parametrize("name", ["pipelined", "joint"])
def test_every_processor_writes_the_same_bytes(name, articles, narrow_registers):
    model, documents = open_bundle(name).model(), documents_of(each["text"] for each in articles)
    RecordMaker(model, options=SCORED).write(wide := io.BytesIO(), documents, "jsonl")
    narrow_registers()
    RecordMaker(model, options=SCORED).write(narrow := io.BytesIO(), documents, "jsonl")
    assert narrow.getvalue() == wide.getvalue()


@pytest.mark.parametrize("is_narrow", [False, True])
@pytest.mark.parametrize("count", [1, 2, 13, 16, 17, 43, 70])
def test_any_number_of_labels(count, is_narrow, narrow_registers):
    if is_narrow:
        narrow_registers()
    labels = [make_label(f"T{number}", ["S-PER", "O", "B-LOC", "E-LOC"][number % 4]) for number in range(count)]
    model = Model("bn", Resources(), {"joint": random_stage(labels, count, 2)})
    texts = [" ".join(np.random.default_rng(size).choice(WORDS, size)) for size in range(60)]
    assert assert_agree(*both_paths(model), texts)


@pytest.fixture(scope="module")
def with_every_rule():
    """Random weights mark entities of every shape, so the rules get cases that a trained model would hide."""
    tags = ["O", *(f"{prefix}-{kind}" for kind in ("PER", "LOC", "ORG") for prefix in "BIES")]
    stage = random_stage([make_label(entity=tag) for tag in tags], 0, 1.5)
    titles = keyed([("ঢাকা", "LOC"), ("রহিম", "LOC"), ("ঢাকা কলেজ", "ORG")], "bn")
    model = Model("bn", Resources(titles=titles), {"ner": stage}, EntityRules(never_names=["তিনি"], carry=True))
    return both_paths(model, titles=keyed([("রহিম উদ্দিন", "PER"), ("কলেজ", "ORG"), ("ও ও ও", "ORG")], "bn"))


@settings(max_examples=400)
@given(st.lists(TEXTS, max_size=3))
def test_every_rule(with_every_rule, texts):
    assert_agree(*with_every_rule, texts)


@settings(max_examples=200)
@given(st.lists(TEXTS | st.sampled_from(["মোট ৫", ". তারপর", "রহিম", "উদ্দিন"]), max_size=5))
def test_a_document_s_records_never_depend_on_its_neighbours(with_every_rule, texts):
    documents = documents_of(texts)
    for annotator in with_every_rule:
        alone = [record for document in documents for record in annotator.tag([document]).records({})]
        assert list(annotator.tag(documents).records({})) == alone


def test_a_full_cache_changes_no_record(small_model, articles, monkeypatch):
    model, documents = open_bundle(small_model).model(), documents_of([each["text"] for each in articles] * 3)
    expected, roomy = [], Annotator(model, options=SCORED)
    monkeypatch.setattr(steps, "CACHED_WORDS", 90)
    cramped, found = Annotator(model, options=SCORED), []
    for document in documents:
        expected += roomy.tag([document]).records({})
        found += cramped.tag([document]).records({})
    assert len({token for record in found for token in record["tokens"]}) > 2 * 90
    assert found == expected


def random_classifier(labels, seed, engine, backward=False):
    tables = random_stage(labels, seed, 1.5).tables
    with_edge = np.vstack([tables.transitions, tables.transitions[:1, ::-1]])
    return ClassifierStage(engine, replace(tables, transitions=with_edge), backward)


@pytest.mark.parametrize("engine", ["maxent", "svm", "svm-backward", "vote"])
def test_the_other_engines(engine):
    tags = ["O", *(f"{prefix}-{kind}" for kind in ("PER", "LOC") for prefix in "BIES")]
    stages = {}
    for name, labels in {"pos": list(map(make_label, "ABC")), "ner": [make_label(entity=tag) for tag in tags]}.items():
        engines = {
            "maxent": random_classifier(labels, 1, "maxent"),
            "svm": random_classifier([*labels, labels[0]], 2, "svm"),
            "svm-backward": random_classifier(labels[::-1], 3, "svm", backward=True),
        }
        members = [*engines.values(), random_stage(labels, 4, 1.5)]
        weights = [{label: 1 + (at + rank) % 3 / 4 for at, label in enumerate(labels)} for rank in range(4)]
        stages[name] = engines.get(engine) or VoteStage(members, weights)
    model = Model("bn", Resources(), stages, EntityRules(carry=True))
    assert can_compile(model)
    texts = [" ".join(np.random.default_rng(size).choice(WORDS, size)) for size in range(80)]
    assert assert_agree(*both_paths(model, titles=keyed([("ঢাকা কলেজ", "LOC")], "bn")), texts)


def test_words_that_differ_in_one_byte_have_their_own_slots(monkeypatch):
    words = ["a" * at + "b" + "a" * (size - at - 1) for size in (1, 31, 32, 33, 51, 52, 70) for at in range(size)]
    labels = [make_label(tag) for tag in "ABC"]
    matrix = np.eye(3, dtype=np.float32)[np.arange(len(words)) % 3]
    weights = Weights.of_matrix(labels, [f"0 {word}" for word in words], matrix, np.zeros((3, 3), np.float32))
    monkeypatch.setattr(steps, "CACHED_WORDS", 100)
    annotator = Annotator(Model("bn", Resources(), {"pos": CrfStage.of(weights, [Template.parse("word[0]")])}))
    for number, word in [*enumerate(words)] * 2:
        assert annotator.label([[[word, word]]])[0].pos == ["ABC"[number % 3]] * 2


def test_evidence_is_carried_through_the_same_windows_of_a_long_document(with_every_rule):
    assert assert_agree(*with_every_rule, [" ".join(np.random.default_rng(0).choice(WORDS, 17_000))])


@pytest.fixture(scope="module")
def with_optional_fields(small_model):
    model, options = open_bundle(small_model).model(), TagOptions(nested=True, transliterate=True)
    annotators = [Annotator(model, options=options, plain=plain) for plain in (False, True)]
    return annotators, OptionalFields(model, {}, options)


@given(st.lists(TEXTS, max_size=3), st.sampled_from(["jsonl", "avro"]))
def test_the_writers_make_the_bytes_of_orjson_and_fastavro(with_optional_fields, articles, texts, kind):
    annotators, fields = with_optional_fields
    batches = [each.tag(documents_of([articles[0]["text"], *texts])) for each in annotators]
    ours, theirs = (b"".join(data for _, data in each.encoded(kind, fields.of(each))) for each in batches)
    assert ours == theirs


@pytest.mark.parametrize("kind", ["jsonl", "avro"])
def test_a_lone_surrogate_is_never_written(small_model, kind):
    with pytest.raises(ValueError, match="surrogate"):
        RecordMaker(open_bundle(small_model).model()).write(io.BytesIO(), documents_of([ODD_TEXT]), kind)


def test_a_weight_for_a_label_that_is_not_there_is_refused(small_model):
    model = open_bundle(small_model).model()
    tables = model.stages["ner"].tables
    first = tables.by_template[0]
    damaged = replace(tables, by_template=[replace(first, labels=first.labels + len(tables.labels))])
    with pytest.raises(ValueError, match="no label"):
        Annotator(replace(model, stages={"ner": CrfStage(damaged)}))
