"""Turns a Dataflow Flex Template's parameters, which are all `--name=value`, into a `bnner` command line."""

import argparse
from collections.abc import Sequence

JOBS = ("tag", "induce")
_LISTS = ("input", "corpus", "wikipedia")
_SWITCHES = (
    "overwrite",
    "headline",
    "confidence",
    "nested",
    "transliterate",
    "full_names",
    "quantities",
    "convert_legacy",
)
_VALUES = (
    *("output", "format", "model", "titles", "language", "text_field", "id_field", "keep", "split"),
    *("max_rejected", "min_confidence", "affix_threshold"),
)
PARAMETERS = ("job", *_LISTS, *_SWITCHES, *_VALUES)


def command_line(argv: Sequence[str]) -> list[str]:
    """The options that the launcher adds for Beam go last, unchanged."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--job", choices=JOBS, default=JOBS[0])
    for name in PARAMETERS[1:]:
        parser.add_argument(f"--{name}", choices=("true", "false") if name in _SWITCHES else None)
    parsed, beam_options = parser.parse_known_args(argv)
    command = [parsed.job]
    for name in PARAMETERS[1:]:
        flag, value = f"--{name.replace('_', '-')}", getattr(parsed, name)
        if value and name in _LISTS:
            command += [flag] * (name != "input") + value.split(",")
        elif name in _SWITCHES:
            command += [flag] * (value == "true")
        elif value:
            command.append(f"{flag}={value}")
    return command + beam_options
