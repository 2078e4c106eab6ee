"""Plans a tagging run: claims the folder, finds what is new, and deals it out."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import apache_beam as beam
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.transforms.combiners import ToList

from bnner.errors import InputError
from bnner.output.manifest import InputEntry, Manifest, total_counts
from bnner.reading.options import ReadOptions
from bnner.reading.suffixes import FORMAT_OF_SUFFIX
from bnner.version import __version__

from ..problems import summarise_problems
from ..runners import runner
from ..storage.inputs import Paths, Stripe, deal, find_inputs
from ..transforms import Spread
from .closing import OpenRun, close_run
from .folder import HeldFolder, TaggedFolder
from .model_source import ModelSource
from .opening import open_run
from .recognition import behind_link
from .settings import settings_of
from .worker import Outcome, TagWorker, Task


class RunFailed(InputError):
    """The run reached its end and stored what it could. Its manifest has every problem."""

    manifest: Manifest


@dataclass(frozen=True, slots=True, kw_only=True)
class TagRequest:
    inputs: Paths
    folder: TaggedFolder
    source: ModelSource
    reading: ReadOptions
    format: str
    overwrite: bool
    max_rejected: float


@dataclass(frozen=True, slots=True)
class TagPlan:
    run: OpenRun
    worker: TagWorker
    shares: list[list[Task]]
    pending_bytes: int

    def build(self, pipeline: Any, *, releases_lease: bool, fails_on_problems: bool) -> Any:
        outcomes = pipeline | "Spread" >> Spread(self.shares) | "Tag" >> beam.Map(self.worker.run)
        close = beam.Map(_close, self.run, releases_lease, fails_on_problems)
        return outcomes | "Gather" >> ToList() | "Close" >> close


def _close(outcomes: list[Outcome], run: OpenRun, releases_lease: bool, fails_on_problems: bool) -> dict[str, int]:
    with run.folder.lease.kept_alive():
        manifest = close_run(run, outcomes)
    if releases_lease:
        run.folder.lease.release()
    if manifest.problems and fails_on_problems:
        raise InputError(summarise_problems(manifest.problems))
    return total_counts(manifest.chunks())


def plan_run(request: TagRequest, options: PipelineOptions, started: float) -> TagPlan:
    """The plan holds the folder's lease."""
    source = request.source
    suffixes = None if request.reading.input_format else FORMAT_OF_SUFFIX
    found = find_inputs(request.inputs, suffixes=suffixes, is_output=request.folder.owns)
    if not found.files:
        raise InputError(summarise_problems(found.problems or ["no input was given"]))
    folder = HeldFolder.take(request.folder, outlives_process=not runner.is_local(options))
    with folder.lease.released_on_error(), folder.lease.kept_alive():
        manifest = Manifest(
            settings=settings_of(source, request.reading, request.format),
            model={"name": source.name, "sha256": source.model.sha256, "language": source.language},
            run={
                "id": folder.lease.id,
                "started": datetime.fromtimestamp(started, UTC).isoformat(timespec="seconds"),
                "bnner_version": __version__,
                "runner": runner.name_of(options),
            },
            problems=found.problems,
            warnings=found.warnings,
        )
        entries = open_run(folder, manifest, list(map(behind_link, found.files)), overwrite=request.overwrite)
        worker = TagWorker(folder, source.staged(folder), request.reading, request.format)
    pending = [file for file, entry in entries.items() if not entry.is_complete]
    shares = deal(pending, runner.share_count(options))
    done = sum(chunk.input_bytes for file in pending for chunk in entries[file].chunks)
    return TagPlan(
        OpenRun(folder, started, request.max_rejected, frozenset(entry.key for entry in entries.values())),
        worker,
        [[_task(stripe, entries[stripe.file]) for stripe in share] for share in shares],
        sum(file.size for file in pending) - done,
    )


def _task(stripe: Stripe, entry: InputEntry) -> Task:
    return Task(stripe, entry.key, frozenset(chunk.index for chunk in entry.chunks))
