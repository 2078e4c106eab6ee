"""`bnner transliterate`."""

import argparse
import sys

from bnner.errors import UsageError
from bnner.paths import naming
from bnner.reading.streams import text_lines
from bnner.reading.tables import table_line
from bnner.transliteration.transliterator import shipped_transliterator

from . import arguments as shared

EXAMPLES = """\
  bnner transliterate "রাজশাহী বিশ্ববিদ্যালয়" "সুফিয়া কামাল"
  bnner transliterate --top 5 < names.txt"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="without any, one a line from standard input")
    parser.add_argument("--top", type=shared.positive, default=1, metavar="N", help="up to N spellings, between tabs")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.names and sys.stdin.isatty():
        raise UsageError("give a NAME, or names on standard input")
    with naming("standard input"):
        names = arguments.names or [line for _, line in text_lines(sys.stdin.buffer)]
    for name in names:
        print(table_line(shipped_transliterator().spellings(name.strip(), arguments.top)))
