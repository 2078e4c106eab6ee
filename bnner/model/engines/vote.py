"""Several engines' labels, combined by weighted votes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnner.arrays import Ints
from bnner.model.block import Block
from bnner.model.engines.base import Admissible, Files, Labeller, Stage
from bnner.model.engines.crf import CrfStage
from bnner.model.engines.registry import from_folder, in_folder, restore_stage
from bnner.model.engines.scorer import Scorer
from bnner.model.engines.search import best_paths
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
    return VoteStage(members, description["weights"])


class _Viterbi:
    """A CRF's labels, without the feature strings that make CRFsuite slower than all the other members together."""

    def __init__(self, stage: CrfStage) -> None:
        self._scorer, self._transitions = Scorer(stage.tables), stage.tables.transitions
        self._any_order = Admissible.among([make_label()] * len(stage.labels))

    def label(self, block: Block) -> Ints:
        return best_paths(self._scorer.scores(block), block.sentences, self._transitions, self._any_order)


class _Ballot:
    def __init__(self, stage: VoteStage, labellers: Sequence[Labeller]) -> None:
        labels, self._labellers = stage.labels, labellers
        self._admissible = Admissible.among(labels)
        self._votes = []
        for rank, (member, weights) in enumerate(zip(stage.members, stage.weights, strict=True)):
            votes = np.zeros((len(member.labels), len(labels)), np.float32)
            for row, label in enumerate(member.labels):
                votes[row, labels.index(label)] = weights[label] + _PRECEDENCE / 2**rank
            self._votes.append(votes)

    def label(self, block: Block) -> Ints:
        """Token by token, votes could begin an entity and never end it, so the best admissible sequence wins."""
        tally = np.sum(
            [votes[each.label(block)] for each, votes in zip(self._labellers, self._votes, strict=True)],
            axis=0,
        )
        return best_paths(tally, block.sentences, np.zeros(self._admissible.pairs.shape, np.float32), self._admissible)
