"""Where training starts when a base model is adapted: the base's weights, under the labels of the new data."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnner.labelled.schemes import OUTSIDE, may_follow, split_tag
from bnner.labelled.sentence import Sentences
from bnner.model.engines.crf import CrfStage
from bnner.model.labels import entity_tag, make_label, pos_tag
from bnner.model.model import Model
from bnner.model.templates import Template
from bnner.model.weights import Weights
from bnner.tagging.given_tokens import predictions
from bnner.training.crf.trainer import FORBIDDEN

_PREFIXES = "BIES"
# A new type starts as a copy of the base's type that this share of its words is taken for.
_ALIKE_SHARE = 0.5
# A type of the base has only been renamed if this share of its words has a type that starts as its copy.
_RENAMED_SHARE = 0.8
# A type that is like none of the base's starts as a copy of `O` that costs this much to open.
_OPENING_COST = 3.0
# Of the L2 penalty. The base's own labels rest on much data, and a new one on none.
_OLD_STIFFNESS, _NEW_STIFFNESS = 5.0, 0.1

Meetings = Counter[tuple[str, str]]
"""How many tokens have each pair of the data's tag and the base's."""


def starting_weights(base: Model, name: str, sentences: Sentences, templates: Sequence[Template]) -> Weights:
    """For the stage `pos` or `ner`, which must be a CRF in the base."""
    stage = base.stages[name]
    assert isinstance(stage, CrfStage)
    weights = _renumbered(stage, templates)
    return _pos_weights(weights, base, sentences) if name == "pos" else _entity_weights(weights, base, sentences)


def stiffness(start: Weights, base_labels: Sequence[str]) -> tuple[float, ...]:
    """A label that is only renamed is an old one. One that starts as the twin of another has everything to learn."""
    columns = [column.tobytes() for column in start.matrix().T]
    is_old = (label in base_labels or columns.count(own) == 1 for label, own in zip(start.labels, columns, strict=True))
    return tuple(_OLD_STIFFNESS if each else _NEW_STIFFNESS for each in is_old)


def _renumbered(stage: CrfStage, templates: Sequence[Template]) -> Weights:
    """A feature's name starts with its template's number. Those whose template is gone are dropped."""
    numbers = {str(old): str(templates.index(each)) for old, each in enumerate(stage.templates) if each in templates}
    parts = [feature.partition(" ") for feature in stage.weights.features]
    rows = [row for row, (number, _, _) in enumerate(parts) if number in numbers]
    features = [f"{numbers[parts[row][0]]} {parts[row][2]}" for row in rows]
    return Weights.of_matrix(stage.labels, features, stage.weights.matrix()[rows], stage.weights.transitions)


def _copied(weights: Weights, sources: dict[str, int]) -> Weights:
    """Each new label with the weights of an old one."""
    columns = list(sources.values())
    transitions = weights.transitions[np.ix_(columns, columns)]
    return Weights.of_matrix(list(sources), weights.features, weights.matrix()[:-1, columns], transitions)


def _commonest(meetings: Meetings, tag: str) -> tuple[str, float]:
    """The base's tag that meets this one most, and in what share of its tokens."""
    own = Counter({theirs: count for (ours, theirs), count in meetings.items() if ours == tag})
    theirs, count = own.most_common(1)[0]
    return theirs, count / own.total()


def _pos_weights(weights: Weights, base: Model, sentences: Sentences) -> Weights:
    meetings = Meetings()
    for sentence, found in zip(sentences, predictions(base, sentences), strict=True):
        meetings.update(zip(sentence.pos or (), found.pos, strict=True))
    known, sources = base.pos_tags, {}
    for tag in sorted({tag for tag, _ in meetings}):
        source = tag if tag in known else _commonest(meetings, tag)[0]
        sources[make_label(tag)] = weights.labels.index(make_label(source))
    return _copied(weights, sources)


def _entity_weights(weights: Weights, base: Model, sentences: Sentences) -> Weights:
    """A type that the data lacks stays in the model as a kind of `O`, or its names would pass for other types."""
    # Such a label has its old tag in the place of a POS tag.
    columns = {pos_tag(label) or entity_tag(label): column for column, label in enumerate(weights.labels)}
    old_types = sorted({split_tag(tag)[1] for tag in columns} - {""})
    meetings = _type_meetings(base, sentences)
    origins = {}
    for kind in sorted({kind for kind, _ in meetings} - {""}):
        theirs, share = _commonest(meetings, kind)
        origins[kind] = kind if kind in old_types else theirs if share >= _ALIKE_SHARE else ""

    outside = columns.get(OUTSIDE, 0)
    sources = {make_label(): outside}
    for kind, origin in origins.items():
        for prefix in _PREFIXES:
            sources[make_label(entity=f"{prefix}-{kind}")] = columns.get(f"{prefix}-{origin}", outside)
    for tag, column in columns.items():
        kind = split_tag(tag)[1]
        if kind and kind not in origins and not _is_renamed(kind, origins, meetings):
            sources[make_label(pos=tag)] = column
    return _with_order_of_labels(_copied(weights, sources), [column == outside for column in sources.values()])


def _type_meetings(base: Model, sentences: Sentences) -> Meetings:
    """A token outside every entity has the empty string."""
    meetings = Meetings()
    for sentence, found in zip(sentences, predictions(base, sentences), strict=True):
        ours, theirs = (
            {at: kind for start, end, kind in spans for at in range(start, end)}
            for spans in (sentence.entities or (), found.entities)
        )
        meetings.update((ours.get(at, ""), theirs.get(at, "")) for at in range(len(sentence.tokens)))
    return meetings


def _is_renamed(old_type: str, origins: dict[str, str], meetings: Meetings) -> bool:
    own = {ours: count for (ours, theirs), count in meetings.items() if theirs == old_type}
    copied = sum(count for ours, count in own.items() if origins.get(ours) == old_type)
    return copied > _RENAMED_SHARE * sum(own.values())


def _with_order_of_labels(weights: Weights, copies_outside: Sequence[bool]) -> Weights:
    """Copies know nothing of one another: `I-DATE` must follow `B-DATE`, and `I-CLUB` must not follow `B-PARTY`."""
    tags = [pos_tag(label) or entity_tag(label) for label in weights.labels]
    transitions = weights.transitions.copy()
    for column, tag in enumerate(tags):
        if copies_outside[column] and split_tag(tag)[0] in "BS":
            transitions[:, column] -= _OPENING_COST
        transitions[[not may_follow(before, tag) for before in tags], column] = FORBIDDEN
    return replace(weights, transitions=transitions)
