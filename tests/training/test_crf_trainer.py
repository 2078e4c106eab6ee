import numpy as np
import pycrfsuite
import pytest

from bnner.labelled.reader import read_corpus
from bnner.model.crfsuite_file import crfsuite_bytes, read_crfsuite
from bnner.model.weights import Weights
from bnner.progress import no_progress
from bnner.resources.folder import read_resources
from bnner.training.crf.descent import Settings
from bnner.training.crf.token_table import NO_FEATURE, token_table
from bnner.training.crf.trainer import train_crf
from bnner.training.feature_sets import GROUPS, stage_templates
from bnner.training.options import TrainingOptions
from bnner.training.stages import StageTrainer


@pytest.fixture(scope="module")
def labelled_blocks(examples, small_model):
    """Gives the example sentences as so many corpora. A block is only valid until the next is made."""
    sentences = read_corpus(examples / "labelled.conll", ["pos", "ner"]).sentences
    trainer = StageTrainer(
        "ner", read_resources(small_model.with_name("resources"), "bn"), TrainingOptions(), no_progress
    )
    return lambda corpora=1: trainer.examples([sentences] * corpora)


def items_of(examples, templates):
    return [items for each in examples for items in each.block.items(templates, each.corpus)]


def marginals(data, sentences):
    tagger = pycrfsuite.Tagger()
    tagger.open_inmemory(data)
    rows = []
    for items in sentences:
        tagger.set(items)
        rows += [[tagger.marginal(label, at) for label in sorted(tagger.labels())] for at in range(len(items))]
    return np.array(rows)


def test_training_sees_the_features_that_tagging_does(labelled_blocks):
    templates = stage_templates(",".join(GROUPS), "ner")
    table = token_table(labelled_blocks(2), templates)
    vectors = np.hstack([each.vectors[each.rows] for each in table.vector_features])
    expected = [item for items in items_of(labelled_blocks(2), templates) for item in items]
    for item, features, vector in zip(expected, table.features, vectors, strict=True):
        found = {table.feature_names[number]: 1.0 for number in features if number != NO_FEATURE}
        found |= {name: value for name, value in zip(table.vector_names, vector.tolist(), strict=True) if value}
        assert found == {name: value for name, value in item.items() if value}


@pytest.mark.parametrize("c1", [0, 0.3])
def test_it_reaches_the_optimum_that_crfsuite_does(labelled_blocks, tmp_path, c1):
    templates = stage_templates("clues,shapes,pos,vectors", "ner")
    sentences = items_of(labelled_blocks(), templates)
    labels = iter(token_table(labelled_blocks(), templates).labels)
    every_weight = {"feature.possible_states": True, "feature.possible_transitions": True, "feature.minfreq": -1e30}
    peer = pycrfsuite.Trainer("lbfgs", {"c1": c1, "c2": 0.5, **every_weight}, verbose=False)
    for items in sentences:
        peer.append(items, [next(labels) for _ in items])
    peer.train(str(tmp_path / "model"))

    names = read_crfsuite((tmp_path / "model").read_bytes()).labels
    zeros = np.zeros((len(names), len(names)), np.float32)
    start = Weights.of_matrix(names, [], zeros[:0], zeros)
    ours = train_crf(labelled_blocks(), templates, Settings(c1, 0.5, passes=100, dropout=0), lambda _: None, start)
    differences = np.abs(
        marginals(crfsuite_bytes(ours.weights), sentences) - marginals((tmp_path / "model").read_bytes(), sentences)
    )
    assert differences.max() < 0.05


def test_the_same_data_gives_the_same_bytes_and_no_other_corpus_s_weights(labelled_blocks):
    templates = stage_templates("corpus", "ner")
    first, second = (train_crf(labelled_blocks(2), templates, Settings(0, 0.1, 2), lambda _: None) for _ in range(2))
    assert crfsuite_bytes(first.weights) == crfsuite_bytes(second.weights)
    assert {feature.split(" ")[1] for feature in first.weights.features} == {"0"}


def test_crfsuite_finds_every_weight_of_a_file_that_we_wrote():
    generator = np.random.default_rng(0)
    features = [f"{number} {'ক' * (number % 13)}{'x' * (number % 3)}" for number in range(1500)]
    matrix = generator.normal(size=(len(features), 3)).astype(np.float32)
    matrix[generator.random(len(features)) < 0.5, 1] = 0
    weights = Weights.of_matrix(["a", "b", "c"], features, matrix, generator.normal(size=(3, 3)).astype(np.float32))
    data = crfsuite_bytes(weights)

    expected = np.exp(matrix) / np.exp(matrix).sum(axis=1, keepdims=True)
    assert marginals(data, [[{name: 1}] for name in features]) == pytest.approx(expected, abs=1e-6)
    moves = np.exp(weights.transitions)
    assert marginals(data, [[{}, {}]])[0] == pytest.approx(moves.sum(axis=1) / moves.sum(), abs=1e-6)
    assert crfsuite_bytes(read_crfsuite(data)) == data


def test_a_pruned_model_has_no_more_weights_than_allowed_and_still_learns(labelled_blocks):
    templates = stage_templates("words,shapes", "ner")
    stage = train_crf(labelled_blocks(), templates, Settings(0, 0.1, 20, most_weights=300), lambda _: None)
    assert 250 < len(stage.weights.weight) <= 300
    found = np.array(sorted(stage.labels))[
        marginals(crfsuite_bytes(stage.weights), items_of(labelled_blocks(), templates)).argmax(axis=1)
    ]
    assert np.mean(found == token_table(labelled_blocks(), templates).labels) > 0.9
