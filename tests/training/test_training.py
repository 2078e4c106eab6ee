import json
from dataclasses import replace
from itertools import pairwise

import pytest

import bnner
from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos
from bnner.labelled.reader import read_corpus
from bnner.labelled.schemes import Span, may_follow
from bnner.labelled.sentence import Corpus, LabelledSentence
from bnner.model.analyser import Analyser
from bnner.model.bundle import Bundle, bundle_bytes
from bnner.model.labels import entity_tag
from bnner.resources.folder import read_resources
from bnner.tagging.annotator import Annotator
from bnner.tagging.given_tokens import predictions
from bnner.tagging.plain.blocks import BlockMaker
from bnner.text.segmenter import segmenter
from bnner.training.options import ENGINES, VOTES, TrainingOptions
from bnner.training.trainer import StageBuilder, train_model

NO_RESOURCES = read_resources(None, "bn")


@pytest.fixture(scope="module")
def corpus(examples):
    return read_corpus(examples / "labelled.conll", ["pos", "ner"])


def layer(corpus, **dropped):
    return replace(corpus, sentences=[replace(sentence, **dropped) for sentence in corpus.sentences])


@pytest.mark.parametrize(
    "options",
    [
        *({"engines": (engine,)} for engine in ENGINES),
        *(pytest.param({"engines": ENGINES, "vote": vote}, marks=pytest.mark.slow) for vote in VOTES),
        {"architecture": "joint"},
        {"architecture": "joint", "engines": ("svm",)},
    ],
    ids=str,
)
def test_every_engine_learns_is_stored_and_emits_admissible_tags(corpus, articles, options):
    trained = train_model(
        [layer(corpus, entities=None)], [layer(corpus, pos=None)], NO_RESOURCES, TrainingOptions(**options)
    )
    model = Bundle(bundle_bytes(trained), "").model()
    annotator = Annotator(model)
    assert evaluate_pos(annotator, corpus)["accuracy"] > 90
    assert evaluate_ner(annotator, corpus)["f1"] > 90
    if "engines" in options:  # A CRF's labels are repaired as they are read.
        text = "\n".join(article["text"] for article in articles)
        sentences = [[token.text for token in sentence] for sentence in segmenter("bn").sentences(text)]
        ((block, _),) = BlockMaker(Analyser("bn", model.resources), {}).blocks([sentences])
        stage = list(model.stages.values())[-1]
        block.tags["pos"] = [tag for labels in annotator.label([sentences]) for tag in labels.pos]
        tags = [entity_tag(stage.labels[label]) for label in stage.labeller().label(block)]
        for start, end in pairwise(block.sentences):
            assert all(may_follow(*pair) for pair in pairwise(["O", *tags[start:end], "O"]))


def test_ner_learns_from_pos_tags_of_a_tagger_that_has_not_seen_the_sentence(corpus):
    odd = LabelledSentence(["অদ্ভুত"] * 5, ["ONLY-HERE"] * 5, [])
    sentences, options = [*corpus.sentences, odd], TrainingOptions()
    builder = StageBuilder(NO_RESOURCES, options, lambda *_: None)
    model = train_model([Corpus("c", sentences)], [], NO_RESOURCES, options)
    assert predictions(model, [odd])[0].pos == odd.pos
    assert "ONLY-HERE" not in builder.with_predicted_pos(sentences, model.stages["pos"], [sentences])[-1].pos


def test_the_first_corpus_sets_the_conventions(corpus):
    def with_pronouns(sentence):
        pronouns = [Span(at, at + 1, "PER") for at, tag in enumerate(sentence.pos) if tag == "PPR"]
        return replace(sentence, entities=sorted(sentence.entities + pronouns))

    strict, loose = (
        Corpus("c", sentences * 4) for sentences in (corpus.sentences, list(map(with_pronouns, corpus.sentences)))
    )

    def tags_pronoun(corpora, **options):
        model = train_model([], corpora, NO_RESOURCES, TrainingOptions(**options))
        return Span(0, 1, "PER") in predictions(model, corpus.sentences[2:3])[0].entities

    assert tags_pronoun([loose, strict])
    assert not tags_pronoun([strict, loose])
    assert not tags_pronoun([loose], names_only=True)


def test_from_examples_to_a_tagged_folder(run_bnner, examples, tmp_path, part_lines):
    labelled, model = examples / "labelled.conll", tmp_path / "new" / "m.bnner"
    run_bnner("train", "--ner", labelled, "--base", "default", "--engine", "crf", "--output", model)
    run_bnner("tag", examples / "articles.csv", "--model", model, "--output", tmp_path / "out")
    records = list(map(json.loads, part_lines(tmp_path / "out")))
    assert {"ঢাকা", "মো. কামরুল হাসান"} <= {entity["name"] for record in records for entity in record["entities"]}


def test_self_training_is_judged_on_development_data(run_bnner, examples, articles, tmp_path):
    labelled = examples / "labelled.conll"
    (tmp_path / "raw.txt").write_text(" ".join(article["text"] for article in articles))
    command = [
        "train",
        "--ner",
        labelled,
        "--c2",
        0.01,
        "--self-train",
        tmp_path / "raw.txt",
        "--output",
        tmp_path / "m",
    ]
    assert "go together" in run_bnner(*command, code=2).stderr
    run_bnner(*command, "--dev", labelled)
    before, first = json.loads(run_bnner("info", tmp_path / "m", "--json").stdout)["training"]["self_training"]
    assert (before["f1"], first["kept"]) == (100, False)
    assert first["sentences"] > 0


@pytest.mark.parametrize(
    ("language", "text", "sentences"),
    [
        ("hi", "डॉ. मीरा दिल्ली गईं। वे लौटेंगी।", 2),
        ("te", "డా. రాము హైదరాబాద్‌లో ఉన్నారు. ఆయన వస్తారు.", 2),
        ("or", "ଡ. ମୀରା କଟକରେ ରହନ୍ତି। ସେ ଆସିବେ।", 2),
        ("ur", "سلیم لاہور گیا۔ کب آئے گا؟ کل", 3),
    ],
)
def test_other_languages(run_bnner, tmp_path, language, text, sentences):
    first, *rest = segmenter(language).sentence_keys(text)
    assert len(rest) + 1 == sentences
    (tmp_path / "t").write_text("".join(f"{word}\t{'B-NEP' if at == 1 else 'O'}\n" for at, word in enumerate(first)))
    run_bnner("train", "--language", language, "--ner", tmp_path / "t", "--c2", 0.01, "--output", tmp_path / "m")
    assert bnner.load(tmp_path / "m").tag(text)[0].ner[1] == "B-NEP"


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--engine", "lstm"], 2, "unknown engine 'lstm'"),
        (["--language", "xx"], 2, "'xx'"),
        (["--features", "nice"], 2, "unknown features"),
        (["--architecture", "joint"], 2, "both --pos and --ner"),
        (["--types", "MISC"], 1, "no entity"),
        (["--resources", "/nowhere"], 1, "/nowhere"),
        (["--output", "/proc/m"], 1, "cannot write"),
    ],
)
def test_bad_requests(run_bnner, examples, tmp_path, arguments, code, message):
    result = run_bnner("train", "--ner", examples / "labelled.conll", "--output", tmp_path / "m", *arguments, code=code)
    assert message in result.stderr
    assert not list(tmp_path.iterdir())
