import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from seqeval import metrics

from bnner.evaluation.scores import entity_scores, lexical_items, pos_scores
from bnner.labelled.schemes import Span, spans_of

TAGS = st.sampled_from(["O", *(f"{prefix}-{kind}" for prefix in "BIES" for kind in ("PER", "LOC"))])


@pytest.mark.filterwarnings("ignore")
@given(st.lists(st.lists(st.tuples(TAGS, TAGS), min_size=1), min_size=1))
def test_scores_agree_with_seqeval(sentences):
    gold, predicted = ([[pair[side] for pair in sentence] for sentence in sentences] for side in (0, 1))
    ours = entity_scores(map(spans_of, gold), map(spans_of, predicted))
    for name in ("precision", "recall", "f1"):
        assert ours[name] == pytest.approx(100 * getattr(metrics, f"{name}_score")(gold, predicted), abs=0.006)


def test_the_lexical_score_counts_words():
    scores = entity_scores([lexical_items([Span(0, 4, "ORG")])], [lexical_items([Span(1, 4, "ORG")])])
    assert (scores["precision"], scores["recall"]) == (100, 75)


def test_pos_accuracy_on_seen_and_unseen_words():
    scores = pos_scores("ABBB", "ABAA", [True, True, True, False])
    assert (scores["accuracy"], scores["seen"]["accuracy"], scores["unseen"]["accuracy"]) == (50, 66.67, 0)
    assert scores["confusions"] == [{"predicted": "A", "gold": "B", "count": 2, "share_of_errors": 100}]


def test_evaluate_scores_only_the_models_types(run_bnner, small_model, tmp_path):
    (tmp_path / "t").write_text("রহিম\tB-PERSON\nউদ্দিন\tI-PERSON\nঢাকায়\tB-LOC\nথাকেন\tB-TIME\n।\tO\n")
    command = ["evaluate", "--model", small_model, "--ner", tmp_path / "t", "--json"]
    scores = json.loads(run_bnner(*command, "--map", "PERSON=PER").stdout)["ner"]
    assert (scores["f1"], scores["gold"], scores["ignored_types"]) == (100, 2, ["TIME"])
    assert json.loads(run_bnner(*command, "--exclude", tmp_path / "t").stdout)["ner"]["sentences"] == 0
    assert "rename them with --map" in run_bnner(*command, "--map", "LOC=GPE", code=1).stderr


@pytest.mark.parametrize(
    ("ner", "pos", "least"),
    [
        ("model-labelled/entities-dev.conll", "model-labelled/pos-dev.conll", (93, 87.5, 95)),
        ("ner/rifat/test.txt", "pos/iitkgp/test.conll", (81.9, 72, 86.5)),
    ],
)
def test_the_default_model_keeps_its_published_scores(run_bnner, shared_data, ner, pos, least):
    scores = json.loads(run_bnner("evaluate", "--ner", shared_data / ner, "--pos", shared_data / pos, "--json").stdout)
    assert scores["ner"]["f1"] >= least[0]
    assert scores["ner"]["types"]["ORG"]["f1"] >= least[1]
    assert scores["pos"]["accuracy"] >= least[2]


def test_experiment_writes_the_papers_tables(run_bnner, examples, tmp_path):
    labelled = examples / "labelled.conll"
    listed = [line.split()[0] for line in labelled.read_text().splitlines() if line.endswith("B-LOC")]
    (tmp_path / "places").write_text("\n".join(listed))
    run_bnner(
        *("experiment", "--pos", labelled, "--ner", labelled, "--gazetteer", f"LOC={tmp_path / 'places'}"),
        *("--features", "baseline", "baseline+wiki", "--iterations", 4, "--output", tmp_path),
    )
    results = json.loads((tmp_path / "experiment.json").read_text())
    assert list(results["joint"]) == ["baseline", "baseline+wiki", "baseline+wiki, with lists"]
    row = results["pos"]["baseline"]
    assert row["seen"]["tokens"] + row["unseen"]["tokens"] == 145
    assert results["pipelined"]["baseline"]["gold"] == results["joint"]["baseline"]["gold"] == 30
    places = {name: row["types"]["LOC"]["f1"] for name, row in results["pipelined"].items()}
    assert places["baseline+wiki, with lists"] > places["baseline"]
    assert (tmp_path / "experiment.md").read_text().count("## ") == 5
