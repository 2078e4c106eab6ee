"""Scores beside bnlp's features on the same data. Arguments choose among: shipped, adaptation, karim, languages."""

import random
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from common import (
    INDUCED,
    NER_DEVELOPMENT,
    NER_TRAINING,
    POS_DEVELOPMENT,
    POS_TRAINING,
    ROOT,
    THREE_TYPES,
    corpus,
    development_split,
    peer_scores,
    train_peer,
)

from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos, sentence_identity
from bnner.evaluation.markdown import table
from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import read_corpus
from bnner.labelled.sentence import Corpus
from bnner.model.bundle import open_bundle
from bnner.model.model import Model
from bnner.resources.folder import read_resources
from bnner.tagging.annotator import Annotator
from bnner.training.options import TrainingOptions
from bnner.training.trainer import train_model

LANGUAGES = {"hindi": "hi", "telugu": "te", "odia": "or", "urdu": "ur"}
NER_HEADER = ("System", "Precision", "Recall", "F1", "F1 on unseen sentences", "By type")


def ner_row(name: str, system: Model | Path, test: Corpus, training: Sequence[Corpus], language: str) -> list[object]:
    seen = {sentence_identity(each, language) for own in training for each in own.sentences}
    if isinstance(system, Path):
        fresh = [each for each in test.sentences if sentence_identity(each, language) not in seen]
        whole, unseen = peer_scores(system, test.sentences), peer_scores(system, fresh)
    else:
        types = {span.type for each in test.sentences for span in each.entities or ()} | set(system.entity_types)
        whole, unseen = (evaluate_ner(Annotator(system), test, excluded=each, types=types) for each in ((), seen))
    by_type = ", ".join(f"{kind} {row['f1']:.1f}" for kind, row in whole["types"].items() if row["gold"] > 50)
    return [name, whole["precision"], whole["recall"], whole["f1"], unseen["f1"], by_type]


def shipped() -> None:
    training, pos_training = list(map(corpus, NER_TRAINING)), corpus(POS_TRAINING)
    models = {name: open_bundle(name).model() for name in ("pipelined", "joint")}
    systems = models | {"bnlp": train_peer("ner", training)}
    for path in (NER_DEVELOPMENT, "ner/rifat/test.txt"):
        rows = [ner_row(name, system, corpus(path), training, "bn") for name, system in systems.items()]
        print(path, table(NER_HEADER, rows), sep="\n", flush=True)
    paths, peer = (POS_DEVELOPMENT, "pos/iitkgp/test.conll"), train_peer("pos", [pos_training])
    rows = [pos_row(name, system, list(map(corpus, paths))) for name, system in (models | {"bnlp": peer}).items()]
    print(table(("POS accuracy", *paths), rows))


def pos_row(name: str, system: Model | Path, tests: Sequence[Corpus]) -> list[object]:
    if isinstance(system, Path):
        return [name, *(peer_scores(system, test.sentences)["accuracy"] for test in tests)]
    return [name, *(evaluate_pos(Annotator(system), test)["accuracy"] for test in tests)]


def adaptation() -> None:
    """`--base default` on the example file, on 200 sentences of banglakit, and on the IIT Kharagpur corpus."""
    default = open_bundle("default").model()

    def systems(pos: Sequence[Corpus], ner: Sequence[Corpus]) -> dict[str, Model]:
        options = {"adapted": TrainingOptions(), "from scratch": TrainingOptions(from_scratch=True)}
        trained = {name: train_model(pos, ner, default.resources, each, base=default) for name, each in options.items()}
        return {"default": default} | trained

    example, development = read_corpus(ROOT / "examples/labelled.conll", ["ner"]), corpus(NER_DEVELOPMENT)
    rows = [ner_row(f"example: {name}", each, development, [], "bn") for name, each in systems([], [example]).items()]
    print(table(NER_HEADER, rows), flush=True)
    for labels in (THREE_TYPES, replace(THREE_TYPES, types=("PER", "LOC", "ORG", "DATE"))):
        whole, rows = corpus("ner/banglakit/train.conll", labels), []
        for seed in range(5):
            shuffled = random.Random(seed).sample(whole.sentences, len(whole.sentences))
            few, test = replace(whole, sentences=shuffled[:200]), replace(whole, sentences=shuffled[200:])
            rows.append([seed, *(ner_row("", each, test, [], "bn")[3] for each in systems([], [few]).values())])
        print(labels.types, table(("Sample", "Default", "Adapted", "From scratch"), rows), sep="\n", flush=True)
    training, test = (corpus(f"pos/iitkgp/{part}.conll") for part in ("train", "test"))
    print(
        table(("IIT Kharagpur", "POS"), [pos_row(name, each, [test]) for name, each in systems([training], []).items()])
    )


def karim() -> None:
    training, test = (corpus(f"ner/karim/{part}.conll.gz", None) for part in ("train", "test"))
    systems = {"bnner": train_model([], [training], read_resources(INDUCED, "bn"), TrainingOptions())}
    peers = {"bnlp": train_peer("karim", [training])}
    print(table(NER_HEADER, [ner_row(name, each, test, [training], "bn") for name, each in (systems | peers).items()]))


def languages() -> None:
    names = LabelOptions(types=("NEP", "NEL", "NEO", "NEAR", "NEN", "NETI"))
    rows, accuracy = [], []
    for name, language in LANGUAGES.items():
        options, resources = TrainingOptions(language=language), read_resources(None, language)
        training, test = (corpus(f"ner/ilner/{name}-{part}.txt", names) for part in ("train", "test"))
        rows.append(
            ner_row(f"{name}: bnner", train_model([], [training], resources, options), test, [training], language)
        )
        rows.append(ner_row(f"{name}: bnlp", train_peer(name, [training]), test, [training], language))
        if name in ("hindi", "telugu"):
            training, test = development_split(corpus(f"pos/nltk/{name}.pos"))
            ours = evaluate_pos(Annotator(train_model([training], [], resources, options)), test)
            theirs = peer_scores(train_peer(f"{name}-pos", [training]), test.sentences)
            accuracy.append((name, ours["tokens"], ours["accuracy"], theirs["accuracy"]))
    print(table(NER_HEADER, rows), table(("POS", "Tokens", "bnner", "bnlp"), accuracy), sep="\n\n")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("shipped", "adaptation", "karim", "languages"):
        globals()[part]()
