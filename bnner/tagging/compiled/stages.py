"""A model's stages, as the compiled pass takes them."""

from collections.abc import Sequence

from bnner.model.engines.base import Stage
from bnner.model.engines.classifier import ClassifierStage
from bnner.model.engines.crf import CrfStage
from bnner.model.engines.search import PathWeights
from bnner.model.engines.vote import VoteStage
from bnner.model.model import Model
from bnner.model.weight_tables import WeightTables
from bnner.native import core

_Linear = CrfStage | ClassifierStage


def can_compile(model: Model) -> bool:
    """It can unless it has an HMM."""
    return all(isinstance(member, _Linear) for stage in model.stages.values() for member in _members(stage))


def linear_members(stage: Stage) -> list[_Linear]:
    return [member for member in _members(stage) if isinstance(member, _Linear)]


def stage_plan(stage: Stage) -> core.StagePlan:
    ballot = None
    if isinstance(stage, VoteStage):
        votes = [each.ravel().tolist() for each in stage.votes()]
        ballot = core.Ballot(votes=votes, paths=_paths(stage.path_weights()))
    return core.StagePlan(members=list(map(_member, linear_members(stage))), ballot=ballot)


def _members(stage: Stage) -> Sequence[Stage]:
    return stage.members if isinstance(stage, VoteStage) else [stage]


def _member(stage: _Linear) -> core.Member:
    search = None
    if isinstance(stage, ClassifierStage):
        paths = _paths(stage.path_weights())
        search = core.ClassifierSearch(paths=paths, is_greedy=stage.is_greedy, is_backward=stage.backward)
    return core.Member(weights=_weights(stage.tables), search=search)


def _paths(weights: PathWeights) -> core.PathWeights:
    return core.PathWeights(
        first=weights.first.tolist(), moves=weights.moves.ravel().tolist(), last=weights.last.tolist()
    )


def _weights(tables: WeightTables) -> core.StageWeights:
    templates = [
        core.TemplateWeights(
            parts=each.template.parts,
            is_of_vector=bool(each.template.dimensions),
            values=each.values,
            labels=each.labels,
            weights=each.weights,
        )
        for each in tables.by_template
    ]
    between_labels = tables.transitions[: len(tables.labels)]
    return core.StageWeights(transitions=between_labels, values=tables.values, templates=templates)
