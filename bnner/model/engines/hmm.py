"""The trigram HMM of Ekbal and Bandyopadhyay (2008).

Transitions interpolate trigrams, bigrams and unigrams. A word's emission depends on the label before it too. An
unseen word is judged by its suffix and its class in the lexicon.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import orjson

from bnner.arrays import Ints
from bnner.model.block import Block
from bnner.model.engines.base import Admissible, Example, Files, Labeller
from bnner.model.engines.search import IMPOSSIBLE
from bnner.model.templates import Template
from bnner.resources.resources import array_bytes, bytes_array

# Unseen words are taken to behave like words seen at most this often.
_RARE = 10
_LONGEST_SUFFIX = 5
# How many observations a shorter suffix counts for, when it smooths a longer one.
_SUFFIX_PRIOR = 3
_MAX_GUESSES = 8


@dataclass(frozen=True)
class HmmStage:
    """Counts only. The label after the last stands for the sentence's edge."""

    labels: list[str]
    words: list[tuple[str, str]]
    """Each with its class in the lexicon."""
    trigrams: Ints
    emissions: Ints
    """Rows of word, previous label, label and count."""
    templates: Sequence[Template] = ()

    def labeller(self) -> Labeller:
        return _Decoder(self)

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        arrays = {"trigrams.npy": array_bytes(self.trigrams), "emissions.npy": array_bytes(self.emissions)}
        return {"engine": "hmm"}, arrays | {"names.json": orjson.dumps([self.labels, self.words])}


def restore(description: dict[str, Any], files: Files) -> HmmStage:
    labels, words = orjson.loads(files["names.json"])
    trigrams, emissions = bytes_array(files["trigrams.npy"]), bytes_array(files["emissions.npy"])
    limits = [len(words), len(labels) + 1, len(labels), np.inf]
    if trigrams.shape != (len(labels) + 1,) * 3 or trigrams.min() < 0 or trigrams.dtype.kind != "i":
        raise ValueError("the trigrams do not fit the labels")
    if emissions.ndim != 2 or emissions.dtype.kind != "i" or not ((emissions >= 0) & (emissions < limits)).all():
        raise ValueError("an emission belongs to nothing")
    return HmmStage(labels, [(key, word_class) for key, word_class in words], trigrams, emissions)


def _sentences(block: Block) -> list[list[tuple[str, str]]]:
    pairs = list(zip(block.column("word"), block.column("class"), strict=True))
    return [pairs[start:end] for start, end in pairwise(block.sentences.tolist())]


def train(examples: Iterable[Example]) -> HmmStage:
    sentences = []
    for example in examples:
        for start, words in zip(example.block.sentences.tolist(), _sentences(example.block), strict=False):
            sentences.append((words, example.labels[start : start + len(words)]))
    labels = sorted({label for _, own in sentences for label in own})
    edge, numbers = len(labels), dict[tuple[str, str], int]()
    trigrams, emissions = np.zeros((edge + 1,) * 3, np.int32), Counter[tuple[int, int, int]]()
    for words, own in sentences:
        path = [edge, edge, *map(labels.index, own), edge]
        np.add.at(trigrams, (path[:-2], path[1:-1], path[2:]), 1)
        emissions.update(
            zip((numbers.setdefault(word, len(numbers)) for word in words), path[1:], path[2:], strict=False)
        )
    return HmmStage(
        labels,
        list(numbers),
        trigrams,
        np.array([(*key, count) for key, count in emissions.items()], np.int32),
    )


def _ratio(part: Any, whole: Any) -> Any:
    return np.where(whole > 0, part / np.maximum(whole, 1), 0)


def _deleted_interpolation(counts: Any, estimates: Sequence[tuple[Any, Any]]) -> Any:
    """Each event's count goes to the estimate that predicts it best without it (Brants, 2000)."""
    held_out = np.stack(np.broadcast_arrays(counts, *(_ratio(part - 1, whole - 1) for part, whole in estimates))[1:])
    weights = np.bincount(held_out.argmax(axis=0).ravel(), counts.ravel(), len(estimates)) + 1
    return weights / weights.sum()


class _Decoder:
    def __init__(self, stage: HmmStage) -> None:
        self._edge = edge = len(stage.labels)
        three = stage.trigrams.astype(np.float64)
        two, one = three.sum(axis=0), three.sum(axis=(0, 1))
        estimates = [
            (one, one.sum()),
            (two, two.sum(axis=1, keepdims=True)),
            (three, three.sum(axis=2, keepdims=True)),
        ]
        weights = _deleted_interpolation(three, estimates)
        admissible = Admissible.among(stage.labels)
        allowed = np.block([[admissible.pairs, admissible.last[:, None]], [admissible.first, False]])
        mixed = sum(weight * _ratio(*estimate) for weight, estimate in zip(weights, estimates, strict=True))
        self._moves = np.log(mixed) + np.where(allowed, 0, IMPOSSIBLE)
        # Every word may take one label that fits anywhere, so that an admissible path always exists.
        self._fallback = int(np.argmax(one[:edge] * (admissible.first & admissible.last)))
        self._one, self._two = one, two

        word, before, label, count = stage.emissions.T
        by_label = np.zeros((len(stage.words), edge + 1))
        np.add.at(by_label, (word, label), count)
        self._thetas = _deleted_interpolation(count, [(by_label[word, label], one[label]), (count, two[before, label])])
        self._seen: dict[str, list[list[int]]] = defaultdict(list)
        for number, *row in stage.emissions.tolist():
            self._seen[stage.words[number][0]].append(row)
        self._rare: dict[tuple[str, str], Any] = defaultdict(lambda: np.zeros(edge + 1))
        for (key, word_class), counts in zip(stage.words, by_label, strict=True):
            for context in _contexts(key, word_class) if counts.sum() <= _RARE else ():
                self._rare[context] += counts
        self._emission = lru_cache(50_000)(self._emission_of)

    def _emission_of(self, key: str, word_class: str) -> tuple[Any, Any]:
        """The labels that a word may have, and its log-probability under each, by the label before."""
        if rows := self._seen.get(key):
            counts = np.zeros_like(self._two)
            before, label, count = np.array(rows).T
            counts[before, label] = count
            alone = _ratio(counts.sum(axis=0), self._one)
            chances = self._thetas[0] * alone + self._thetas[1] * _ratio(counts, self._two)
            candidates = np.flatnonzero(alone)
        else:
            guess = prior = np.append(self._one[:-1], 0) / self._one[:-1].sum()
            for context in _contexts(key, word_class):
                if (counts := self._rare.get(context)) is not None:
                    guess = (counts + _SUFFIX_PRIOR * guess) / (counts.sum() + _SUFFIX_PRIOR)
            chances = np.broadcast_to(guess / np.maximum(prior, 1e-12), self._two.shape)
            candidates = np.argsort(-guess[:-1])[:_MAX_GUESSES]
        candidates = np.union1d(candidates, [self._fallback])
        return candidates, np.log(chances[:, candidates] + 1e-20).astype(np.float32)

    def label(self, block: Block) -> Ints:
        return np.array([label for words in _sentences(block) for label in self._viterbi(words)], np.int32)

    def _viterbi(self, words: list[tuple[str, str]]) -> list[int]:
        older = old = np.array([self._edge])
        best, steps = np.zeros((1, 1)), []
        for word in words:
            new, emission = self._emission(*word)
            paths = best[:, :, None] + self._moves[older[:, None, None], old[:, None], new]
            best = paths.max(axis=0) + emission[old]
            steps.append((new, paths.argmax(axis=0)))
            older, old = old, new
        before, here = divmod(int((best + self._moves[older[:, None], old, self._edge]).argmax()), len(old))
        labels = []
        for candidates, pointers in reversed(steps):
            labels.append(int(candidates[here]))
            before, here = pointers[before, here], before
        return labels[::-1]


def _contexts(key: str, word_class: str) -> list[tuple[str, str]]:
    """From the least telling to the most."""
    suffixes = [key[-size:] for size in range(1, min(len(key), _LONGEST_SUFFIX) + 1)]
    return [
        ("", ""),
        (word_class or "unlisted", ""),
        *((word_class or "unlisted", suffix) for suffix in suffixes),
    ]
