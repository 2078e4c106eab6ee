"""Trains the members of a vote, and weighs them on a part of the training data that they have not seen."""

from collections import Counter
from collections.abc import Sequence

from bnner.engines.base import Stage
from bnner.engines.vote import VoteStage
from bnner.errors import InputError
from bnner.labelled.schemes import split_tag
from bnner.labelled.sentence import Sentences
from bnner.model.labels import entity_tag, make_label, pos_tag
from bnner.model.model import Model
from bnner.tagging.annotator import Annotator
from bnner.training.stages import StageTrainer

_HELD_OUT_SHARE = 0.2

Outcomes = Counter[tuple[str, str]]
"""How often each right label met each predicted one."""


def train_vote(trainer: StageTrainer, corpora: Sequence[Sentences]) -> VoteStage:
    singles = [trainer.with_engine(engine) for engine in trainer.options.engines]
    vote = trainer.options.vote
    outcomes = [Outcomes() if vote == "majority" else held_out_outcomes(single, corpora) for single in singles]
    return weighted([single.train(corpora) for single in singles], outcomes, vote)


def held_out_outcomes(trainer: StageTrainer, corpora: Sequence[Sentences]) -> Outcomes:
    cut = round(len(corpora[0]) * (1 - _HELD_OUT_SHARE))
    if not 0 < cut < len(corpora[0]):
        raise InputError("there are too few sentences to weigh the engines; use --vote majority")
    stage = trainer.train([corpora[0][:cut], *corpora[1:]])
    annotator = Annotator(Model(trainer.options.language, trainer.resources, {trainer.name: stage}))
    outcomes, labels = Outcomes(), stage.labels
    for example in trainer.examples([corpora[0][cut:]], annotator):
        found = annotator.labellers[trainer.name].label(example.block).tolist()
        outcomes.update(zip(example.labels, map(labels.__getitem__, found), strict=True))
    return outcomes


def weighted(members: Sequence[Stage], outcomes: Sequence[Outcomes], vote: str) -> VoteStage:
    weights = []
    for member, own in zip(members, outcomes, strict=True):
        overall = 1.0 if vote == "majority" else _f_score(own, None)
        # `O` is nearly always right, so its own score would outvote every entity.
        per_tag = {label: _f_score(own, _tag(label)) or overall for label in member.labels if label != make_label()}
        weights.append({label: per_tag.get(label, overall) if vote == "tag-f" else overall for label in member.labels})
    return VoteStage(members, weights)


def _tag(label: str) -> str:
    return split_tag(entity_tag(label))[1] or pos_tag(label)


def _f_score(outcomes: Outcomes, tag: str | None) -> float:
    """By token, for one POS tag or entity type, or for all."""

    def counts(label: str) -> bool:
        return _tag(label) == tag if tag else bool(_tag(label))

    right = sum(count for (gold, found), count in outcomes.items() if gold == found and counts(gold))
    total = sum(count * (counts(gold) + counts(found)) for (gold, found), count in outcomes.items())
    return round(2 * right / total, 4) if total else 0.0
