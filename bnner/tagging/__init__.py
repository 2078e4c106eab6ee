"""Applies a model to text."""

FALLBACK_WARNING = (
    "the compiled decoder is missing, so CRFsuite does the tagging, many times slower; "
    "reinstall bnner on a machine with a C++ compiler"
)
