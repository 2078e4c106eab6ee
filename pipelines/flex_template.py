"""The entry point of a Dataflow Flex Template's launcher."""

import sys

from .cli.main import main as run_command
from .runners.flex_template import command_line


def main() -> None:
    sys.exit(run_command(command_line(sys.argv[1:])))
