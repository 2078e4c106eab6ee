"""`bnner experiment`."""

import argparse
import json
from pathlib import Path

from bnner.errors import UsageError
from bnner.evaluation.markdown import experiment_markdown
from bnner.extras import require_extra
from bnner.paths import check_writable, write_whole
from bnner.resources.folder import read_resources
from bnner.training.feature_sets import FEATURE_SETS, groups_of
from bnner.training.options import TrainingOptions

from . import arguments as shared
from .console import progress_bar, warn
from .labelled import add_crf_settings, add_training_data, read_layers, resources_of

EXAMPLES = """\
  bnner experiment --pos pos.conll --ner ner.conll --resources resources --output results
  bnner experiment --ner ner.conll --features baseline default --json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_training_data(parser)
    papers = [name for name in FEATURE_SETS if name.startswith("baseline")]
    parser.add_argument(
        "--features", nargs="+", default=papers, metavar="SET", help="a row each (default: the paper's)"
    )
    add_crf_settings(parser)
    parser.add_argument("--output", metavar="DIR", help="also write experiment.md and experiment.json here")
    parser.add_argument("--json", action="store_true", help="print JSON in place of Markdown")
    shared.add_language(parser)
    shared.add_labels(parser)


def run(arguments: argparse.Namespace) -> None:
    if not (arguments.pos or arguments.ner) or max(len(arguments.pos), len(arguments.ner)) > 1:
        raise UsageError("give one file for --pos, one for --ner, or both")
    require_extra("train", "an experiment")
    from bnner.training.experiment import Row, run_experiment

    if arguments.output:
        check_writable(Path(arguments.output, "experiment.json"))
    pos, ner = read_layers(arguments.pos, arguments.ner, shared.label_options(arguments), verbose=arguments.debug)
    induced = read_resources(arguments.resources, arguments.language)
    rows = {features: Row(features, induced) for features in arguments.features}
    with_wiki = [features for features in rows if {"wiki", "paper-wiki"} & set(groups_of(features))]
    if arguments.gazetteer or arguments.dictionary:
        listed = resources_of(arguments, induced)
        rows |= {f"{features}, with lists": Row(features, listed) for features in with_wiki}
    if not arguments.resources:
        warn("without --resources there are no induced affixes or titles, so some rows will be the same")
    options = TrainingOptions(
        language=arguments.language,
        c1=arguments.c1,
        c2=arguments.c2,
        iterations=arguments.iterations,
        proper_noun_tag=arguments.proper_noun_tag,
    )
    with progress_bar() as progress:
        results = run_experiment(next(iter(pos), None), next(iter(ner), None), rows, options, progress)
    texts = {
        "md": experiment_markdown(results),
        "json": json.dumps(results, ensure_ascii=False, indent=2) + "\n",
    }
    for suffix, text in texts.items() if arguments.output else ():
        write_whole(Path(arguments.output, f"experiment.{suffix}"), text.encode())
    print(texts["json" if arguments.json else "md"], end="")
