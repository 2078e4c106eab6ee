"""Reads the labelled files and resources that `train`, `evaluate` and `experiment` are given."""

import argparse
import os
from collections.abc import Collection, Sequence
from typing import Any

from bnner.labelled.options import LabelOptions
from bnner.labelled.reader import Layer, read_corpus
from bnner.labelled.sentence import Corpus
from bnner.resources.folder import read_resources, with_lists
from bnner.resources.resources import Resources
from bnner.training.options import TrainingOptions

from .arguments import positive
from .console import warn

_PROBLEMS_SHOWN = 5


def read_labelled(path: str, layers: Collection[Layer], options: LabelOptions, *, verbose: bool) -> Corpus:
    corpus = read_corpus(path, layers, options)
    shown = corpus.problems if verbose else corpus.problems[:_PROBLEMS_SHOWN]
    for remark in (*corpus.notices, *shown):
        warn(remark)
    if hidden := len(corpus.problems) - len(shown):
        warn(f"{path}: {hidden} more malformed line(s); --debug lists them all")
    return corpus


def read_layers(
    pos: Sequence[str], ner: Sequence[str], options: LabelOptions, *, verbose: bool
) -> tuple[list[Corpus], list[Corpus]]:
    """A file given for both layers is read once, with both."""
    layers: dict[str, list[Layer]] = {}
    for path in pos:
        layers.setdefault(os.path.normpath(path), []).append("pos")
    for path in ner:
        layers.setdefault(os.path.normpath(path), []).append("ner")
    corpora = {path: read_labelled(path, own, options, verbose=verbose) for path, own in layers.items()}
    return [corpora[os.path.normpath(path)] for path in pos], [corpora[os.path.normpath(path)] for path in ner]


def _gazetteer(text: str) -> tuple[str | None, str]:
    kind, equals, path = text.partition("=")
    return (kind, path) if equals and kind.isidentifier() else (None, text)


def add_crf_settings(group: Any) -> None:
    usual = TrainingOptions()
    group.add_argument("--c1", type=float, default=usual.c1, help=f"the CRF's L1 penalty (default: {usual.c1})")
    group.add_argument("--c2", type=float, default=usual.c2, help=f"its L2 penalty (default: {usual.c2})")
    group.add_argument(
        "--iterations",
        type=positive,
        default=usual.iterations,
        help=f"passes over the data (default: {usual.iterations})",
    )


def add_training_data(parser: argparse.ArgumentParser) -> None:
    for layer in ("pos", "ner"):
        parser.add_argument(
            f"--{layer}",
            nargs="+",
            action="extend",
            default=[],
            metavar="FILE",
            help=f"files labelled with {layer.upper()} tags; the model follows the first one's conventions",
        )
    parser.add_argument("--resources", metavar="DIR", help="a folder from `bnner induce`")
    parser.add_argument(
        "--gazetteer",
        type=_gazetteer,
        action="append",
        default=[],
        metavar="[TYPE=]FILE",
        help="a list of names of one TYPE, or a table with name and type columns; may be repeated",
    )
    parser.add_argument("--dictionary", metavar="FILE", help="common words, which start no listed name")
    parser.add_argument("--proper-noun-tag", metavar="TAG", help="for a joint model (default: NP, NNP or PROPN)")


def resources_of(arguments: argparse.Namespace, induced: Resources | None = None) -> Resources:
    induced = induced or read_resources(arguments.resources, arguments.language)
    return with_lists(induced, arguments.language, arguments.gazetteer, arguments.dictionary)
