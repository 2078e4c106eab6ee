"""Stores and restores a stage of any engine."""

import importlib
from typing import Any

from bnner.model.engines.base import Files, Stage

_MODULES = {"crf": "crf", "hmm": "hmm", "maxent": "classifier", "svm": "classifier", "vote": "vote"}


def restore_stage(description: dict[str, Any], files: Files) -> Stage:
    """An engine's module is imported only when a model needs it."""
    stage: Stage = importlib.import_module(f"bnner.model.engines.{_MODULES[description['engine']]}").restore(
        description, files
    )
    return stage


def in_folder(folder: str, files: Files) -> dict[str, bytes]:
    return {f"{folder}/{name}": data for name, data in files.items()}


def from_folder(folder: str, files: Files) -> dict[str, bytes]:
    return {name.removeprefix(f"{folder}/"): data for name, data in files.items() if name.startswith(f"{folder}/")}
