"""Finds a model by its name or path."""

import os
from importlib import resources
from pathlib import Path

from bnner.errors import ModelError
from bnner.paths import PathLike

_FILES = {"default": "pipelined.bnner", "pipelined": "pipelined.bnner", "joint": "joint.bnner"}


def is_shipped(model: PathLike) -> bool:
    return model in _FILES


def shipped_file(name: str) -> Path:
    return Path(str(resources.files("bnner_models") / name))


def locate_model(model: PathLike) -> Path:
    path = shipped_file(_FILES[os.fspath(model)]) if is_shipped(model) else Path(model).expanduser()
    if not path.is_file():
        raise ModelError(f"there is no model file at {path}; give a bundle's path or one of {', '.join(_FILES)}")
    return path
