import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnner
from bnner import native
from bnner.labelled.schemes import iob2, spans_of

WORDS = ["রহিম", "উদ্দিনের", "ঢাকায়", "বিএনপি", "মো.", "।", "-", "\n", "\u200d", "\0", "\ud800", "😀", " ", " "]
TEXTS = st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=25).map("".join)


def names(tagged):
    return [(entity.name, entity.type) for entity in tagged.entities]


def nfc(text):
    return unicodedata.normalize("NFC", text)


@given(TEXTS)
def test_every_token_and_entity_is_its_slice_of_the_input(tagger, text):
    tagged = tagger.tag(text)
    for index, sentence in enumerate(tagged):
        assert (sentence.index, sentence.text) == (
            index,
            text[sentence.start : sentence.start + len(sentence.text)],
        )
        assert all(sentence.text.startswith(*pair) for pair in zip(sentence.tokens, sentence.offsets, strict=True))
        assert len(sentence.pos) == len(sentence.tokens)
        spans = spans_of(sentence.ner)
        assert sentence.ner == iob2(spans, len(sentence.tokens))
        for entity, span in zip(sentence.entities, spans, strict=True):
            assert entity.text == sentence.text[entity.start : entity.end]
            assert (entity.start, entity.type) == (sentence.offsets[span.start], span.type)
    tokens = "".join(token for sentence in tagged for token in sentence.tokens)
    assert list(filter(str.isalnum, tokens)) == list(filter(str.isalnum, text))


@given(st.lists(st.lists(st.sampled_from(["", *WORDS]) | st.text(max_size=5), max_size=6), max_size=4))
def test_given_tokens_get_one_tag_each(tagger, sentences):
    tagged = tagger.tag_tokens(sentences)
    assert [sentence.tokens for sentence in tagged] == sentences
    assert [len(each.pos) for each in tagged] == [len(each.ner) for each in tagged] == list(map(len, sentences))


def test_text_and_tokens_get_the_same_tags(tagger, articles):
    tagged = tagger.tag(articles[0]["text"])
    again = tagger.tag_tokens([sentence.tokens for sentence in tagged])
    assert [(each.pos, each.ner) for each in again] == [(each.pos, each.ner) for each in tagged]


def test_spelling_variants_get_the_same_tags(tagger, articles):
    text = nfc(" ".join(article["text"] for article in articles))
    variant = text.replace("য\u09bc", "\u09df").replace("ো", "\u09c7\u09be").replace("।", "৷").replace("্র", "্\u200cর")
    assert [(each.pos, each.ner) for each in tagger.tag(variant)] == [(each.pos, each.ner) for each in tagger.tag(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("তিনি ঢাকায় থাকেন। ঢাকার পথ দীর্ঘ। ঢাকা বড় শহর।", [("ঢাকা", "LOC")] * 3),
        ("চালক মনির বলেন, কক্সবাজার যেতে হবে।", [("মনির", "PER"), ("কক্সবাজার", "LOC")]),
        ("পরে জাহাঙ্গীর জানান, মনিরের বাড়ি কক্সবাজারে।", [("জাহাঙ্গীর", "PER"), ("মনির", "PER"), ("কক্সবাজার", "LOC")]),
        ("ঈদের আগে ঢাকা-চট্টগ্রাম পথে ট্রেন চলবে।", [("ঢাকা", "LOC"), ("চট্টগ্রাম", "LOC")]),
        ("ইউনিসেফ-এর সহায়তায় কাজ হবে।", [("ইউনিসেফ", "ORG")]),
        ("তাকে আটক করে র\u200c্যাব। পরে র্যাবের গাড়ি আসে।", [("র\u200d্যাব", "ORG")] * 2),
        ("বিস্তারিত জানান রহিম উদ্দিন https://example.com/abc123", [("রহিম উদ্দিন", "PER")]),
        ("নাসরিন সুলতানা 😀 ঢাকায় গেছেন। #খুলনা\n👇👇👇", [("নাসরিন সুলতানা", "PER"), ("ঢাকা", "LOC")]),
        ("সভায় বক্তব্য দেন সাদিও মানে। সভায় বক্তব্য দেন শিনজো আবে।", [("সাদিও মানে", "PER"), ("শিনজো আবে", "PER")]),
        ("ঢাকাঃ আজ বৃষ্টি হবে।\nশেখ হাসিনাঃ উন্নয়ন চলবে।", [("ঢাকা", "LOC"), ("শেখ হাসিনা", "PER")]),
        ("আজ লিওনেল মেসিদের খেলা। তা দেখবেন আবদুর রশিদের ভাই।", [("লিওনেল মেসি", "PER"), ("আবদুর রশিদ", "PER")]),
        ("রুবেল হোসেনরা হারারেতে খেলবেন।", [("রুবেল হোসেন", "PER"), ("হারারে", "LOC")]),
        ("তিনি তাঁদের বললেন, আমরা দেশের সরকারকে জানাব। শিক্ষক গ্রামে গেলেন।", []),
    ],
)
def test_names(tagger, text, expected):
    assert names(tagger.tag(text)) == expected


def test_a_huge_document_without_a_sentence_end(tagger):
    records = tagger.records([bnner.Document("d", "রহিম ঢাকায় " * 200_000 + "ক" * 100_000)])
    assert sum(len(record["tokens"]) for record in records) == 400_500


def test_documents_do_not_affect_each_other(tagger, articles):
    documents = [bnner.Document(each["id"], each["text"]) for each in articles]
    with ThreadPoolExecutor(4) as pool:
        alone = list(pool.map(lambda document: list(tagger.records([document])), documents))
    assert list(tagger.records(documents)) == [record for records in alone for record in records]


def test_confidence(tagger, articles):
    text = " ".join(article["text"] for article in articles)
    scored = bnner.load(confidence=True).tag(text)
    assert names(scored) == names(tagger.tag(text))
    sure = bnner.load(min_confidence=0.9).tag(text)
    assert sure.entities == [entity for entity in scored.entities if entity.confidence >= 0.9] != scored.entities
    assert sum(tag.startswith("B-") for sentence in sure for tag in sentence.ner) == len(sure.entities)


def test_without_the_extension_crfsuite_tags_and_says_so(small_model, articles, monkeypatch):
    expected = bnner.load(small_model).tag(articles[0]["text"])
    monkeypatch.setattr(native, "AVAILABLE", False)
    with pytest.warns(RuntimeWarning, match="CRFsuite"):
        slow = bnner.load(small_model)
    assert (slow.decoder, slow.tag(articles[0]["text"])) == ("crfsuite", expected)


def test_tagging_text_never_imports_beam():
    code = "import sys; from bnner_pipelines.cli.main import main; main(['tag', '--text', 'ঢাকা']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "B-LOC" in output
    assert "apache_beam" not in output


def test_wrong_argument_types(tagger):
    with pytest.raises(TypeError, match="list of sentences"):
        tagger.tag_tokens(["এক", "দুই"])
    with pytest.raises(TypeError, match="one string"):
        tagger.tag(["এক"])
