"""`bnner report`."""

import argparse

from . import arguments as shared
from .console import progress_bar, say

TAKES_BEAM_OPTIONS = True
EXAMPLES = "  bnner report tagged --output report.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the JSONL or Avro output of `bnner tag`")
    parser.add_argument("--output", default="report.html", metavar="FILE", help="default: report.html")


def run(arguments: argparse.Namespace) -> None:
    shared.beam_options(arguments)  # For the file systems.
    from ..report import report_html
    from ..storage import files

    with progress_bar() as progress:
        page = report_html(arguments.folder, progress).encode()
    path = files.absolute(arguments.output)
    files.write_bytes(path, page, scratch=path.rpartition("/")[0] or "/")
    say(f"Wrote {arguments.output} ({len(page) / 1e6:.2f} MB).")
