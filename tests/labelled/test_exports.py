"""Labelled data as other corpora and labelling tools write it."""

import json
from pathlib import Path

import pytest

from bnner import InputError
from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import read_corpus

CASES = Path(__file__).parent.parent / "cases" / "labelled"
FIRST = (["রহিম", "উদ্দিন", "ঢাকায়", "থাকেন", "।"], [(0, 2), (2, 3)])
TEXT = "😀 রহিম আলী ঢাকায় থাকেন। আজ ছুটি।"
SPANS = [(2, 10, "PER"), (11, len("😀 রহিম আলী ঢাকায়"), "LOC")]
NAMES = [[("রহিম আলী", "PER"), ("ঢাকায়", "LOC")], []]


def names(corpus):
    return [[(" ".join(each.tokens[a:b]), kind) for a, b, kind in each.entities] for each in corpus.sentences]


@pytest.fixture
def read(tmp_path):
    def read_values(*values, layers=("ner",)):
        (tmp_path / "a").write_text("\n".join(each if isinstance(each, str) else json.dumps(each) for each in values))
        return read_corpus(tmp_path / "a", layers)

    return read_values


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_the_cases(path):
    corpus = read_corpus(path, ["ner"])
    first = corpus.sentences[0]
    assert (first.tokens, [span[:2] for span in first.entities], corpus.problems) == (*FIRST, [])
    assert len(corpus.sentences) == (2 if path.name == "doccano.jsonl" else 4)
    expected = {
        "ampersand.conll": {"PER", "LOC", "ORG", "D&T"},
        "bengali-labels.conll": {"ব্যক্তি", "স্থান", "সংস্থা"},
        "spaced-label.conll": {"PER", "LOC", "Org Name"},
        "doccano.jsonl": {"PER", "LOC"},
    }
    assert {kind for own in names(corpus) for _, kind in own} == expected.get(path.name, {"PER", "LOC", "ORG"})


def test_the_outer_column_is_read_with_a_notice_and_the_inner_can_be_chosen():
    path = CASES / "two-entity-columns.tsv"
    assert "column 3 is read" in read_corpus(path, ["ner"]).notices[0]
    assert names(read_corpus(path, ["ner"], LabelOptions(ner_column=4)))[2] == [("ঢাকা", "LOC")]


def test_chunk_tags_are_not_entities(read):
    corpus = read("রহিম NNP B-NP B-PER\nভাত NN B-NP O\nখায় VM B-VP O\n")
    assert (names(corpus), corpus.notices) == ([[("রহিম", "PER")]], [])


@pytest.mark.parametrize("name", ["placeholder-pos.conll", "two-entity-columns.tsv", "doccano.jsonl"])
def test_a_placeholder_is_no_pos_tag(name):
    with pytest.raises(InputError, match="no POS tags"):
        read_corpus(CASES / name, ["pos"])


def studio(shift=0):
    values = ({"start": a + shift, "end": b + shift, "text": TEXT[a:b], "labels": [kind]} for a, b, kind in SPANS)
    return {"data": {"text": TEXT}, "annotations": [{"result": [{"value": value} for value in values]}]}


@pytest.mark.parametrize(
    "values",
    [
        [{"text": TEXT, "label": SPANS}],
        [{"text": TEXT, "label": [(a + 1, b + 1, kind) for a, b, kind in SPANS]}],
        [{"data": TEXT, "entities": [{"start_offset": a, "end_offset": b, "label": kind} for a, b, kind in SPANS]}],
        [
            {
                "text": TEXT,
                "tokens": [{"text": "x"}],
                "spans": [{"start": a, "end": b, "label": k} for a, b, k in SPANS],
            },
            {"text": TEXT, "answer": "reject"},
        ],
        [[studio(), {"data": {"text": TEXT}, "annotations": []}]],
        [[studio(shift=1)]],
        [[[TEXT, {"entities": SPANS}]]],
        [{"text": TEXT, "label": [(1, 11, "PER"), (2, 6, "LOC"), (11, 15, "LOC")]}],
    ],
    ids=["doccano", "UTF-16", "relations", "Prodigy", "Label Studio", "its UTF-16", "spaCy", "loose spans"],
)
def test_spans_over_text(read, values):
    corpus = read(*values)
    assert (names(corpus), corpus.problems) == (NAMES, [])


def test_no_sentence_ends_inside_a_name(read):
    assert names(read({"text": "আহা! টিভি বন্ধ।", "label": [[0, 9, "ORG"]]})) == [[("আহা ! টিভি", "ORG")]]


def test_a_bad_record_is_reported_by_its_line(read):
    good = {"text": TEXT, "label": SPANS}
    corpus = read(good, {"text": "এক", "label": [[0, 9, "PER"]]}, "{", {"tokens": ["এক"], "tags": ["O", "O"]})
    assert (names(corpus), [problem.split(":")[1] for problem in corpus.problems]) == (NAMES, ["2", "3", "4"])


def test_numbered_tags_are_refused(read):
    with pytest.raises(InputError, match="numbers; export their names"):
        read({"tokens": ["রহিম"], "ner_tags": [1]})


@pytest.mark.parametrize(
    "data",
    [
        "রহিম/NP/B-PER ১/২/NUM/O\nআজ/NC/O এল/V/O",
        "রহিম/NP/B-PER\n১/২/NUM/O\n\nআজ/NC/O\nএল/V/O",
        "7,রহিম,NP,B-PER\n7,১/২,NUM,O\n8,আজ,NC,O\n8,এল,V,O\n8,।,PU,O",
        '{"tokens": ["রহিম", "১/২"], "pos": ["NP", "NUM"], "ner": ["B-PER", "O"]}\n'
        '{"tokens": ["আজ", "এল"], "pos": ["NC", "V"], "ner": ["O", "O"]}',
    ],
)
def test_both_layers(read, data):
    first, _ = read(data, layers=("pos", "ner")).sentences
    assert (first.tokens, first.pos, first.entities) == (["রহিম", "১/২"], ["NP", "NUM"], [(0, 1, "PER")])


def test_our_doccano_output_is_corrected_and_trained_on(run_bnner, examples, articles, small_model, tmp_path):
    run_bnner(
        "tag", examples / "news.jsonl", "--model", small_model, "--format", "doccano", "--output", tmp_path / "out"
    )
    (part,) = (tmp_path / "out").glob("part-*.doccano.jsonl")
    command = ["evaluate", "--model", small_model, "--json", "--ner"]
    assert json.loads(run_bnner(*command, part).stdout)["ner"]["f1"] == 100
    (tmp_path / "corrected.jsonl").write_text(part.read_text().replace('"LOC"', '"বাসার স্থান"'))
    run_bnner("train", "--ner", tmp_path / "corrected.jsonl", "--base", small_model, "--output", tmp_path / "m")
    tagged = run_bnner("tag", "--model", tmp_path / "m", input=articles[0]["text"])
    assert "B-বাসার স্থান" in tagged.stdout
