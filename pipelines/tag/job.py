"""The tagging job: plan what is new, tag it on the workers, and close the folder."""

import contextlib
import dataclasses
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import apache_beam as beam
import orjson
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.transforms.combiners import ToList

from bnner import __version__
from bnner.errors import InputError, UsageError
from bnner.output.formats import OUTPUT_FORMATS
from bnner.output.manifest import InputEntry, Manifest, total_counts
from bnner.progress import Progress, no_progress
from bnner.reading.chunks import FORMAT_OF_SUFFIX
from bnner.reading.options import ReadOptions

from ..problems import MAX_REJECTED, summarise_problems
from ..runners import runner
from ..storage import files
from ..storage.inputs import Paths, Stripe, deal, find_inputs
from ..storage.lease import Lease
from ..transforms import Spread, Transform
from .closing import Closing
from .documents import TagDocuments
from .folder import TaggedFolder
from .worker import Outcome, TagWorker, Task


@dataclass(frozen=True, slots=True)
class TagPlan:
    shares: list[list[Task]]
    worker: TagWorker
    closing: Closing
    pending_bytes: int

    def build(self, pipeline: Any, *, fail_on_problems: bool) -> Any:
        outcomes = pipeline | "Spread" >> Spread(self.shares) | "Tag" >> beam.Map(self.worker.run)
        close = beam.Map(_close, self.closing, fail_on_problems)
        return outcomes | "Gather" >> ToList() | "Close" >> close


def _close(outcomes: list[Outcome], closing: Closing, fail_on_problems: bool) -> dict[str, int]:
    manifest = closing.close(outcomes)
    if manifest.problems and fail_on_problems:
        raise InputError(summarise_problems(manifest.problems))
    return total_counts(manifest.chunks())


class TagFiles(Transform):
    """All of `bnner tag` as one transform: incremental, restartable, and with a manifest.

    Applying it claims the folder. Its one output element is the folder's counts. A failed input or too many
    rejected records fail the pipeline, after the rest is stored.
    """

    def __init__(
        self,
        inputs: Paths,
        output: str | os.PathLike[str],
        *,
        tagging: TagDocuments | None = None,
        reading: ReadOptions | None = None,
        format: str = "jsonl",
        overwrite: bool = False,
        max_rejected: float = MAX_REJECTED,
    ) -> None:
        super().__init__()
        if format not in OUTPUT_FORMATS:
            raise UsageError(f"unknown format {format!r}; choose from {', '.join(OUTPUT_FORMATS)}")
        self._inputs, self._output, self._format = inputs, output, format
        self._source = (tagging or TagDocuments())._source
        self._reading = reading or ReadOptions()
        self._overwrite, self._max_rejected = overwrite, max_rejected

    def expand(self, pipeline: Any) -> Any:
        return self._plan(pipeline.pipeline.options, time.time()).build(pipeline, fail_on_problems=True)

    def _run(self, options: PipelineOptions, progress: Progress, started: float) -> Manifest | None:
        """Runs alone, for the command line. Returns None if the job was only handed to a service."""
        plan = self._plan(options, started)
        if runner.is_detached(options):
            with plan.closing.lease.released_on_error():
                runner.run(lambda pipeline: plan.build(pipeline, fail_on_problems=True), options)
            return None
        if not plan.shares:
            return plan.closing.close([])
        with plan.closing.lease.kept_alive(), plan.closing.lease.released_on_error():
            runner.run(
                lambda pipeline: plan.build(pipeline, fail_on_problems=False),
                options,
                workers=len(plan.shares),
                watch=None if progress is no_progress else _watcher(plan, progress),
            )
        return plan.closing.folder.read_manifest()

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {"format": self._format, "model_sha256": self._source.model.sha256}
        if self._source.titles:
            settings["titles_sha256"] = self._source.titles.sha256
        for options in (self._reading, self._source.options):
            for each in dataclasses.fields(options):
                if (value := getattr(options, each.name)) != each.default:
                    settings[each.name] = value
        return dict(orjson.loads(orjson.dumps(settings)))  # As the manifest will give them back.

    def _plan(self, options: PipelineOptions, started: float) -> TagPlan:
        folder = TaggedFolder(files.absolute(self._output))
        suffixes = None if self._reading.input_format else FORMAT_OF_SUFFIX
        found = find_inputs(self._inputs, suffixes=suffixes, is_output=folder.owns)
        if not found.files:
            raise InputError(summarise_problems(found.problems or ["no input was given"]))
        lease = Lease.take(folder.work, outlives_process=not runner.is_local(options), activity_folder=folder.receipts)
        with lease.released_on_error():
            model = {
                "name": self._source.name,
                "sha256": self._source.model.sha256,
                "language": self._source.language,
            }
            manifest = Manifest(self._settings(), model, problems=found.problems, warnings=found.warnings)
            manifest.run = {
                "started": datetime.fromtimestamp(started, UTC).isoformat(timespec="seconds"),
                "bnner_version": __version__,
                "runner": runner.name_of(options),
            }
            entries = {
                entry.path: entry for entry in folder.begin(manifest, found.files, overwrite=self._overwrite).inputs
            }
            pending = [file for file in found.files if not entries[file.path].is_complete]
            shares = [
                [_task(stripe, entries[stripe.file.path]) for stripe in share]
                for share in deal(pending, runner.share_count(options))
            ]
            source = self._source.staged(files.join(folder.work, "models"), folder.scratch)
        named, keys = (frozenset(entries[file.path].key for file in group) for group in (found.files, pending))
        closing = Closing(folder, lease, started, self._max_rejected, named, keys)
        worker = TagWorker(folder, source, self._reading, self._format)
        done = sum(chunk.input_bytes for file in pending for chunk in entries[file.path].chunks)
        return TagPlan(shares, worker, closing, sum(file.size for file in pending) - done)


def _task(stripe: Stripe, entry: InputEntry) -> Task:
    return Task(stripe, entry.key, frozenset(chunk.index for chunk in entry.chunks))


def _watcher(plan: TagPlan, progress: Progress) -> Callable[[], None]:
    """Receipts show how far the workers are, on any runner."""
    seen: dict[str, int] = {}

    def watch() -> None:
        with contextlib.suppress(InputError):  # The last step deletes them.
            for receipt in files.children(plan.closing.folder.receipts):
                if receipt.path not in seen:
                    seen[receipt.path] = orjson.loads(files.read_bytes(receipt.path))["input_bytes"]
        progress("Tagging", sum(seen.values()), plan.pending_bytes)

    return watch
