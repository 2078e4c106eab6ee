"""Arguments that several commands share."""

import argparse
import dataclasses
import logging
import os
import warnings
from typing import TYPE_CHECKING, Any, TypeVar

from bnner.errors import UsageError
from bnner.labelled.options import LabelOptions
from bnner.languages import available_languages
from bnner.languages.tagsets import TAG_MAPS
from bnner.reading.options import ENCODINGS, INPUT_FORMATS, SPLITS

if TYPE_CHECKING:
    from apache_beam.options.pipeline_options import PipelineOptions

Options = TypeVar("Options")


def options_from(arguments: argparse.Namespace, kind: type[Options]) -> Options:
    """A dataclass of options from the arguments of the same names."""
    fields: Any = dataclasses.fields(kind)  # type: ignore[arg-type]
    return kind(**{each.name: getattr(arguments, each.name) for each in fields if each.name in arguments})


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {text!r}")
    return int(text)


def share(text: str) -> float:
    try:
        value = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        value = -1
    # A bare 1 could mean one record, 1% or all.
    if not (0 <= value < 1 or (value == 1 and text.endswith("%"))):
        raise argparse.ArgumentTypeError(f"expected a share such as 5% or 0.05, not {text!r}")
    return value


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        default="default",
        metavar="NAME|PATH",
        help="default, pipelined, joint, or a bundle's path",
    )
    parser.add_argument("--titles", metavar="FILE", help="a titles.tsv whose names are added to the model's own")


def add_language(parser: argparse.ArgumentParser, default: str | None = "bn") -> None:
    note = f"default: {default}" if default else "checked against the model's"
    parser.add_argument("--language", choices=available_languages(), default=default, help=note)


def add_reading(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("reading")
    group.add_argument("--text-field", metavar="NAME", help="the field with the text (default: found by its text)")
    group.add_argument("--headline", action="store_true", help="put the headline before the text")
    group.add_argument("--headline-field", metavar="NAME", help="the same, naming the headline's field")
    group.add_argument("--split", choices=SPLITS, default="line", help="a document in plain text (default: line)")
    group.add_argument("--no-header", action="store_true", help="a table's first row is data")
    group.add_argument("--convert-legacy", action="store_true", help="turn text in a Bijoy font into Unicode")
    group.add_argument("--encoding", type=str.lower, choices=ENCODINGS, help="of files that are not Unicode")
    group.add_argument("--input-format", choices=INPUT_FORMATS, help="default: by suffix, then by content")
    group.add_argument(
        "--max-rejected", type=share, default="1%", metavar="SHARE", help="fail above this (default: 1%%)"
    )
    return group


def add_document_fields(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--id-field", metavar="NAME", help="the field for doc_id (default: an id or URL field)")
    group.add_argument(
        "--keep",
        type=_names,
        action="extend",
        default=[],
        metavar="NAME,...",
        help="fields to copy into meta",
    )


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=positive, metavar="N", help="default: one for each core")
    parser.description = f"{parser.description}\n\nBeam's own options, such as --runner, go last."


def beam_options(arguments: argparse.Namespace) -> "PipelineOptions":
    if not arguments.debug:
        # Beam logs every worker's traceback and much else; we report the cause once.
        os.environ.setdefault("GRPC_VERBOSITY", "NONE")
        logging.disable(logging.CRITICAL)
        warnings.simplefilter("ignore")
    from ..runners import runner

    return runner.parse_options(arguments.beam_options, workers=getattr(arguments, "workers", None))


def add_labels(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("labels")
    group.add_argument(
        "--map",
        type=_names,
        action="extend",
        default=[],
        metavar="OLD=NEW,...",
        help=f"rename POS tags and entity types; NEW may be O. Ready-made: {', '.join(TAG_MAPS)}",
    )
    group.add_argument("--types", type=_names, metavar="TYPE,...", help="keep only these entity types")
    group.add_argument("--pos-column", type=positive, metavar="N", help="default: 2, or 4 (UPOS) in CoNLL-U")
    group.add_argument("--ner-column", type=positive, metavar="N", help="default: the outermost entities")


def label_options(arguments: argparse.Namespace) -> LabelOptions:
    mapping: dict[str, str] = {}
    for item in arguments.map:
        old, _, new = item.partition("=")
        if item not in TAG_MAPS and not (old and new):
            raise UsageError(f"--map takes OLD=NEW or one of {', '.join(TAG_MAPS)}, not {item!r}")
        mapping |= TAG_MAPS.get(item, {old: new})
    language = getattr(arguments, "language", None) or "bn"
    return LabelOptions(mapping, arguments.types, arguments.pos_column, arguments.ner_column, language)
