import itertools
from collections import Counter, defaultdict

import apache_beam as beam
import numpy as np
import pytest
from apache_beam.runners.portability.fn_api_runner import FnApiRunner
from apache_beam.testing.util import assert_that, equal_to
from hypothesis import given, settings
from hypothesis import strategies as st

from bnner.induction.affixes import Affix
from bnner.induction.contexts import NeighbourCounter
from bnner.induction.lexicon import common_words, induce_lexicon
from bnner.induction.patterns import bootstrap
from bnner.induction.vectors import compress, word_vectors
from bnner.induction.words import Passage
from bnner.text.normaliser import normaliser
from bnner_pipelines.induce.corpus import InduceAffixes


@settings(max_examples=12)
@given(
    st.sets(st.text("কখাে", max_size=3).map("ক{}".format) | st.text("কখ", min_size=1, max_size=3), min_size=8),
    st.integers(0, 4),
)
def test_distributed_affixes_equal_brute_force(words, threshold):
    found = Counter()
    for long, short in itertools.permutations(words, 2):
        found["suffix", long[len(short) :]] += long.startswith(short)
        found["prefix", long[: -len(short)]] += long.endswith(short)
    scored = [Affix(kind, affix, count, count * len(affix)) for (kind, affix), count in found.items()]
    groups = defaultdict(dict)
    for word in words:
        groups[word[0]][word] = 1
    with beam.Pipeline(FnApiRunner()) as pipeline:
        affixes = pipeline | beam.Create(groups.values()) | InduceAffixes(threshold)
        assert_that(affixes, equal_to([affix for affix in scored if affix.score > threshold]))


@pytest.mark.parametrize(
    ("forms", "root", "word_class"),
    [
        ("নদী নদীর নদীতে নদীটি নদীগুলোর", "নদী", "noun"),
        ("মনির মনিরের মনিরকে", "মনির", "noun"),
        ("লিখছে লিখেছে লিখবে লিখলাম লিখি", "লেখা", "verb"),
        ("গেলাম যাবে যাচ্ছে", "যাওয়া", "verb"),
        ("উচ্চতর উচ্চতম", "উচ্চ", "adjective"),
    ],
)
def test_roots(forms, root, word_class):
    *words, root = normaliser("bn").keys([*forms.split(), root])
    lexicon = induce_lexicon(dict.fromkeys(words, 5) | {root: 20, "মনি": 99}, "bn")
    assert {(entry.root, entry.word_class) for entry in lexicon if entry.word in words} == {(root, word_class)}


def test_the_dictionary_holds_common_words_and_no_names():
    lexicon = induce_lexicon({"নদী": 9, "নদীটি": 3, "যশোর": 9, "যশোরে": 3, "এবং": 9}, "bn")
    assert common_words(lexicon, "bn") == ["নদী", "এবং"]


PEOPLE, PLACES = ["রহিম", "করিম", "সেলিম", "জামাল", "কামাল"], ["খুলনা", "পাবনা", "ভোলা", "ফেনী", "নওগাঁ"]


@pytest.fixture(scope="module")
def counted():
    frames = {"জনাব {} বলেন": PEOPLE, "শিক্ষক {} জানান": PEOPLE, "সুদূর {} জেলা": PLACES, "গোটা {} শহর": PLACES}
    sentences = [frame.format(name).split() for frame, names in frames.items() for name in names] * 3
    lexicon = induce_lexicon(dict(Counter(itertools.chain(*sentences)).most_common()), "bn")
    counter = NeighbourCounter(lexicon)
    passage = Passage.of("\n".join(map(" ".join, sentences)), "bn")
    return lexicon, list(counter.totals(list(counter.count([passage]))))


def test_seeds_find_patterns_and_patterns_find_names(counted):
    seeds = dict.fromkeys(PEOPLE[:3], "PER") | dict.fromkeys(PLACES[:3], "LOC")
    patterns, names = bootstrap(*counted, seeds, dictionary={"শহর"})
    assert {("PER", -1, "জনাব"), ("LOC", 1, "জেলা")} <= {pattern[:3] for pattern in patterns}
    assert {name[:2] for name in names if name.rule == "pattern"} == {
        ("জামাল", "PER"),
        ("কামাল", "PER"),
        ("ফেনী", "LOC"),
        ("নওগাঁ", "LOC"),
    }


def test_words_in_like_places_get_like_vectors(counted):
    vectors, row = word_vectors(*counted), {entry.word: at for at, entry in enumerate(counted[0])}
    stored = compress(vectors).of(np.arange(len(vectors)))
    assert np.linalg.norm(stored - vectors) < 0.1 * np.linalg.norm(vectors)
    near = stored @ stored[row["রহিম"]]
    assert np.mean([near[row[name]] for name in PEOPLE[1:]]) > max(near[row[name]] for name in PLACES)
