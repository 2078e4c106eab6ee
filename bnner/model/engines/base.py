"""What every engine provides."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from bnner.arrays import Flags, Ints
from bnner.labelled.schemes import OUTSIDE, may_follow
from bnner.model.block import Block
from bnner.model.labels import entity_tag
from bnner.model.templates import Template


class Labeller(Protocol):
    def label(self, block: Block) -> Ints:
        """For each token, an index into the stage's labels."""


class Stage(Protocol):
    """One trained sequence model."""

    @property
    def labels(self) -> list[str]: ...

    @property
    def templates(self) -> Sequence[Template]: ...

    def labeller(self) -> Labeller: ...

    def stored(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        """Its description, with `engine` among the keys, and its files. The engine's `restore` takes them back."""


@dataclass(frozen=True, slots=True)
class Example:
    """A block with its right labels."""

    block: Block
    labels: list[str]
    corpus: str


@dataclass(frozen=True, slots=True)
class Admissible:
    """Which labels may open a sentence, follow one another, and close it."""

    first: Flags
    pairs: Flags
    last: Flags

    @classmethod
    def among(cls, labels: Sequence[str]) -> "Admissible":
        tags = [entity_tag(label) for label in labels]
        return cls(
            np.array([may_follow(OUTSIDE, tag) for tag in tags]),
            np.array([[may_follow(before, tag) for tag in tags] for before in tags]),
            np.array([may_follow(tag, OUTSIDE) for tag in tags]),
        )


def parse_templates(texts: Iterable[str]) -> list[Template]:
    return [Template.parse(text) for text in texts]


Files = Mapping[str, bytes]
