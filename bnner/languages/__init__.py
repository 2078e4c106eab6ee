"""Language rules. A language is a folder of TOML files here, one for each subject."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from bnner.errors import UsageError

_ROOT = Path(__file__).parent


def available_languages() -> list[str]:
    return sorted(path.parent.name for path in _ROOT.glob("*/text.toml"))


@cache
def rules(language: str, subject: str) -> dict[str, Any]:
    """The language's `<subject>.toml` laid over the shared one. Either file may be absent."""
    if language not in available_languages():
        raise UsageError(f"unknown language {language!r}; choose from {', '.join(available_languages())}")
    merged: dict[str, Any] = {}
    for path in (_ROOT / f"{subject}.toml", _ROOT / language / f"{subject}.toml"):
        if path.exists():
            merged |= tomllib.loads(path.read_text(encoding="utf-8"))
    return merged


def script_characters(language: str) -> list[str]:
    """Every code point in the Unicode blocks of the language's script."""
    return [chr(code) for first, last in rules(language, "text")["script"] for code in range(first, last + 1)]
