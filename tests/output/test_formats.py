import io
import json
import subprocess
import sys
from itertools import islice

import avro.datafile
import avro.io
import conllu
import fastavro
import pytest

import bnner
from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import read_corpus
from bnner.labelled.schemes import spans_of
from bnner.model.bundle import open_bundle
from bnner.tag_options import TagOptions
from bnner.tagging.record_maker import RecordMaker
from bnner.training.self_training import raw_documents

EXTRAS = {"confidence": True, "nested": True, "transliterate": True}


@pytest.fixture(scope="module")
def documents(articles):
    return [bnner.Document(f"a b\n{each['id']}", each["text"], {"title": "এক\nদুই"}) for each in articles]


@pytest.fixture(scope="module")
def maker():
    return RecordMaker(open_bundle("default").model(), options=TagOptions(**EXTRAS))


@pytest.fixture(scope="module")
def records(maker, documents):
    return list(maker.records(documents))


@pytest.fixture(scope="module")
def written(maker, documents):
    def write(kind, copies=1):
        maker.write(stream := io.BytesIO(), documents * copies, kind)
        return stream.getvalue()

    return write


def test_the_apache_library_reads_avro_as_the_jsonl(records, written):
    from_avro = list(avro.datafile.DataFileReader(io.BytesIO(written("avro")), avro.io.DatumReader()))
    assert from_avro == list(map(json.loads, written("jsonl").splitlines())) == records


@pytest.mark.parametrize("copies", [0, 100])
def test_fastavro_reads_a_file_of_no_block_or_of_many(records, written, copies):
    assert list(fastavro.reader(io.BytesIO(written("avro", copies)))) == records * copies


def test_the_conllu_package_reads_conllu(records, written):
    sentences = conllu.parse(written("conllu").decode())
    for sentence, record in zip(sentences, records, strict=True):
        assert [(each["xpos"], each["misc"]["NE"]) for each in sentence] == list(
            zip(record["pos"], record["ner"], strict=True)
        )
        rebuilt = "".join(each["form"] + " " * ("SpaceAfter" not in each["misc"]) for each in sentence)
        assert rebuilt.strip() == sentence.metadata["text"] == record["text"]
    universal = {each["form"]: each["upos"] for sentence in sentences for each in sentence}
    assert [universal[word] for word in ("খুলনা", "বলেন", "১২,৫০০", "।")] == ["PROPN", "VERB", "NUM", "PUNCT"]


@pytest.mark.parametrize("kind", ["conllu", "ssf"])
def test_our_own_output_is_labelled_input(records, written, tmp_path, kind):
    (tmp_path / "a").write_bytes(written(kind))
    sentences = read_corpus(tmp_path / "a", ["pos", "ner"], LabelOptions(pos_column=5)).sentences
    assert [(s.tokens, s.pos, s.entities) for s in sentences] == [
        (r["tokens"], r["pos"], spans_of(r["ner"])) for r in records
    ]
    assert any(sentence.nested for sentence in sentences) == (kind == "ssf")


def test_spacy_keeps_the_offsets(tagger):
    text = " রহিম  উদ্দিন ঢাকায় থাকেন।  তিনি খুলনায় যাবেন।"
    tagged = tagger.tag(text)
    doc = tagged.to_spacy()
    assert (doc.text, len(list(doc.sents))) == (text, 2)
    assert [(entity.text, entity.label_) for entity in doc.ents] == [(e.text, e.type) for e in tagged.entities]
    assert doc[-1].pos_ == "PUNCT"


def test_a_notebook_shows_entities_and_escapes_text(tagger):
    html = tagger.tag("রহিম ঢাকায় লিখলেন <img src=x>")._repr_html_()
    assert ("<img" in html, "&lt;img" in html, html.count("<mark")) == (False, True, 2)


def assert_valid_conllu(maker, documents, path):
    with path.open("wb") as stream:
        maker.write(stream, documents, "conllu")
    command = [sys.executable, "-m", "udtools.cli", "--level", "1", "--lang", "bn", path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "*** PASSED ***" in result.stderr, result.stderr


def test_conllu_passes_the_validator(maker, documents, tmp_path):
    odd = bnner.Document("d", "বা\u09dcি\xa0ব\u09c7\u09beন \u09bc _ #\u200b ৷", {"note": ""})
    assert_valid_conllu(maker, [*documents, odd], tmp_path / "a.conllu")


@pytest.mark.slow
def test_conllu_of_real_news_passes_the_validator(maker, shared_data, tmp_path):
    news = raw_documents([shared_data / "news/six-papers.jsonl.gz"], "bn")
    assert_valid_conllu(maker, islice(news, 0, None, 10), tmp_path / "a.conllu")
