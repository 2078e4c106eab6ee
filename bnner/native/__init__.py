"""The compiled pass. Its folders mirror the library's, whose plain code is its reference and its fallback."""

import importlib


def _is_built() -> bool:
    try:
        importlib.import_module(f"{__name__}.core")
    except ImportError:
        return False
    return True


AVAILABLE = _is_built()
