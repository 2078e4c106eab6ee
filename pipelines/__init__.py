"""bnner's tagging job and Beam transforms. The names listed here are the public API; every module below is internal."""

import importlib
from typing import TYPE_CHECKING, Any

from bnner.reading.options import ReadOptions

if TYPE_CHECKING:
    from .tag.documents import TagDocuments
    from .tag.job import TagFiles, tag_files
    from .transforms import ReadDocuments

__all__ = ["ReadDocuments", "ReadOptions", "TagDocuments", "TagFiles", "tag_files"]

_MODULE_OF_NAME = {
    "ReadDocuments": ".transforms",
    "TagDocuments": ".tag.documents",
    "TagFiles": ".tag.job",
    "tag_files": ".tag.job",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `bnner tag --text` starts without Beam."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULE_OF_NAME[name], __name__), name)
