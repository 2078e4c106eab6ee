"""Parses the command line, runs one subcommand, and turns errors into short messages and exit codes."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from bnner.errors import BnnerError, UsageError

from ..runners.process import tune_process

# Each name is a module here with EXAMPLES, add_arguments(parser) and run(arguments). One that sets
# TAKES_BEAM_OPTIONS gets the flags that it does not know as `arguments.beam_options`.
COMMANDS = {
    "tag": "tag text with parts of speech and named entities",
    "crawl": "fetch the articles of a newspaper's web archive",
    "induce": "learn affixes, clusters and name lists from a corpus and a Wikipedia dump",
    "train": "train a model on labelled files",
    "evaluate": "score a model against labelled files",
    "experiment": "compare feature sets and architectures by cross-validation",
    "report": "turn a tagged folder into one HTML page",
    "transliterate": "spell Bengali names in Latin letters",
    "info": "describe a model or an output folder",
}
EXIT_FAILED, EXIT_USAGE, EXIT_INTERRUPTED, EXIT_PIPE_CLOSED = 1, 2, 130, 141

_EPILOG = """examples:
  bnner tag --text "রহিম ঢাকায় থাকেন।"
  bnner tag articles.csv --output tagged
  bnner report tagged --output report.html

`bnner COMMAND --help` describes a command.
Exit codes: 0 done, 1 failed, 2 wrong usage, 130 interrupted."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see `{self.prog} --help`)")


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """Only `command` gets its arguments, so that no command pays for another's imports."""
    from bnner.version import __version__

    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="bnner",
        description="Part-of-speech tagging and named-entity recognition for Bengali.",
        epilog=_EPILOG,
        formatter_class=layout,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"bnner {__version__}")
    debug = "show the traceback of an error"
    parser.add_argument("--debug", action="store_true", help=debug)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        sub = commands.add_parser(name, help=summary, description=summary, formatter_class=layout, allow_abbrev=False)
        if name == command:
            module = importlib.import_module(f".{name}", __package__)
            sub.epilog = f"examples:\n{module.EXAMPLES}"
            module.add_arguments(sub)
            sub.add_argument("--debug", action="store_true", default=argparse.SUPPRESS, help=debug)
            sub.set_defaults(module=module)
    return parser


def _run(argv: Sequence[str]) -> None:
    command = next((word for word in argv if not word.startswith("-")), None)
    arguments, unknown = build_parser(command).parse_known_args(argv)
    if unknown and not getattr(arguments.module, "TAKES_BEAM_OPTIONS", False):
        raise UsageError(f"unrecognised arguments: {' '.join(unknown)} (see `bnner {command} --help`)")
    arguments.beam_options = unknown
    arguments.module.run(arguments)
    sys.stdout.flush()


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Cron and Windows may start us in a locale without Bengali.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        _run(argv)
    except KeyboardInterrupt:
        print("bnner: interrupted", file=sys.stderr)
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_PIPE_CLOSED
    except Exception as error:
        if "--debug" in argv:
            raise
        print(f"bnner: error: {_describe(error)}", file=sys.stderr)
        return EXIT_USAGE if isinstance(error, UsageError) else EXIT_FAILED
    return 0


def _describe(error: Exception) -> str:
    if isinstance(error, BnnerError | OSError):
        return str(error)
    last_line = str(error).strip().rpartition("\n")[2]
    return f"{type(error).__name__}: {last_line}\nRun again with --debug for the traceback."
