"""What each feature group, corpus and rule is worth, trained on a third of the model-labelled entity corpus."""

import sys
from dataclasses import replace
from functools import cache
from typing import Any

from common import (
    DATA,
    INDUCED,
    NER_DEVELOPMENT,
    NER_TRAINING,
    POS_DEVELOPMENT,
    POS_TRAINING,
    corpus,
    development_split,
)

from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos
from bnner.labelled.sentence import Corpus
from bnner.model.engines.crf import CrfStage
from bnner.model.labels import make_label
from bnner.model.model import Model
from bnner.model.templates import Template, feature_name
from bnner.progress import no_progress
from bnner.resources.folder import read_resources
from bnner.resources.resources import Resources
from bnner.resources.titles import keyed
from bnner.tagging.annotator import Annotator
from bnner.training.options import TrainingOptions
from bnner.training.self_training import raw_documents, self_train
from bnner.training.trainer import train_model
from bnner_models.resources_recipe import findings_in

OPTIONS = TrainingOptions(iterations=6)
NEWS = [*sorted(DATA.glob("news/*")), *sorted(DATA.glob("news-more/*"))]
WHOLE, POS, DEVELOPMENT = corpus(NER_TRAINING[0]), corpus(POS_TRAINING), corpus(NER_DEVELOPMENT)
WITH_POS = {tuple(sentence.tokens) for sentence in POS.sentences}
# Without the POS corpus's sentences, the NER stage needs no held-out POS taggers.
OTHERS = [sentence for sentence in WHOLE.sentences if tuple(sentence.tokens) not in WITH_POS]
TRAINING, HELD_OUT = replace(WHOLE, sentences=OTHERS[::3]), replace(WHOLE, sentences=OTHERS[1::6])
RIFAT, RIFAT_DEVELOPMENT = development_split(corpus(NER_TRAINING[1]))


@cache
def resources() -> dict[str, Resources]:
    """The recipe's steps again, so that the held-out sentences and their articles have no part in them."""
    induced = read_resources(INDUCED, "bn")
    first = train_model([], [TRAINING], induced, OPTIONS)
    findings = findings_in(NEWS, first, TRAINING.sentences, [*DEVELOPMENT.sentences, *HELD_OUT.sentences])
    titles = keyed(((each.name, each.type) for each in findings.long_names()), "bn") | induced.titles
    vocabulary = replace(induced.vocabulary, vectors=findings.vectors(induced.vocabulary))
    return {
        "default": replace(induced, titles=titles, vocabulary=vocabulary),
        "without tag shares": replace(induced, titles=titles),
        "without the long names": replace(induced, vocabulary=vocabulary),
    }


@cache
def pos_model(name: str = "default") -> Model:
    return train_model([POS], [], resources()[name], OPTIONS)


def ner_model(*corpora: Corpus, name: str = "default", **changes: Any) -> Model:
    return train_model([], [TRAINING, *corpora], resources()[name], replace(OPTIONS, **changes), base=pos_model(name))


def show(name: str, model: Model) -> None:
    annotator = Annotator(model)
    scores = [evaluate_ner(annotator, each)["f1"] for each in (DEVELOPMENT, HELD_OUT, RIFAT_DEVELOPMENT)]
    print("|", name, *(f"| {score:.1f}" for score in scores), "|", flush=True)


def with_recall_bias(model: Model, amount: float) -> Model:
    """Takes `amount` from every token's score for `O`."""
    stage = model.stages["ner"]
    assert isinstance(stage, CrfStage)
    weights, bias = stage.weights, feature_name(stage.templates.index(Template.parse("bias[0]")), ["1"])
    matrix = weights.matrix()
    matrix[weights.features.index(bias), weights.labels.index(make_label())] -= amount
    biased = weights.of_matrix(weights.labels, weights.features, matrix, weights.transitions)
    return replace(model, stages={**model.stages, "ner": CrfStage.of(biased, stage.templates)})


def rules() -> None:
    show("default", default := ner_model())
    show("--carry", replace(default, rules=replace(default.rules, carry=True)))
    show("recall bias 0.5", with_recall_bias(default, 0.5))
    show("--names-only", ner_model(names_only=True))
    documents = raw_documents([DATA / "news/six-papers.jsonl.gz"], "bn")
    show(
        "self-training", self_train(default, [], [TRAINING], DEVELOPMENT, documents, OPTIONS, no_progress, pos_model())
    )


def features() -> None:
    for name in ("without tag shares", "without the long names"):
        show(name, ner_model(name=name))
    for change in ("-vectors", "-pos", "-clues", "clusters", "bigrams"):
        show(f"default,{change}", ner_model(features=f"default,{change}"))
    for name in ("default", "without tag shares"):
        print("POS,", name, evaluate_pos(Annotator(pos_model(name)), corpus(POS_DEVELOPMENT))["accuracy"])


def corpora() -> None:
    show("with Rifat", ner_model(RIFAT))
    for name in ("banglakit", "neonp"):
        show(f"with {name}", ner_model(corpus(f"ner/{name}/train.conll")))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("rules", "features", "corpora"):
        globals()[part]()
