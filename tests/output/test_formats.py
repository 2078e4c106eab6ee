import io
import json

import avro.datafile
import avro.io
import conllu
import pytest

import bnner
from bnner.labelled.reader import LabelOptions, read_corpus
from bnner.labelled.schemes import spans_of
from bnner.output.formats import write_records
from bnner.tag_options import TagOptions

EXTRAS = {"confidence": True, "nested": True, "transliterate": True}


@pytest.fixture(scope="module")
def records(articles):
    documents = [bnner.Document(f"a b\n{each['id']}", each["text"], {"title": "এক\nদুই"}) for each in articles]
    return list(bnner.load(**EXTRAS).records(documents))


def written(records, kind):
    stream = io.BytesIO()
    write_records(stream, records, kind, TagOptions(**EXTRAS))
    return stream.getvalue()


def test_the_apache_library_reads_avro_as_the_jsonl(records):
    from_avro = list(avro.datafile.DataFileReader(io.BytesIO(written(records, "avro")), avro.io.DatumReader()))
    assert from_avro == list(map(json.loads, written(records, "jsonl").splitlines())) == records


def test_the_conllu_package_reads_conllu(records):
    sentences = conllu.parse(written(records, "conllu").decode())
    for sentence, record in zip(sentences, records, strict=True):
        assert [(each["xpos"], each["misc"]["NE"]) for each in sentence] == list(
            zip(record["pos"], record["ner"], strict=True)
        )
        rebuilt = "".join(each["form"] + " " * ("SpaceAfter" not in each["misc"]) for each in sentence)
        assert rebuilt.strip() == sentence.metadata["text"] == record["text"]
    universal = {each["form"]: each["upos"] for sentence in sentences for each in sentence}
    assert [universal[word] for word in ("খুলনা", "বলেন", "১২,৫০০", "।")] == ["PROPN", "VERB", "NUM", "PUNCT"]


@pytest.mark.parametrize("kind", ["conllu", "ssf"])
def test_our_own_output_is_labelled_input(records, tmp_path, kind):
    (tmp_path / "a").write_bytes(written(records, kind))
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
