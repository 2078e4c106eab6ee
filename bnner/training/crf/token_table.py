"""Labelled tokens as arrays of feature numbers: `feature_items` for a whole corpus, with each string made once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bnner.arrays import Floats, Ints, bounds_of, shifted
from bnner.model.analyser import Word
from bnner.model.attributes import value_of
from bnner.model.engines.base import Example
from bnner.model.templates import EDGE, TOKEN_ATTRIBUTES, Template, attributes_of, feature_name

NO_FEATURE = 0
_NO_VALUE, _EDGE_VALUE = 0, 1


@dataclass(frozen=True, slots=True)
class VectorFeatures:
    """One template's real-valued features."""

    vectors: Floats
    rows: Ints
    """The row of `vectors` for each token."""


@dataclass(frozen=True, slots=True)
class TokenTable:
    sentences: Ints
    labels: list[str]
    """The right label of each token."""
    feature_names: list[str]
    features: Ints
    """A row for each token, with an index into `feature_names` for each template."""
    vector_names: list[str]
    vector_features: list[VectorFeatures]
    """Side by side, their dimensions are `vector_names`."""


@dataclass(frozen=True, slots=True)
class _Column:
    codes: Ints
    values: list[str]

    @classmethod
    def of(cls, strings: Sequence[str]) -> "_Column":
        numbers = {"": _NO_VALUE, EDGE: _EDGE_VALUE}
        return cls(np.array([numbers.setdefault(each, len(numbers)) for each in strings], np.int32), list(numbers))


def token_table(examples: Iterable[Example], templates: Sequence[Template]) -> TokenTable:
    labels: list[str] = []
    lengths: list[int] = []
    types: list[int] = []
    words: dict[str, Word] = {}
    numbers: dict[str, int] = {}
    corpora: list[str] = []
    strings: dict[str, list[str]] = defaultdict(list)
    for example in examples:
        block = example.block
        labels += example.labels
        lengths += np.diff(block.sentences).tolist()
        words |= {word.key: word for word in block.words}
        types += (numbers.setdefault(word.key, len(numbers)) for word in block.words)
        corpora += [example.corpus] * len(block.words)
        for name, tags in block.tags.items():
            strings[name] += tags
    analyser, word_of_token = block.analyser, np.array(types, np.int32)
    word_vectors = analyser.vectors(list(words.values()))
    sentences, corpus = bounds_of(lengths), _Column.of(corpora)

    columns = {}
    for name in attributes_of(templates):
        if name in TOKEN_ATTRIBUTES:
            columns[name] = _Column.of(strings[name])
        else:
            by_word = _Column.of([value_of(name, word, analyser) for word in words.values()])
            columns[name] = _Column(by_word.codes[word_of_token], by_word.values)

    feature_names, vector_names, vector_features = [""], [], []
    features = np.zeros((len(labels), sum(not each.dimensions for each in templates)), np.int32)
    feature_columns = iter(features.T)
    for number, template in enumerate(templates):
        if size := template.dimensions:
            vectors = np.vstack([word_vectors[:, :size], np.zeros((1, size), np.float32)])
            rows = shifted(word_of_token, template.parts[0][1], sentences, edge=len(numbers))
            vector_features.append(VectorFeatures(vectors, rows))
            vector_names += [feature_name(number, [str(axis)]) for axis in range(size)]
            continue
        parts = [corpus] if template.per_corpus else []
        for name, offset in template.parts:
            parts.append(_Column(shifted(columns[name].codes, offset, sentences, _EDGE_VALUE), columns[name].values))
        codes, combinations = _combined(parts)
        next(feature_columns)[:] = np.where(codes >= 0, codes + len(feature_names), NO_FEATURE)
        feature_names += [feature_name(number, values) for values in combinations]
    return TokenTable(sentences, labels, feature_names, features, vector_names, vector_features)


def _combined(parts: Sequence[_Column]) -> tuple[Ints, list[tuple[str, ...]]]:
    """Numbers the combinations of values that occur. A token that lacks a value gets -1."""
    whole = np.flatnonzero(np.all([part.codes != _NO_VALUE for part in parts], axis=0))
    keys = np.ravel_multi_index([part.codes[whole] for part in parts], [len(part.values) for part in parts])
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    codes = np.full(len(parts[0].codes), -1, np.int32)
    codes[whole] = numbers
    values = [[part.values[code] for code in part.codes[whole[first]].tolist()] for part in parts]
    return codes, list(zip(*values, strict=True))
