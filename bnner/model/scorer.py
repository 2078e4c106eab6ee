"""Emission scores for a linear model: from compiled tables, or from feature strings where there is no extension."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bnner.arrays import Floats, Ints, bounds_of
from bnner.model.templates import TARGET_CORPUS, TOKEN_ATTRIBUTES, Template, attributes_of, feature_items
from bnner.model.weights import Weights
from bnner.model.word_cache import EDGE_VALUE, Block, NewWords, WordCache
from bnner.resources.vocabulary import DIMENSIONS

_LANES = 8


def block_items(
    block: Block, templates: Sequence[Template], corpus: str = TARGET_CORPUS
) -> Iterator[list[dict[str, float]]]:
    words = block.words()
    columns = {
        name: block.columns[name].strings() if name in TOKEN_ATTRIBUTES else words.strings(name)
        for name in attributes_of(templates)
    }
    vectors = words.vectors if any(template.dimensions for template in templates) else None
    return feature_items(templates, columns, vectors, block.sentences, corpus)


class StringScorer:
    def __init__(self, templates: Sequence[Template], weights: Weights) -> None:
        self._templates = templates
        self._rows = {feature: row for row, feature in enumerate(weights.features)}
        self._matrix = weights.matrix()

    def scores(self, block: Block) -> Floats:
        items = (item for sentence in block_items(block, self._templates) for item in sentence)
        rows = [list(item.values()) @ self._matrix[[self._rows.get(name, -1) for name in item]] for item in items]
        return np.array(rows, np.float32).reshape(len(block.types), -1)


class CompiledScorer:
    """Sums each word's weights once for every place in the window, so that rich features cost nothing per token."""

    def __init__(self, templates: Sequence[Template], weights: Weights, cache: WordCache) -> None:
        self._cache, self._width = cache, -(-len(weights.labels) // _LANES) * _LANES
        self._reach = max((abs(each.parts[0][1]) for each in templates if each.is_of_one_word), default=0)
        places = 2 * self._reach + 1
        self._rows = np.zeros((cache.capacity + 1, places, self._width), np.float32)
        self._dense = np.zeros((DIMENSIONS, places, self._width), np.float32)
        self._single: dict[str, list[tuple[Any, Any, Any]]] = defaultdict(list)
        self._several: dict[tuple[tuple[str, int], ...], list[tuple[Any, Any, Any]]] = defaultdict(list)
        for template, values, labels, amounts in self._by_template(templates, weights):
            attribute, offset = template.parts[0]
            place = offset + self._reach
            if template.dimensions:
                np.add.at(self._dense, (values[:, 0], place, labels), amounts)
            elif template.is_of_one_word:
                self._single[attribute].append((values[:, 0], place * self._width + labels, amounts))
            else:
                self._several[template.parts].append((values, labels, amounts))
        names = {name for parts in self._several for name, _ in parts if name not in TOKEN_ATTRIBUTES}
        self._values_of_type = {name: np.zeros(cache.capacity, np.int32) for name in names}
        self._has_dense = bool(self._dense.any())
        cache.listeners.append(self._learn)

    def _by_template(self, templates: Sequence[Template], weights: Weights) -> Iterator[tuple[Template, Any, Any, Any]]:
        """Each template's weights, with the value numbers of their parts. Other corpora's weights are dropped."""
        numberings = [[self._cache.values[name] for name, _ in each.parts] for each in templates]
        template_of = np.full(len(weights.features), -1, np.int32)
        values = np.zeros((len(weights.features), max(len(each.parts) for each in templates)), np.int32)
        for row, feature in enumerate(weights.features):
            head, *parts = feature.split(" ")
            template = templates[number := int(head)]
            if template.per_corpus and parts.pop(0) != TARGET_CORPUS:
                continue
            template_of[row] = number
            for part, (value, numbering) in enumerate(zip(parts, numberings[number], strict=True)):
                values[row, part] = int(value) if template.dimensions else numbering.setdefault(value, len(numbering))
        owners = template_of[weights.feature]
        for number, template in enumerate(templates):
            if len(own := np.flatnonzero(owners == number)):
                yield (
                    template,
                    values[weights.feature[own], : len(template.parts)],
                    weights.label[own],
                    weights.weight[own],
                )

    @cached_property
    def _tables(self) -> tuple[dict[str, Any], list[tuple[list[str], Any]]]:
        """Made on first use, when every model that shares the cache has numbered its values."""
        from bnner.native.decoder import NgramTable, SparseRows

        sparse, ngrams = {}, []
        for attribute, entries in self._single.items():
            values, columns, amounts = map(np.concatenate, zip(*entries, strict=True))
            order = np.argsort(values, kind="stable")
            starts = bounds_of(np.bincount(values, minlength=len(self._cache.values[attribute])))
            sparse[attribute] = SparseRows(starts, columns[order], amounts[order], self._rows[0].size)
            sparse[attribute].add_to(self._rows[-1].reshape(1, -1), np.array([EDGE_VALUE], np.int32))
        for parts, entries in self._several.items():
            values, labels, amounts = map(np.concatenate, zip(*entries, strict=True))
            strides = np.cumprod([1, *(len(self._cache.values[name]) for name, _ in parts[:-1])], dtype=np.int64)
            keys, rows = np.unique(values @ strides, return_inverse=True)
            matrix = np.zeros((len(keys), self._width), np.float32)
            np.add.at(matrix, (rows, labels), amounts)
            offsets = np.array([offset for _, offset in parts], np.int32)
            ngrams.append(([name for name, _ in parts], NgramTable(keys, matrix, offsets, strides)))
        return sparse, ngrams

    def _learn(self, new: NewWords) -> None:
        dense = self._dense.reshape(DIMENSIONS, -1)
        rows = (
            new.words.vectors @ dense if self._has_dense else np.zeros((len(new.numbers), dense.shape[1]), np.float32)
        )
        for attribute, table in self._tables[0].items():
            table.add_to(rows, new.values(attribute))
        self._rows[new.numbers] = rows.reshape(-1, *self._rows.shape[1:])
        for attribute, values in self._values_of_type.items():
            values[new.numbers] = new.values(attribute)

    def scores(self, block: Block) -> Floats:
        """Rows are padded to whole vectors."""
        from bnner.native.decoder import sum_windows

        scores = sum_windows(self._rows, block.types, block.sentences)
        columns: dict[str, Ints] = {}
        for names, table in self._tables[1]:
            for name in set(names) - set(columns):
                columns[name] = (
                    self._cache.value_numbers(name, block.columns[name])
                    if name in TOKEN_ATTRIBUTES
                    else self._values_of_type[name].take(block.types)
                )
            table.add_to(scores, np.stack([columns[name] for name in names]), block.sentences)
        return scores
