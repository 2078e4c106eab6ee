"""The optional dependencies, and the one way to ask whether they are there."""

from importlib.util import find_spec

from bnner.errors import BnnerError, UsageError

_MODULES_OF_EXTRA = {
    "train": ("scipy", "sklearn"),
    "html": ("trafilatura", "warcio", "protego", "feedparser"),
    "excel": ("openpyxl", "defusedxml", "xlrd"),
    "spacy": ("spacy",),
    "gcp": ("google.cloud.storage",),
    "aws": ("boto3",),
}


def has_extra(extra: str) -> bool:
    try:
        return all(map(find_spec, _MODULES_OF_EXTRA[extra]))
    except ModuleNotFoundError:  # The parent of a dotted name.
        return False


def needs_extra(extra: str, purpose: str) -> str:
    return f"{purpose} needs the `{extra}` extra: pip install '.[{extra}]'"


def require_extra(extra: str, purpose: str, error: type[BnnerError] = UsageError) -> None:
    if not has_extra(extra):
        raise error(needs_extra(extra, purpose))
