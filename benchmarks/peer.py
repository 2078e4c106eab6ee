"""Runs in the peer's own environment: trains bnlp-toolkit's CRFs, and tags with them through its own classes."""

import gzip
import json
import pickle
import re
import sys
import time
from pathlib import Path

import nltk

nltk.download = lambda *_, **__: False  # bnlp calls this as it is imported.

from bnlp import BengaliNER, BengaliPOS  # noqa: E402
from bnlp.utils.utils import features  # noqa: E402
from sklearn_crfsuite import CRF  # noqa: E402


def _features(path: str) -> tuple[list[list[object]], list[list[str]]]:
    rows = json.loads(Path(path).read_text())
    return [[features(tokens, at) for at in range(len(tokens))] for tokens, _ in rows], [tags for _, tags in rows]


def train(data: str, model: str) -> None:
    """With the settings of bnlp's own trainer, but a bound on the iterations."""
    Path(model).write_bytes(pickle.dumps(CRF(max_iterations=150).fit(*_features(data))))


def predict(model: str, data: str) -> None:
    crf = pickle.loads(Path(model).read_bytes())
    Path(data).write_text(json.dumps([crf.predict_single(sentence) for sentence in _features(data)[0]]))


def tag(pos_model: str, ner_model: str, *paths: str) -> None:
    """It writes nothing, which is in its favour."""
    pos, ner = BengaliPOS(pos_model), BengaliNER(ner_model)
    for path in paths:
        with gzip.open(path) as lines:
            for line in lines:
                for sentence in filter(str.strip, re.split(r"(?<=[।?!\n])", json.loads(line)["text"])):
                    pos.tag(sentence)
                    ner.tag(sentence)


def one_at_a_time(pos_model: str, ner_model: str, data: str) -> None:
    pos, ner, texts = BengaliPOS(pos_model), BengaliNER(ner_model), json.loads(Path(data).read_text())
    start = time.perf_counter()
    for text in texts:
        pos.tag(text)
        ner.tag(text)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
