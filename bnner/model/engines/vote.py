"""Several engines' labels, combined by weighted votes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnner.arrays import Floats, Ints
from bnner.model.block import Block
from bnner.model.engines.base import Admissible, Files, Labeller, Stage
from bnner.model.engines.crf import CrfStage
from bnner.model.engines.registry import from_folder, in_folder, restore_stage
from bnner.model.engines.scorer import Scorer
from bnner.model.engines.search import PathWeights, best_paths
from bnner.model.labels import make_label
from bnner.model.templates import Template

# Too small to outweigh anything, it gives a tie to the member named first.
_PRECEDENCE = 1e-4


@dataclass(frozen=True)
class VoteStage:
    members: Sequence[Stage]
    weights: Sequence[dict[str, float]]
    """For each member, what its vote for each label counts."""

    @property
    def labels(self) -> list[str]:
        return sorted({label for member in self.members for label in member.labels})

    @property
    def templates(self) -> list[Template]:
        return [template for member in self.members for template in member.templates]

    def votes(self) -> list[Floats]:
        """For each member, a row for each of its labels, of what that counts for each of the stage's."""
        labels = self.labels
        matrices: list[Floats] = []
        for rank, (member, weights) in enumerate(zip(self.members, self.weights, strict=True)):
            votes = np.zeros((len(member.labels), len(labels)), np.float32)
            for row, label in enumerate(member.labels):
                votes[row, labels.index(label)] = weights[label] + _PRECEDENCE / 2**rank
            matrices.append(votes)
        return matrices

    def path_weights(self) -> PathWeights:
        """Token by token, votes could begin an entity and never end it, so the best admissible sequence wins."""
        return PathWeights.of(Admissible.among(self.labels))

    def labeller(self) -> Labeller:
        return _Ballot(
            self, [_Viterbi(each) if isinstance(each, CrfStage) else each.labeller() for each in self.members]
        )

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        descriptions, files = [], dict[str, bytes]()
        for number, member in enumerate(self.members):
            description, own = member.stored()
            descriptions.append(description)
            files |= in_folder(str(number), own)
        return {"engine": "vote", "members": descriptions, "weights": self.weights}, files


def restore(description: dict[str, Any], files: Files) -> VoteStage:
    members = [
        restore_stage(each, from_folder(str(number), files)) for number, each in enumerate(description["members"])
    ]
    for member, weights in zip(members, description["weights"], strict=True):
        if not weights.keys() >= set(member.labels):
            raise ValueError("a member's vote has no weight")
    return VoteStage(members, description["weights"])


class _Viterbi:
    """A CRF's labels, without the feature strings that make CRFsuite slower than all the other members together."""

    def __init__(self, stage: CrfStage) -> None:
        any_order = Admissible.among([make_label()] * len(stage.labels))
        self._scorer, self._paths = Scorer(stage.tables), PathWeights.of(any_order, moves=stage.tables.transitions)

    def label(self, block: Block) -> Ints:
        return best_paths(self._scorer.scores(block), block.sentences, self._paths)


class _Ballot:
    def __init__(self, stage: VoteStage, labellers: Sequence[Labeller]) -> None:
        self._labellers, self._votes, self._paths = labellers, stage.votes(), stage.path_weights()

    def label(self, block: Block) -> Ints:
        ballots = [votes[each.label(block)] for each, votes in zip(self._labellers, self._votes, strict=True)]
        return best_paths(np.sum(ballots, axis=0), block.sentences, self._paths)
