"""The compiled pass beside the plain path, which decodes with CRFsuite: their tags on news, and their scores."""

from itertools import islice

from common import DATA, NER_DEVELOPMENT, POS_DEVELOPMENT, corpus

from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos
from bnner.model.bundle import open_bundle
from bnner.tagging.annotator import Annotator
from bnner.training.self_training import raw_documents

ARTICLES = 1000


def compare(name: str) -> None:
    model = open_bundle(name).model()
    paths = {"compiled": Annotator(model), "plain": Annotator(model, plain=True)}
    tokens = other_pos = other_ner = 0
    for document in islice(raw_documents([DATA / "news/six-papers.jsonl.gz"], "bn"), ARTICLES):
        for ours, theirs in zip(*(each.tag([document]).records({}) for each in paths.values()), strict=True):
            tokens += len(ours["tokens"])
            other_pos += sum(a != b for a, b in zip(ours["pos"], theirs["pos"], strict=True))
            other_ner += sum(a != b for a, b in zip(ours["ner"], theirs["ner"], strict=True))
    print(f"{name}: of {tokens:,} tokens, {other_pos} differ in POS tag and {other_ner} in entity tag")
    for path, annotator in paths.items():
        pos, ner = evaluate_pos(annotator, corpus(POS_DEVELOPMENT)), evaluate_ner(annotator, corpus(NER_DEVELOPMENT))
        print(f"  {path}: POS accuracy {pos['accuracy']:.2f}, F1 {ner['f1']:.2f}", flush=True)


if __name__ == "__main__":
    compare("pipelined")
    compare("joint")
