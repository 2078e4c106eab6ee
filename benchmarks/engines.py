"""Development accuracy and speed of each engine and vote. `train` comes first; `score` needs an idle machine."""

import sys
import time
from itertools import islice

from common import DATA, INDUCED, NER_DEVELOPMENT, POS_DEVELOPMENT, POS_TRAINING, WORK, corpus

from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos
from bnner.evaluation.markdown import table
from bnner.labelled.conform import conform
from bnner.labelled.reader import read_corpus
from bnner.model.bundle import Bundle, bundle_bytes
from bnner.model.model import Model
from bnner.progress import no_progress
from bnner.resources.folder import read_resources
from bnner.tagging.annotator import Annotator
from bnner.tagging.tagger import Tagger
from bnner.training.options import ENGINES, VOTES, TrainingOptions
from bnner.training.self_training import raw_documents
from bnner.training.trainer import StageBuilder
from bnner.training.voting import weighted

VOTERS = ("svm", "crf", "maxent", "svm-backward")


def train() -> None:
    """The votes share their members, which `bnner train` would train again for each."""
    resources = read_resources(INDUCED, "bn")
    builder = StageBuilder(resources, TrainingOptions(features="default,-vectors,clusters"), no_progress)
    sentences = conform(read_corpus(DATA / POS_TRAINING, ["pos", "ner"]).sentences, "bn")
    stages = {name: {} for name in (*ENGINES, *VOTES)}
    for layer in ("pos", "ner"):
        if layer == "ner":
            sentences = builder.with_predicted_pos(sentences, stages["crf"]["pos"], [sentences])
        trainers = {engine: builder.trainer(layer).with_engine(engine) for engine in ENGINES}
        for engine, trainer in trainers.items():
            stages[engine][layer] = trainer.train([sentences])
        outcomes = [trainers[engine].held_out_outcomes([sentences]) for engine in VOTERS]
        for vote in VOTES:
            stages[vote][layer] = weighted([stages[engine][layer] for engine in VOTERS], outcomes, vote)
    for name, own in stages.items():
        (WORK / f"{name}.bnner").write_bytes(bundle_bytes(Model("bn", resources, own)))


def score() -> None:
    documents = list(islice(raw_documents([DATA / "news/six-papers.jsonl.gz"], "bn"), 400))
    pos_test, ner_test, rows = corpus(POS_DEVELOPMENT), corpus(NER_DEVELOPMENT), []
    for name in (*ENGINES, *VOTES):
        model = Bundle((WORK / f"{name}.bnner").read_bytes(), name).model()
        tagger, started = Tagger(model), time.perf_counter()
        speed = sum(len(record["tokens"]) for record in tagger.records(documents)) / (time.perf_counter() - started)
        scores = evaluate_pos(Annotator(model), pos_test)["accuracy"], evaluate_ner(Annotator(model), ner_test)["f1"]
        rows.append((name, *scores, speed))
    rows = [(*row, f"{speed:,.0f}", speed / rows[0][-1]) for *row, speed in rows]
    print(table(("Engine or vote", "POS accuracy", "NER F1", "Tokens/s", "Relative to crf"), rows))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("train", "score"):
        globals()[part]()
