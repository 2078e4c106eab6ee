"""The tagging job: plan what is new, tag it on the workers, and close the folder."""

import os
import time
from collections.abc import Callable
from typing import Any

from apache_beam.io.filesystems import FileSystems
from apache_beam.options.pipeline_options import PipelineOptions

from bnner.errors import UsageError
from bnner.output.formats import require_format
from bnner.output.manifest import Manifest
from bnner.progress import Progress, no_progress
from bnner.reading.options import ReadOptions
from bnner.tag_options import TagOptions

from ..problems import MAX_REJECTED, summarise_problems
from ..runners import runner
from ..runners.flink import check_job_server
from ..storage import files
from ..storage.inputs import Paths
from ..transforms import Transform
from . import claims
from .closing import close_run
from .documents import TagDocuments
from .folder import TaggedFolder
from .plan import RunFailed, TagPlan, TagRequest, plan_run


def tag_files(
    inputs: Paths,
    output: str | os.PathLike[str],
    *,
    tagging: TagDocuments | None = None,
    reading: ReadOptions | None = None,
    format: str = "jsonl",
    overwrite: bool = False,
    max_rejected: float = MAX_REJECTED,
    options: PipelineOptions | None = None,
    progress: Progress | None = None,
    pipeline: Any = None,
) -> Any:
    """All of `bnner tag`: incremental, restartable, and with a manifest, which it returns as a dict.

    It runs where Beam's `options` say; by default, on every core of this machine. A failed input or too many
    rejected records raise `InputError`, after the rest is stored. Given a `pipeline`, it only claims the folder and
    adds its steps, and returns a collection whose one element is the folder's counts.
    """
    started = time.time()
    require_format(format, tagging.source.options if tagging else TagOptions())
    if pipeline is None:
        options = options or runner.parse_options([])
        FileSystems.set_options(options)
    elif options is None:
        options = runner.options_of(pipeline)
    else:
        raise UsageError("a pipeline has its own options; give tag_files() one or the other")
    check_job_server(options)
    request = TagRequest(
        inputs=inputs,
        folder=TaggedFolder(files.absolute(output)),
        source=(tagging or TagDocuments()).source,
        reading=reading or ReadOptions(),
        format=format,
        overwrite=overwrite,
        max_rejected=max_rejected,
    )
    claims.withdraw_abandoned(request.folder.path, pipeline)
    plan = plan_run(request, options, started)
    lease = plan.run.folder.lease
    with lease.released_on_error():
        if pipeline is not None:
            claims.remember(request.folder.path, lease, pipeline)
            return plan.build(pipeline, releases_lease=True, fails_on_problems=True)
        manifest = _hand_over(plan, options) if runner.is_detached(options) else _run(plan, options, progress)
    if manifest.status == "failed":
        failure = RunFailed(summarise_problems(manifest.problems))
        failure.manifest = manifest
        raise failure
    return manifest.to_dict()


class TagFiles(Transform):
    """`tag_files` as one transform. Applying it claims the folder. Its one output element is the folder's counts."""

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
        require_format(format, tagging.source.options if tagging else TagOptions())
        self._inputs, self._output, self._format = inputs, output, format
        self._tagging, self._reading = tagging, reading
        self._overwrite, self._max_rejected = overwrite, max_rejected

    def expand(self, begin: Any) -> Any:
        return tag_files(
            self._inputs,
            self._output,
            tagging=self._tagging,
            reading=self._reading,
            format=self._format,
            overwrite=self._overwrite,
            max_rejected=self._max_rejected,
            pipeline=begin.pipeline,
        )


def _hand_over(plan: TagPlan, options: PipelineOptions) -> Manifest:
    """The job is only written down, for a service to run. Its manifest still says `running`."""
    runner.run(lambda pipeline: plan.build(pipeline, releases_lease=True, fails_on_problems=True), options)
    return plan.run.read_manifest()


def _run(plan: TagPlan, options: PipelineOptions, progress: Progress | None) -> Manifest:
    lease = plan.run.folder.lease
    with lease.kept_alive():
        if plan.shares:
            # A cluster's job may outlive this process, so it lets go of the folder itself.
            is_remote = not runner.is_local(options)
            runner.run(
                lambda pipeline: plan.build(pipeline, releases_lease=is_remote, fails_on_problems=False),
                options,
                workers=len(plan.shares),
                watch=_watcher(plan, progress) if progress and progress is not no_progress else None,
            )
        manifest = plan.run.read_manifest() if plan.shares else close_run(plan.run, [])
    lease.release()
    return manifest


def _watcher(plan: TagPlan, progress: Progress) -> Callable[[], None]:
    """Receipts show how far the workers are, on any runner."""
    folder, seen, done = plan.run.folder, set[str](), 0

    def watch() -> None:
        nonlocal done
        new = [file for file in files.children(folder.receipts) if file.path not in seen]
        seen.update(file.path for file in new)
        done += sum(chunk.input_bytes for _, chunk in folder.read_receipts(new))
        progress("Tagging", done, plan.pending_bytes)

    return watch
