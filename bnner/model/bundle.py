"""A model as one file, with all that tagging needs and no pickle."""

import hashlib
from dataclasses import asdict

import orjson

from bnner.errors import UsageError
from bnner.languages import rules
from bnner.model.archive import Archive, pack
from bnner.model.engines.registry import from_folder, in_folder, restore_stage
from bnner.model.model import EntityRules, Model
from bnner.model.shipped import locate_model
from bnner.paths import PathLike
from bnner.resources.resources import Resources
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.version import __version__

FORMAT, FORMAT_VERSION = "bnner-model", 2


def bundle_bytes(model: Model) -> bytes:
    members = model.resources.to_members() | {"rules.json": orjson.dumps(asdict(model.rules))}
    stages = {}
    for name, stage in model.stages.items():
        stages[name], files = stage.stored()
        members |= in_folder(name, files)
    description = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "bnner_version": __version__,
        "language": model.language,
        "pos_tags": model.pos_tags,
        "entity_types": model.entity_types,
        "uses_titles": model.uses("wiki"),
        "training": model.training,
        "stages": stages,
    }
    return pack(description, members)


class Bundle:
    """Opening reads only the description; `model` reads and checks the rest."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._archive = data, Archive(data, name, FORMAT, FORMAT_VERSION)
        self.description = self._archive.description
        with self._archive.checked():
            self.language: str = self.description["language"]

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self._data).hexdigest()

    def verify(self) -> None:
        self._archive.members()

    def model(self) -> Model:
        members = self._archive.members()
        with self._archive.checked():
            stages = {
                name: restore_stage(description, from_folder(name, members))
                for name, description in self.description["stages"].items()
            }
            rules = EntityRules(**orjson.loads(members["rules.json"]))
            model = Model(self.language, Resources.from_members(members), stages, rules, self.description["training"])
            if not [*model.pos_tags, *model.entity_types]:  # This reads, and so checks, every stage.
                raise ValueError("it has no labels")
            return model

    def require(self, options: TagOptions, *, titles: Names | None) -> None:
        """Refuses what this model cannot do."""
        name, stages = self._archive.name, self.description["stages"]
        has_marginals = stages.get("joint", stages.get("ner", {})).get("engine") == "crf"
        if titles and not (self.description["uses_titles"] or has_marginals):
            raise UsageError(f"{name} was trained without a title list, so it cannot use one")
        if titles and set(titles.values()).isdisjoint(types := self.description["entity_types"]):
            raise UsageError(f"no name in the title list has one of the types of {name}: {', '.join(types)}")
        if options.wants_confidence and not has_marginals:
            raise UsageError(f"confidence needs entities from a CRF, which {name} does not have")
        if options.transliterate and self.language != "bn":
            raise UsageError(f"only Bengali names can be transliterated, and {name} is for {self.language!r}")
        if options.quantities and not rules(self.language, "numbers"):
            raise UsageError(f"there are no rules for quantities in {self.language!r}, the language of {name}")


def open_bundle(model: PathLike) -> Bundle:
    """By a shipped model's name or a local path."""
    return Bundle(locate_model(model).read_bytes(), str(model))
