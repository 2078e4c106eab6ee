"""The settings that shape a folder's records, and which changes to them a later run may make."""

import dataclasses
from typing import Any

import orjson

from bnner.errors import OutputError
from bnner.model.shipped import is_shipped, locate_model
from bnner.output.manifest import Manifest
from bnner.reading.options import ReadOptions

from .model_source import ModelSource


def settings_of(source: ModelSource, reading: ReadOptions, format: str) -> dict[str, Any]:
    """Only options that are not at their default are stored, so that a release can add new ones."""
    settings: dict[str, Any] = {"format": format, "model_sha256": source.model.sha256}
    if source.titles:
        settings["titles_sha256"] = source.titles.sha256
    for options in (reading, source.options):
        for each in dataclasses.fields(options):
            if (value := getattr(options, each.name)) != each.default:
                settings[each.name] = value
    return dict(orjson.loads(orjson.dumps(settings)))  # As the manifest will give them back.


def require_same_settings(previous: Manifest, fresh: Manifest, folder: str) -> None:
    """The one change allowed is the one that the user did not make: a release's new edition of a shipped model."""
    old, new = previous.settings, fresh.settings
    changed = [name.removesuffix("_sha256") for name in old | new if old.get(name) != new.get(name)]
    if "model" in changed and _name_one_shipped_model(previous.model["name"], fresh.model["name"]):
        changed.remove("model")
    if changed:
        raise OutputError(
            f"{folder} was tagged with a different {', '.join(changed).replace('_', '-')}; "
            "pass --overwrite to tag everything again, or choose another folder"
        )


def _name_one_shipped_model(first: str, second: str) -> bool:
    return is_shipped(first) and is_shipped(second) and locate_model(first) == locate_model(second)


def upgrade_notice(previous: Manifest, fresh: Manifest) -> str | None:
    """Given by the first run with a new model, or if that was killed, by the next."""
    earlier = sum(count for sha256, count in fresh.inputs_by_model().items() if sha256 != fresh.model["sha256"])
    is_news = previous.model["sha256"] != fresh.model["sha256"] or previous.status == "running"
    if not (earlier and is_news):
        return None
    return (
        f"the {fresh.model['name']} model has changed with bnner: new inputs get the new one, and {earlier:,} earlier "
        "input(s) keep their tags; to tag everything again, name all the inputs and pass --overwrite"
    )
