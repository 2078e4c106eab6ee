"""`bnner tag`."""

import argparse
import sys
from dataclasses import asdict

from bnner.errors import InputError, UsageError
from bnner.output.formats import OUTPUT_FORMATS, require_format
from bnner.output.manifest import Manifest
from bnner.reading.options import ReadOptions
from bnner.tag_options import TagOptions
from bnner.tagging import FALLBACK_WARNING

from . import arguments as shared
from .console import progress_bar, say, warn
from .summary import describe_run

_PROBLEMS_SHOWN = 10

TAKES_BEAM_OPTIONS = True
EXAMPLES = """\
  bnner tag --text "রহিম ঢাকায় থাকেন।"
  bnner tag archive/ --output tagged --keep title,date
  bnner tag 'news/*.csv.gz' --output tagged --format avro --workers 4"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="files, folders or globs")
    parser.add_argument("--text", help="tag this text and print the result; standard input does the same")
    parser.add_argument("--output", metavar="DIR", help="the folder for the results")
    parser.add_argument("--format", choices=OUTPUT_FORMATS, help="default: jsonl")
    parser.add_argument("--overwrite", action="store_true", help="drop the folder's earlier results")
    shared.add_model(parser)
    shared.add_language(parser, default=None)
    shared.add_workers(parser)
    shared.add_document_fields(shared.add_reading(parser))
    extras = parser.add_argument_group("further fields")
    extras.add_argument("--confidence", action="store_true", help="give each entity a probability")
    extras.add_argument("--min-confidence", type=float, default=0.0, metavar="P", help="drop those below P")
    extras.add_argument("--nested", action="store_true", help="also list the entities inside others")
    extras.add_argument("--transliterate", action="store_true", help="spell each name in Latin letters")
    extras.add_argument("--full-names", action="store_true", help="give each entity its document's fullest name for it")
    extras.add_argument("--quantities", action="store_true", help="list dates, times, money and numbers, with values")


def run(arguments: argparse.Namespace) -> None:
    if arguments.inputs and arguments.text is not None:
        raise UsageError("give either INPUT files or --text, not both")
    if bool(arguments.inputs) != bool(arguments.output):
        raise UsageError("INPUT files and --output DIR go together; --text prints its result")
    if arguments.inputs:
        _tag_files(arguments)
    elif arguments.beam_options:
        raise UsageError(f"unrecognised arguments: {' '.join(arguments.beam_options)}")
    else:
        _tag_text(arguments)


def _check_language(arguments: argparse.Namespace, language: str) -> None:
    if arguments.language not in (None, language):
        raise UsageError(
            f"the model is for {language!r}, not {arguments.language!r}; "
            f"make one with `bnner train --language {arguments.language}` and pass it as --model"
        )


def _tag_text(arguments: argparse.Namespace) -> None:
    from bnner.document import Document
    from bnner.paths import naming
    from bnner.reading.script import foreign_script
    from bnner.reading.streams import text_lines
    from bnner.tagging.record_maker import RecordMaker
    from bnner.tagging.tagger import open_model

    from .highlight import show_records

    text = arguments.text
    if text is None:
        if sys.stdin is None or sys.stdin.isatty():
            raise UsageError("nothing to tag: give INPUT files, --text, or text on standard input")
        with naming("standard input"):
            text = "\n".join(line for _, line in text_lines(sys.stdin.buffer))
    elif text != text.encode(errors="replace").decode():
        raise InputError("the text is not UTF-8")
    options = shared.options_from(arguments, TagOptions)
    require_format(arguments.format or "jsonl", options)
    model, titles = open_model(arguments.model, arguments.titles, options)
    _check_language(arguments, model.language)
    maker = RecordMaker(model, titles=titles, options=options)
    if maker.decoder == "crfsuite":
        warn(FALLBACK_WARNING)
    if foreign := foreign_script(text, model.language):
        warn(f"the tags mean little: {foreign[1]}")
    documents = [Document("text", text)]
    if sys.stdout.isatty() and arguments.format is None:
        show_records(maker.records(documents))
    else:
        maker.write(sys.stdout.buffer, documents, arguments.format or "jsonl")


def _tag_files(arguments: argparse.Namespace) -> None:
    options = shared.beam_options(arguments)
    from ..tag.documents import TagDocuments
    from ..tag.job import tag_files
    from ..tag.plan import RunFailed

    further_fields = asdict(shared.options_from(arguments, TagOptions))
    tagging = TagDocuments(arguments.model, titles=arguments.titles, **further_fields)
    _check_language(arguments, tagging.source.language)
    try:
        with progress_bar() as progress:
            stored = tag_files(
                arguments.inputs,
                arguments.output,
                tagging=tagging,
                reading=shared.options_from(arguments, ReadOptions),
                format=arguments.format or "jsonl",
                overwrite=arguments.overwrite,
                max_rejected=arguments.max_rejected,
                options=options,
                progress=progress,
            )
    except RunFailed as failure:
        _show_run(failure.manifest, arguments.output)
        raise
    _show_run(Manifest.from_dict(stored), arguments.output)


def _show_run(manifest: Manifest, folder: str) -> None:
    is_handed_over = manifest.status == "running"
    say("The job is written for Dataflow to run." if is_handed_over else describe_run(manifest, folder))
    for warning in manifest.warnings:
        warn(warning)
    if manifest.run.get("decoder") == "crfsuite":
        warn(FALLBACK_WARNING)
    for problem in manifest.problems[1:_PROBLEMS_SHOWN]:  # The first is the run's own error.
        say(f"bnner: error: {problem}")
