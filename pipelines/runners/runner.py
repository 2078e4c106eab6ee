"""Beam's options, and running a pipeline on the runner that they name."""

import contextlib
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import apache_beam as beam
from apache_beam.io.filesystems import FileSystems
from apache_beam.options import pipeline_options
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.runner import create_runner

from bnner import errors
from bnner.errors import BnnerError, UsageError
from bnner.extras import require_extra

from . import dataflow
from .flink import FLINK_FLAGS
from .local import loopback_only, run_locally, wait_for
from .proxy import exempt_loopback

# Clusters place shares by hash, so it takes several for each worker to keep all of them busy.
_SHARES_PER_CLUSTER_WORKER = 4
_ASSUMED_CLUSTER_WORKERS = 64
_LOCAL_RUNNERS = ("direct", "fnapi", "switchingdirect", "bundlebaseddirect")
_OUR_ERROR = re.compile(
    r"^(?:bnner\.errors|bnner_pipelines[\w.]*)\.(\w+): (.*?)(?: \[while running .*)?$", re.MULTILINE
)


class _BeamFlags(pipeline_options._BeamArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"Beam options: {message}")


def parse_options(flags: Sequence[str], *, workers: int | None = None) -> PipelineOptions:
    """Beam ignores a flag that it does not know; here that is an error."""
    parser = _BeamFlags(allow_abbrev=False, add_help=False, conflict_handler="resolve")
    for group in PipelineOptions.__subclasses__():
        group._add_argparse_args(parser)
    if "flink" in (parser.parse_known_args(flags)[0].runner or "").lower():
        parser.add_argument(*FLINK_FLAGS, nargs="?", dest="flink_option")
    known, unknown = parser.parse_known_args(flags)
    if unknown:
        raise UsageError(f"unrecognised arguments: {' '.join(unknown)}; neither bnner nor Beam has this option")
    options = PipelineOptions(list(flags))
    if is_local(options):
        given = known.direct_num_workers if any("direct_num_workers" in flag for flag in flags) else None
        options.view_as(pipeline_options.DirectOptions).direct_num_workers = workers or given or available_cores()
    else:
        if name_of(options) == "dataflow":
            require_extra("gcp", "Dataflow")
        try:
            create_runner(known.runner)
        except (ValueError, ImportError, RuntimeError) as error:
            raise UsageError(f"cannot use the runner {known.runner!r}") from error
        if workers and name_of(options) == "dataflow":
            options.view_as(pipeline_options.WorkerOptions).max_num_workers = workers
        elif workers:
            options.view_as(pipeline_options.FlinkRunnerOptions).parallelism = workers
    FileSystems.set_options(options)
    return options


def available_cores() -> int:
    """Within this process's affinity and its container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError), open("/sys/fs/cgroup/cpu.max") as limit:
        quota, period = map(int, limit.read().split())
        cores = min(cores, -(-quota // period))
    return cores


def name_of(options: PipelineOptions) -> str:
    name = options.view_as(pipeline_options.StandardOptions).runner or "direct"
    return str(name).rpartition(".")[2].lower().removesuffix("runner")


def options_of(pipeline: Any) -> PipelineOptions:
    """A user's pipeline may have been given its runner apart from its options."""
    given = pipeline.options.get_all_options(drop_default=True)
    return PipelineOptions([], **given | {"runner": type(pipeline.runner).__name__})


def is_local(options: PipelineOptions) -> bool:
    return name_of(options) in _LOCAL_RUNNERS


def is_detached(options: PipelineOptions) -> bool:
    """Whether this process only writes the job down, as a Flex Template's launcher does."""
    return name_of(options) == "dataflow" and bool(
        options.view_as(pipeline_options.GoogleCloudOptions).template_location
    )


def share_count(options: PipelineOptions) -> int:
    """Into how many shares to cut the work."""
    if is_local(options):
        return int(options.view_as(pipeline_options.DirectOptions).direct_num_workers or available_cores())
    parallelism = options.view_as(pipeline_options.FlinkRunnerOptions).parallelism
    machines = options.view_as(pipeline_options.WorkerOptions).max_num_workers
    workers = parallelism if parallelism > 0 else 4 * (machines or 0) or _ASSUMED_CLUSTER_WORKERS
    return int(_SHARES_PER_CLUSTER_WORKER * workers)


def run(
    build: Callable[[Any], object],
    options: PipelineOptions,
    *,
    workers: int | None = None,
    watch: Callable[[], None] | None = None,
) -> None:
    """Builds the pipeline and waits for it, calling `watch` now and then. A worker's error is raised as itself."""
    try:
        if is_local(options):
            run_locally(build, options, workers or share_count(options), watch)
            return
        exempt_loopback()  # The job server is a local process too.
        pipeline = beam.Pipeline(options=options)
        build(pipeline)
        with loopback_only():  # For the LOOPBACK environment, whose workers are in this process.
            result = pipeline.run()
        if not is_detached(options):
            _wait(result, options, watch)
    except BnnerError as error:
        raise type(error)(str(error).partition(" [while running")[0]) from error
    except Exception as error:
        if found := _OUR_ERROR.findall(str(error)):
            kind, message = found[-1]
            raise getattr(errors, kind, BnnerError)(message) from error
        raise


def _wait(result: Any, options: PipelineOptions, watch: Callable[[], None] | None) -> None:
    try:
        if name_of(options) == "dataflow":
            wait_for(lambda: dataflow.follow(result, options), watch)
        else:
            wait_for(result.wait_until_finish, watch)
    except KeyboardInterrupt:
        result.cancel()  # Or the cluster would go on writing to a folder that we have let go of.
        raise
    if result.state != "DONE":
        raise BnnerError(f"the job ended in state {result.state}")
