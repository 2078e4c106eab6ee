"""Runs a pipeline on this machine with Beam's own engine, which unlike `DirectRunner` downloads nothing."""

import contextlib
import logging
import os
import shlex
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Any

import apache_beam as beam
import grpc
from apache_beam.options.pipeline_options import DirectOptions, PipelineOptions
from apache_beam.portability.api import beam_provision_api_pb2
from apache_beam.runners.portability.fn_api_runner.fn_runner import ExtendedProvisionInfo, FnApiRunner
from apache_beam.transforms.environments import SubprocessSDKEnvironment

from bnner.errors import BnnerError

_WATCH_SECONDS = 0.5
_STORE_OPTIONS = ("s3_", "hdfs_", "azure_", "blob_", "gcp_", "impersonate_", "project")


def run_locally(
    build: Callable[[Any], object], options: PipelineOptions, workers: int, watch: Callable[[], None] | None
) -> None:
    direct = options.view_as(DirectOptions)
    direct.direct_num_workers = workers
    environment = None
    if workers > 1:
        # -P keeps the current folder off the path, where a checkout would shadow the installed package.
        command = [sys.executable, "-P", "-m", f"{__package__}.sdk_worker", f"--parent={os.getpid()}"]
        # Workers print tracebacks that also reach us as errors, so they are silent when our own log is.
        silence = "" if logging.getLogger().isEnabledFor(logging.CRITICAL) else " 2>/dev/null"
        environment = SubprocessSDKEnvironment.from_command_string(f"exec {shlex.join(command)}{silence}")
    pipeline = beam.Pipeline(FnApiRunner(default_environment=environment, provision_info=_provision(options)), options)
    build(pipeline)
    with loopback_only():
        wait_for(pipeline.run, watch)


def _provision(options: PipelineOptions) -> ExtendedProvisionInfo:
    """Beam's engine gives its worker processes no options, but they need a store's address and credentials."""
    info = beam_provision_api_pb2.ProvisionInfo()
    for name, value in options.get_all_options(drop_default=True).items():
        if name.startswith(_STORE_OPTIONS) and isinstance(value, str | bool | list):
            info.pipeline_options[name] = value
    return ExtendedProvisionInfo(info)


def wait_for(work: Callable[[], object], watch: Callable[[], None] | None) -> None:
    """Does the work in a thread, since Beam's engine waits for ever on a worker that has died."""
    outcome: Future[object] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            if not outcome.done():
                outcome.set_exception(error)

    def on_thread_error(failure: threading.ExceptHookArgs) -> None:
        if failure.thread and failure.thread.name == "run_worker" and not outcome.done():
            advice = "if memory ran out, use fewer --workers; the same command resumes the job"
            outcome.set_exception(BnnerError(f"a worker died ({failure.exc_value}); {advice}"))

    threading.excepthook = on_thread_error
    threading.Thread(target=attempt, daemon=True).start()
    while not wait([outcome], _WATCH_SECONDS).done:
        if watch:
            watch()
    outcome.result()


@contextlib.contextmanager
def loopback_only() -> Iterator[None]:
    """Beam opens its unauthenticated control ports on every interface, and has no option against it."""
    make_server = grpc.server

    def loopback_server(*arguments: Any, **keywords: Any) -> Any:
        server: Any = make_server(*arguments, **keywords)
        add_port = server.add_insecure_port
        server.add_insecure_port = lambda address: add_port(address.replace("[::]", "localhost"))
        return server

    grpc.server = loopback_server
    try:
        yield
    finally:
        grpc.server = make_server
