"""A trained model in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bnner.labelled.schemes import split_tag
from bnner.model.engines.base import Stage
from bnner.model.labels import entity_tag, pos_tag
from bnner.resources.resources import Resources
from bnner.resources.titles import Names


@dataclass(frozen=True)
class EntityRules:
    """What is done to entities after decoding."""

    never_names: list[str] = field(default_factory=list)
    """Words that are no entity on their own."""
    carry: bool = False
    """Whether confident entities decide doubtful mentions in their document."""
    parts: Names = field(default_factory=dict)
    """Words that the training data shows as names, for finding nested entities."""


@dataclass(frozen=True)
class Model:
    language: str
    resources: Resources
    stages: Mapping[str, Stage]
    """`joint`; or `pos`, `ner` or both, in that order."""
    rules: EntityRules = field(default_factory=EntityRules)
    training: Mapping[str, Any] = field(default_factory=dict)
    """A record of how it was trained."""

    @property
    def pos_tags(self) -> list[str]:
        stage = self.stages.get("joint") or self.stages.get("pos")
        return sorted({pos_tag(label) for label in stage.labels}) if stage else []

    @property
    def entity_types(self) -> list[str]:
        stage = self.stages.get("joint") or self.stages.get("ner")
        return sorted({split_tag(entity_tag(label))[1] for label in stage.labels} - {""}) if stage else []

    def with_known_types(self, names: Names) -> Names:
        types = set(self.entity_types)
        return {name: kind for name, kind in names.items() if kind in types}

    def uses(self, attribute: str) -> bool:
        templates = (template for stage in self.stages.values() for template in stage.templates)
        return any(name == attribute for template in templates for name, _ in template.parts)
