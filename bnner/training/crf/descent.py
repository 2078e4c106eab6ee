"""Minimises the CRF's penalised negative log-likelihood with AdaGrad."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bnner.arrays import Flags, Floats, Ints
from bnner.training.crf.likelihood import Batch, expectations
from bnner.training.crf.token_table import NO_FEATURE, TokenTable

_RATE = 0.25
# The share of the passes, at the end, over which the rate falls to zero.
_SLOWING = 0.6
# A small corpus takes smaller batches, so that a pass still has many steps.
_MOST_SENTENCES, _FEWEST_BATCHES = 96, 100
_RULED_OUT = -1e4


@dataclass(frozen=True, slots=True)
class Settings:
    c1: float
    c2: float
    passes: int
    dropout: float = 0.1
    """The share of a token's features that is hidden at each step, so that no answer rests on one of them."""
    most_weights: int = 320_000
    """Of features. The smallest are dropped once the rate starts to fall, while the rest can still make up for them."""
    stiffness: tuple[float, ...] = (1.0,)
    """Multiplies `c2`, for each label or for all."""


@dataclass(frozen=True, slots=True)
class Parameters:
    """Each has a column for each label."""

    features: Floats
    vectors: Floats
    transitions: Floats


class _AdaGrad:
    """Moves a matrix from where it starts. The penalties are on the distance, so the start is a prior."""

    def __init__(self, start: Floats, settings: Settings, speed: float) -> None:
        self.start, self.change = start, np.zeros_like(start)
        self.all_rows = np.arange(len(start), dtype=np.int32)
        self._squares = np.full_like(start, 0.3)
        self._settings, self._speed = settings, speed
        self._pull: Floats = np.array([2 * settings.c2 * each for each in settings.stiffness], np.float32)

    def step(self, rows: Ints, gradient: Floats, share: Floats | float, rate: float) -> None:
        """`share` is the part of each row's penalty that falls to this batch."""
        change = self.change.take(rows, axis=0)
        gradient = gradient + share * self._pull * change
        self._squares[rows] = squares = self._squares.take(rows, axis=0) + gradient * gradient
        size = (rate * self._speed) / np.sqrt(squares)
        change = change - size * gradient
        shrinkage = size * (self._settings.c1 * share)
        self.change[rows] = change - np.minimum(np.maximum(change, -shrinkage), shrinkage)

    def keep_largest(self, count: int) -> None:
        """The other changes are undone, and never made again."""
        sizes = np.abs(self.change)
        if np.count_nonzero(sizes) > count:
            dropped = sizes <= np.partition(sizes, -count - 1, axis=None)[-count - 1]
            self.change[dropped], self._squares[dropped] = 0, np.inf


def fit(
    table: TokenTable,
    right: Ints,
    accepted: Flags,
    start: Parameters,
    settings: Settings,
    on_step: Callable[[float], None],
) -> Parameters:
    """`accepted[right[token]]` says which labels count as right there. `on_step` is told the share that is done."""
    features = _AdaGrad(start.features, settings, speed=1)
    vectors, transitions = (_AdaGrad(each, settings, speed=2) for each in (start.vectors, start.transitions))
    uses = np.bincount(table.features.ravel(), minlength=len(start.features)).clip(1).astype(np.float32)
    generator, scale, is_pruned = np.random.default_rng(0), 1 / (1 - settings.dropout), False
    for done, batch in _batches(table.sentences, settings.passes, generator):
        on_step(done)
        if not is_pruned and done >= 1 - _SLOWING:
            features.keep_largest(settings.most_weights)
            is_pruned = True
        own, dense = _with_dropout(table, batch.tokens, settings.dropout, generator)
        rows, places = _distinct(own.T, len(uses))
        scores = (
            (features.start.take(rows, axis=0) + features.change.take(rows, axis=0)).take(places, axis=0).sum(axis=0)
        )
        scores = scale * (scores + dense @ (vectors.start + vectors.change))
        moves = transitions.start + transitions.change
        by_token, by_move = _gradients(batch, scores, moves, accepted[right[batch.tokens]])

        by_feature = _sums(by_token, places, len(rows))
        by_feature[rows == NO_FEATURE] = 0
        counts = np.bincount(places.ravel()).astype(np.float32)
        rate, share = _RATE * min(1, (1 - done) / _SLOWING), len(batch.tokens) / len(right)
        features.step(rows, by_feature, (counts / uses[rows])[:, None], rate)
        vectors.step(vectors.all_rows, dense.T @ by_token, share, rate)
        transitions.step(transitions.all_rows, by_move, share, rate)
    return Parameters(*(each.start + each.change for each in (features, vectors, transitions)))


def _batches(sentences: Ints, passes: int, generator: np.random.Generator) -> Iterator[tuple[float, Batch]]:
    """Each with the share of the work that comes before it."""
    starts, lengths = sentences[:-1], np.diff(sentences)
    count = min(len(starts), max(_FEWEST_BATCHES, len(starts) // _MOST_SENTENCES))
    for number in range(passes):
        for at, chosen in enumerate(np.array_split(generator.permutation(len(starts)), count)):
            yield (number + at / count) / passes, Batch.of(starts[chosen], lengths[chosen])


def _with_dropout(table: TokenTable, tokens: Ints, share: float, generator: np.random.Generator) -> tuple[Ints, Floats]:
    """The tokens' features and their vectors side by side. A vector is hidden as a whole."""
    features = table.features[tokens]
    features[generator.random(features.shape, np.float32) < share] = NO_FEATURE
    vectors: list[Floats] = [np.zeros((len(tokens), 0), np.float32)]
    for each in table.vector_features:
        vectors.append(each.vectors.take(each.rows[tokens], axis=0))
        vectors[-1][generator.random(len(tokens)) < share] = 0
    return features, np.hstack(vectors)


def _distinct(numbers: Ints, limit: int) -> tuple[Ints, Ints]:
    """The numbers that occur, and the place of each number among them. Several times faster than `np.unique`."""
    occurs = np.zeros(limit, np.bool_)
    occurs[numbers] = True
    distinct, places = np.flatnonzero(occurs).astype(np.int32), np.empty(limit, np.int32)
    places[distinct] = np.arange(len(distinct))
    return distinct, places.take(numbers)


def _gradients(batch: Batch, scores: Floats, transitions: Floats, accepted: Flags) -> tuple[Floats, Floats]:
    """What the model expects, less what it expects among the right answers."""
    labels, moves = expectations(batch, scores, transitions)
    if accepted.sum() > len(accepted):
        right_labels, right_moves = expectations(batch, np.where(accepted, scores, _RULED_OUT), transitions)
    else:
        earlier, later = batch.pairs()
        right_labels = accepted.astype(np.float32)
        right_moves = right_labels[earlier].T @ right_labels[later]
    return labels - right_labels, moves - right_moves


def _sums(by_token: Floats, places: Ints, size: int) -> Floats:
    """For each feature, the sum over the tokens that have it. `places` has a column for each token."""
    flat = places.ravel().astype(np.intp)
    columns = [np.bincount(flat, np.tile(column, len(places)), size) for column in by_token.T.astype(np.float64)]
    return np.array(columns, np.float32).T.copy()
