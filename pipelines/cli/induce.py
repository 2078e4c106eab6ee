"""`bnner induce`."""

import argparse

from bnner.errors import UsageError
from bnner.induction.affixes import AFFIX_THRESHOLD
from bnner.reading.options import ReadOptions

from ..problems import by_reason
from . import arguments as shared
from .console import progress_bar, say, warn

TAKES_BEAM_OPTIONS = True
EXAMPLES = """\
  bnner induce --corpus news/ --wikipedia bnwiki-latest-pages-articles-multistream.xml.bz2 --output resources
  bnner induce --wikipedia 'dump/*.bz2' --output resources --no-redirects"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    many = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("--corpus", metavar="INPUT", help="raw text, read as `bnner tag` reads it", **many)  # type: ignore[arg-type]
    parser.add_argument("--wikipedia", metavar="DUMP", help="MediaWiki XML dumps or exports", **many)  # type: ignore[arg-type]
    parser.add_argument("--output", required=True, metavar="DIR", help="the folder for the resources")
    shared.add_language(parser)
    shared.add_workers(parser)
    corpus = parser.add_argument_group("corpus")
    for flag, default, meaning in (
        ("--affix-threshold", AFFIX_THRESHOLD, "keep affixes whose frequency times length is above N"),
        ("--min-count", 3, "leave rarer words out of the lexicon and clusters"),
        ("--max-words", 250_000, "and keep at most the N most frequent"),
    ):
        kind = int if flag == "--affix-threshold" else shared.positive
        corpus.add_argument(flag, type=kind, default=default, metavar="N", help=f"{meaning} (default: {default})")
    titles = parser.add_argument_group("Wikipedia")
    for group, name, meaning in (
        (corpus, "clusters", "skip the second pass: vectors, clusters, patterns and names"),
        (titles, "infoboxes", "do not class pages by their infobox"),
        (titles, "redirects", "do not list redirects as aliases"),
        (titles, "definition-check", "trust keywords without a first sentence that agrees"),
    ):
        group.add_argument(f"--no-{name}", dest=name.replace("-", "_"), action="store_false", help=meaning)
    shared.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    if not arguments.corpus and not arguments.wikipedia:
        raise UsageError("give --corpus, --wikipedia or both")
    options = shared.beam_options(arguments)
    from bnner.wikipedia.page_rules import TitleOptions

    from ..induce.corpus import CorpusSettings
    from ..induce.job import run_induction

    arguments.reading = shared.options_from(arguments, ReadOptions)
    with progress_bar() as progress:
        description, warnings = run_induction(
            arguments.corpus,
            arguments.wikipedia,
            arguments.output,
            settings=shared.options_from(arguments, CorpusSettings),
            title_options=shared.options_from(arguments, TitleOptions),
            max_rejected=arguments.max_rejected,
            options=options,
            progress=progress,
        )
    for warning in warnings:
        warn(warning)
    if description is None:
        say("The job is written for Dataflow to run.")
        return
    latest = description["run"]
    rejected = f"; rejected {by_reason(latest['rejected'])}" if latest["rejected"] else ""
    say(f"Read {by_reason(latest['counts'])}{rejected}. Wrote to {arguments.output}:")
    for name, rows in latest["rows"].items():
        say(f"  {name:<15} {rows:>9,} rows")
