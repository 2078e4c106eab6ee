"""Part-of-speech tagging and named-entity recognition for Bengali.

The names listed here are the public API. Every module below is internal and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from bnner.document import Document
from bnner.errors import BnnerError, InputError, ModelError, OutputError, UsageError
from bnner.version import __version__ as __version__

if TYPE_CHECKING:
    from bnner.tagging.sentence import Entity, Quantity, Sentence, TaggedText
    from bnner.tagging.tagger import Tagger, load

__all__ = [
    "BnnerError",
    "Document",
    "Entity",
    "InputError",
    "ModelError",
    "OutputError",
    "Quantity",
    "Sentence",
    "TaggedText",
    "Tagger",
    "UsageError",
    "load",
]


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `bnner --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'bnner' has no attribute {name!r}")
    module = "tagger" if name in ("Tagger", "load") else "sentence"
    return getattr(importlib.import_module(f"bnner.tagging.{module}"), name)
