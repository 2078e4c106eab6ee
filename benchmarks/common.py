"""What the benchmarks share: the public data, its development split, and ways to run and time things."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bnner.evaluation.scores import Scores, entity_scores, pos_scores
from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import Layer, read_corpus
from bnner.labelled.schemes import iob2, spans_of
from bnner.labelled.sentence import Corpus, LabelledSentence

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("DATA", ROOT.parent / "shared/data")).resolve()
WORK = ROOT / "build/benchmarks"
INDUCED = ROOT / "build/models/induced"
THREE_TYPES = LabelOptions({"PERSON": "PER", "GPE": "LOC"}, ("PER", "LOC", "ORG"))
NER_TRAINING = ("model-labelled/entities-train.conll.gz", "ner/rifat/train.txt")
POS_TRAINING = "model-labelled/both-layers-train.conll.gz"
NER_DEVELOPMENT, POS_DEVELOPMENT = "model-labelled/entities-dev.conll", "model-labelled/pos-dev.conll"


def corpus(path: str, options: LabelOptions | None = THREE_TYPES) -> Corpus:
    layer: Layer = "pos" if path.startswith("pos/") or path in (POS_TRAINING, POS_DEVELOPMENT) else "ner"
    return read_corpus(DATA / path, [layer], options)


def development_split(whole: Corpus) -> tuple[Corpus, Corpus]:
    """Every fourth run of 100 sentences is held out, so that few stories are on both sides."""
    sides: tuple[list[LabelledSentence], list[LabelledSentence]] = ([], [])
    for number, sentence in enumerate(whole.sentences):
        sides[number // 100 % 4 == 1].append(sentence)
    return replace(whole, sentences=sides[0]), replace(whole, sentences=sides[1])


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_megabytes: float
    """Of the largest single process."""
    cpu_seconds: float


def measure(*command: object, cores: int | None = None) -> Measured:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), preexec_fn=lambda: os.sched_setaffinity(0, allowed))
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return Measured(time.perf_counter() - started, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def peer_command(*arguments: object) -> list[object]:
    return [WORK / "peer/bin/python", ROOT / "benchmarks/peer.py", *arguments]


def _peer_file(name: str, sentences: Sequence[LabelledSentence]) -> Path:
    rows = [(each.tokens, each.pos or iob2(each.entities or (), len(each.tokens))) for each in sentences]
    (WORK / name).write_text(json.dumps(rows))
    return WORK / name


def train_peer(name: str, corpora: Sequence[Corpus]) -> Path:
    """bnlp has no way to tell corpora apart, so they are pooled."""
    model = WORK / f"{name}.pickle"
    if not model.exists():
        sentences = [sentence for each in corpora for sentence in each.sentences]
        measure(*peer_command("train", _peer_file(f"{name}.train.json", sentences), model))
    return model


def peer_scores(model: Path, sentences: Sequence[LabelledSentence]) -> Scores:
    path = _peer_file(f"{model.stem}.test.json", sentences)
    measure(*peer_command("predict", model, path))
    predicted: Any = json.loads(path.read_text())
    if sentences[0].pos:
        return pos_scores(
            [tag for each in sentences for tag in each.pos or ()], [t for tags in predicted for t in tags]
        )
    return entity_scores((each.entities or () for each in sentences), map(spans_of, predicted))
