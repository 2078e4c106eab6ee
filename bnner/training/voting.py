"""Weighs the members of a vote by how they did on sentences that they had not seen."""

from collections import Counter
from collections.abc import Sequence

from bnner.labelled.schemes import split_tag
from bnner.model.engines.base import Stage
from bnner.model.engines.vote import VoteStage
from bnner.model.labels import entity_tag, make_label, pos_tag

Outcomes = Counter[tuple[str, str]]
"""How often each right label met each predicted one."""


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
