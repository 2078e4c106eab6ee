"""Runs `bnner` commands in forks of one process that has imported Beam, which is most of a short command's cost.

It reads a JSON request from each line of standard input, and answers with a line that holds the exit code.
"""

import json
import os
import signal
import sys
import time
import warnings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
with warnings.catch_warnings(action="ignore"):
    import apache_beam.runners.portability.fn_api_runner  # noqa: F401

from bnner_pipelines.cli.main import main

TIMEOUT_SECONDS = 300


def become_the_command(request):
    signal.alarm(TIMEOUT_SECONDS)
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["env"])
    time.tzset()
    for descriptor, name in enumerate(("stdin", "stdout", "stderr")):
        os.dup2(os.open(request[name], os.O_WRONLY if descriptor else os.O_RDONLY), descriptor)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    try:
        code = main(request["arguments"])
    except SystemExit as stop:
        code = stop.code or 0
    except Exception:
        sys.excepthook(*sys.exc_info())
        code = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


for line in sys.stdin:
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    else:
        become_the_command(json.loads(line))
