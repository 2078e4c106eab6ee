"""`bnner train --base`: a small file adds to what the shipped model knows."""

import re
from dataclasses import replace

import pytest

import bnner
from bnner.evaluation.evaluate import evaluate_ner
from bnner.labelled.reader import LabelOptions, read_corpus
from bnner.labelled.schemes import Span
from bnner.labelled.sentence import Corpus, LabelledSentence
from bnner.model.bundle import Bundle, bundle_bytes, open_bundle
from bnner.tagging.annotator import Annotator
from bnner.tagging.tagger import Tagger
from bnner.training.options import TrainingOptions
from bnner.training.trainer import train_model

# No word of these names is in examples/labelled.conll.
TEXT = "মার্কিন প্রেসিডেন্ট জো বাইডেন প্যারিসে বিশ্ব স্বাস্থ্য সংস্থার সভায় যোগ দেন।"
NAMES = [("জো বাইডেন", "PER"), ("প্যারিস", "LOC"), ("বিশ্ব স্বাস্থ্য সংস্থা", "ORG")]


@pytest.fixture(scope="module")
def default():
    return open_bundle("default").model()


def adapted(base, pos=(), ner=(), **options):
    return train_model(pos, ner, base.resources, TrainingOptions(**options), base=base)


def names(model, text=TEXT):
    return [(entity.name, entity.type) for entity in Tagger(model).tag(text).entities]


def test_the_manual_s_example_keeps_the_shipped_skill(run_bnner, examples, tmp_path):
    command = ["train", "--ner", examples / "labelled.conll", "--base", "default", "--output", tmp_path / "m"]
    run_bnner(*command)
    assert [(each.name, each.type) for each in bnner.load(tmp_path / "m").tag(TEXT).entities] == NAMES
    assert len(open_bundle(tmp_path / "m").description["training"]["ner"]) > 1
    run_bnner(*command, "--from-scratch")
    assert len(open_bundle(tmp_path / "m").description["training"]["ner"]) == 1
    assert len(open_bundle(tmp_path / "m").model().stages["ner"].weights.features) < 5000


def test_the_development_score_falls_by_less_than_a_point(default, examples, shared_data):
    development = read_corpus(shared_data / "model-labelled/entities-dev.conll", ["ner"])
    model = adapted(default, ner=[read_corpus(examples / "labelled.conll", ["ner"])])
    before, after = (evaluate_ner(Annotator(each), development)["f1"] for each in (default, model))
    assert after > before - 1 > 92


def test_only_the_file_s_types_are_given_under_the_file_s_names(default, examples):
    people = read_corpus(examples / "labelled.conll", ["ner"], LabelOptions({"PER": "WHO"}, ("WHO",)))
    model = Bundle(bundle_bytes(adapted(default, ner=[people])), "").model()
    assert model.entity_types == ["WHO"]
    assert names(model) == [("জো বাইডেন", "WHO")]
    # The hidden types are still there for a later file that has them.
    places = read_corpus(examples / "labelled.conll", ["ner"], LabelOptions(types=("LOC",)))
    assert names(adapted(model, ner=[places])) == [("প্যারিস", "LOC")]


def test_a_new_type_is_learned_beside_the_old(default, examples):
    sentences = read_corpus(examples / "labelled.conll", ["ner"]).sentences
    for number, month in enumerate(["জানুয়ারি", "মার্চ", "জুন", "আগস্ট", "অক্টোবর", "ডিসেম্বর"]):
        sentences.append(LabelledSentence(["সভা", "হবে", str(number + 3), month, "।"], entities=[Span(2, 4, "DATE")]))
    model = adapted(default, ner=[Corpus("dates", sentences)])
    assert names(model, f"{TEXT} পরীক্ষা শুরু ১২ নভেম্বর।") == [*NAMES, ("১২ নভেম্বর", "DATE")]


def test_a_pos_tagger_is_adapted_to_other_tags(default, examples, articles):
    corpus = read_corpus(examples / "labelled.conll", ["pos"])
    renamed = [replace(each, pos=[tag.lower() for tag in each.pos]) for each in corpus.sentences]
    model = adapted(default, pos=[Corpus("lower", renamed)])
    assert set(model.pos_tags) == {tag for each in renamed for tag in each.pos}
    news = "\n".join(article["text"] for article in articles)
    ours, theirs = ([tag.lower() for each in Tagger(own).tag(news) for tag in each.pos] for own in (model, default))
    shared = [mine == other for mine, other in zip(ours, theirs, strict=True) if other in model.pos_tags]
    assert sum(shared) > 0.95 * len(shared) > 100


def test_a_version_1_bundle_can_be_the_base(small_model, examples, articles):
    base = open_bundle(small_model).model()
    corpus = read_corpus(examples / "labelled.conll", ["ner"])
    model = adapted(base, ner=[replace(corpus, sentences=corpus.sentences[:2])])
    assert evaluate_ner(Annotator(model), corpus)["f1"] > 90


def test_names_that_a_file_leaves_out_are_not_unlearned_unless_it_is_fully_labelled(run_bnner, examples, tmp_path):
    whole = (examples / "labelled.conll").read_text()
    (tmp_path / "a").write_text(whole + "\n" + (re.sub("[BI]-[A-Z]+", "O", whole) + "\n") * 3)
    command = ["train", "--ner", tmp_path / "a", "--base", "default", "--output", tmp_path / "m"]
    corpus = read_corpus(examples / "labelled.conll", ["ner"])
    assert "--fully-labelled" in run_bnner(*command).stderr
    assert evaluate_ner(Annotator(open_bundle(tmp_path / "m").model()), corpus)["recall"] > 85
    run_bnner(*command, "--fully-labelled")
    assert evaluate_ner(Annotator(open_bundle(tmp_path / "m").model()), corpus)["recall"] < 70
