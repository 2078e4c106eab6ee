import gzip

import pytest

from bnner import InputError
from bnner.labelled.conform import conform, split_tokens
from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import read_corpus
from bnner.labelled.schemes import Span
from bnner.labelled.sentence import LabelledSentence
from bnner.labelled.ssf import ssf_sentence
from bnner.languages.tagsets import TAG_MAPS

TOKENS = ["রহিম", "আলী", "করিম", "ঢাকায়", "।"]
SPANS = [Span(0, 2, "PER"), Span(2, 3, "PER"), Span(3, 4, "LOC")]
IOB2 = "B-PER I-PER B-PER B-LOC O"


@pytest.fixture
def read(tmp_path):
    def read_text(data, layers=("ner",), **options):
        (tmp_path / "a").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_corpus(tmp_path / "a", layers, LabelOptions(**options))

    return read_text


def columns(tags=IOB2, separator="\t"):
    return "".join(f"{token}{separator}{tag}\n" for token, tag in zip(TOKENS, tags.split(), strict=True)) + "\n"


@pytest.mark.parametrize(
    "data",
    [
        columns("I-PER I-PER B-PER I-LOC O"),
        columns("B-PER E-PER S-PER S-LOC O"),
        columns("B-PER L-PER U-PER U-LOC O"),
        columns(separator=" "),
        columns(IOB2.replace("-", "_"), "_").replace("\n", " "),
        "Sentence,Word,Tag\n" + "".join(f"S1,{line}\n" for line in columns(separator=",").split("\n")[:5]),
        "".join(f"{n}\t{line}\tNP\n" for n, line in enumerate(columns().split("\n")[:5])),
        columns(separator=";") + ";\n",
        "word\ttag\n" + columns(),
        "-DOCSTART- O\n\n" + columns(separator="\tX\t"),
        columns().replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(columns().encode("utf-8-sig"), mtime=0),
        columns(separator="_").replace("\n", " "),
        "# text = x\n1-2\tx"
        + "\t_" * 8
        + "\n"
        + "".join(
            f"{n}\t{t}\t_\tX\t_\t_\t_\t_\t_\tNE={g}\n"
            for n, (t, g) in enumerate(zip(TOKENS, IOB2.split(), strict=True), 1)
        ),
    ],
)
def test_formats_and_schemes(read, data):
    corpus = read(data)
    assert [(each.tokens, each.entities) for each in corpus.sentences] == [(TOKENS, SPANS)]
    assert corpus.problems == []


def test_malformed_lines_are_reported_with_file_and_line(read, tmp_path):
    corpus = read(columns() + "\tO\nএক\nদুই\t-NEL\n" + columns())
    assert [problem.split(": ")[0] for problem in corpus.problems] == [f"{tmp_path}/a:{n}" for n in (7, 8, 9)]
    assert corpus.sentences[1].entities[0] == Span(0, 1, "NEL")


@pytest.mark.parametrize(
    ("data", "layer", "message"),
    [
        ("", "ner", "empty"),
        pytest.param("এক\tO\n" * 600, "ner", "all one sentence", id="unbroken"),
        ("এক\nদুই\n", "ner", "expected CoNLL"),
        (columns(), "pos", "no POS tags"),
        (b"\xe9\tO\n", "ner", "line 1"),
    ],
)
def test_unusable_files(read, data, layer, message):
    with pytest.raises(InputError, match=message):
        read(data, [layer])


def test_mapping_keeps_neighbours_apart(read):
    data = columns("NEP NEP NEM NETI NED") + columns("O O O O O")
    assert read(data, mapping=TAG_MAPS["ijcnlp"]).sentences[0].entities == [
        (0, 2, "PER"),
        (2, 3, "MISC"),
        (3, 4, "MISC"),
    ]
    assert read(data, types=["NEM"]).sentences[0].entities == [(2, 3, "NEM")]


def test_ssf_is_read_as_it_is_written(read):
    nested = [Span(0, 2, "NEP"), Span(1, 2, "NEN")]
    text = ssf_sentence(1, TOKENS, ["NP"] * 5, [Span(0, 3, "NEL"), Span(3, 4, "NEL"), *nested])
    assert "1.1.2.1\tআলী\tNP" in text
    (sentence,) = read(text, ["pos", "ner"]).sentences
    assert sentence == LabelledSentence(TOKENS, ["NP"] * 5, [Span(0, 3, "NEL"), Span(3, 4, "NEL")], nested)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1\t((\tNP\n1.1\tক\n</Sentence>", "line 2: this `.*` is never closed"),
        ("1\tক\n\t))\n</Sentence>", "line 3: this `.*` closes nothing"),
        ("1\tক\n", "line 1: this sentence is never closed"),
        ("1\tক\nখ\n</Sentence>", "line 3: expected an address"),
    ],
)
def test_malformed_ssf(read, body, message):
    with pytest.raises(InputError, match=message):
        read(f"<Sentence id=1>\n{body}")


def test_the_shared_ssf_files(shared_data):
    assert sum(len(read_corpus(path, ["ner"]).sentences) for path in (shared_data / "ner/ssf").iterdir()) == 196


def test_other_token_conventions_become_ours():
    tokens = ["‘ঢাকা-খুলনা", "মো", ".", "আল-আমিন", "ইউনেসকো-এর", "ঢাকা", "খুলনা"]
    spans = [Span(0, 1, "LOC"), Span(1, 4, "PER"), Span(4, 5, "ORG"), Span(5, 6, "LOC"), Span(6, 7, "LOC")]
    (ours,) = conform([LabelledSentence(tokens, entities=spans)], "bn")
    names = [" ".join(ours.tokens[start:end]) for start, end, _ in ours.entities]
    assert names == ["ঢাকা", "খুলনা", "মো. আল - আমিন", "ইউনেসকো", "ঢাকা", "খুলনা"]
    assert split_tokens(tokens, "bn").source_spans(ours.entities) == spans
