"""The parts that keep induction's memory bounded, each against the plain way of getting its result."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import sparse

from bnner.induction.contexts import DISTANCES, NeighbourCounter, one_hot
from bnner.induction.evidence import Block, Evidence
from bnner.induction.lexicon import Entry
from bnner.induction.words import Passage, WordCounter
from bnner.text.segmenter import segmenter

WORDS = ["".join(letters) for letters in itertools.product("কখগঘচছজঝ", repeat=3)]


def lexicon_of(passages):
    counter = WordCounter(10**6)
    for passage in passages:
        counter.add(passage)
    return [Entry(word, word, "noun", count) for word, count in Counter(counter.counts).most_common()]


@pytest.fixture(scope="module")
def passages():
    """100,000 tokens that follow Zipf's law."""
    random, weights = np.random.default_rng(0), 1 / np.arange(1, len(WORDS) + 1)
    texts = random.choice(WORDS, (10, 500, 20), p=weights / weights.sum())
    return [Passage.of("\n".join(map(" ".join, text)), "bn") for text in texts]


def test_neighbour_counts_equal_brute_force(articles):
    texts = [article["text"] for article in articles]
    passages = [Passage.of(text, "bn") for text in ["", *texts]]
    lexicon = lexicon_of(passages)[:60]
    rows, edge, other = {entry.word: row for row, entry in enumerate(lexicon)}, 60, 61
    counter = NeighbourCounter(lexicon)
    for distance, matrix in zip(DISTANCES, counter.totals(list(counter.count(passages))), strict=True):
        expected = np.zeros(matrix.shape)
        for sentence in segmenter("bn").sentence_keys("\n".join(texts)):
            padded = [edge] * distance + [rows.get(word, other) for word in sentence] + [edge] * distance
            for pair in zip(padded, padded[distance:], strict=False):
                expected[pair] += min(pair) < edge
        assert np.array_equal(matrix.toarray(), expected)


def test_a_large_corpus_is_sampled_to_the_limit_without_bias_and_rare_words_lose_nothing(passages):
    lexicon = lexicon_of(passages)
    whole, limited = NeighbourCounter(lexicon), NeighbourCounter(lexicon, max_pairs=60_000)
    exact = next(whole.totals(list(whole.count(passages)))).toarray()
    tallies = list(limited.count(passages))
    sampled = next(limited.totals(tallies)).toarray()
    assert 55_000 < next(whole.totals(tallies)).sum() < 66_000
    assert sampled[:20].sum(axis=1) == pytest.approx(exact[:20].sum(axis=1), rel=0.15)
    rare = slice(len(lexicon) - 100, len(lexicon))
    assert np.array_equal(sampled[rare], exact[rare])
    assert np.array_equal(sampled[:, rare], exact[:, rare])


def test_the_sample_does_not_depend_on_the_shares(passages):
    counter = NeighbourCounter(lexicon_of(passages), max_pairs=60_000)
    alone, shared = list(counter.count(passages)), [*counter.count(passages[1::2]), *counter.count(passages[::2])]
    for one, two in zip(counter.totals(alone), counter.totals(shared), strict=True):
        assert np.array_equal(one.toarray(), two.toarray())


def test_a_full_word_counter_forgets_only_rare_words_and_says_how_much(passages):
    counter = WordCounter(200)
    for passage in passages:
        counter.add(passage)
        assert len(counter.counts) <= 200
    assert all(counter.counts[entry.word] == entry.frequency for entry in lexicon_of(passages)[:30])
    assert sum(counter.counts.values()) + counter.forgotten_tokens == 100_000


def test_the_svd_of_blocks_is_that_of_the_whole_matrix():
    random = np.random.default_rng(0)
    groups = one_hot([str(row % 5) for row in range(80)])
    low_rank = random.random((80, 6), np.float32) @ random.random((6, 50), np.float32)
    blocks = [
        Block(sparse.identity(80, np.float32, format="csr"), sparse.csr_matrix(low_rank)),
        Block(groups * 0.5, sparse.csr_matrix(random.random((5, 40), np.float32))),
    ]
    whole = sparse.hstack([block.rows @ block.cells for block in blocks]).toarray()
    _, expected_strengths, expected_axes = np.linalg.svd(whole[:60])
    strengths, axes = Evidence(blocks).first_rows(60).strongest_axes(4)
    assert strengths == pytest.approx(expected_strengths[:4], rel=1e-3)
    assert np.abs(Evidence(blocks).times(axes)) == pytest.approx(np.abs(whole @ expected_axes[:4].T), abs=1e-2)
