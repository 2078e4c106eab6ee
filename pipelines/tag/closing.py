"""Ends a tagging run: gathers what the workers did, judges it, and writes the manifest."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bnner.errors import OutputError
from bnner.output.manifest import Checksum, InputEntry, Manifest, total_counts, total_rejected

from ..problems import too_many_rejected
from .folder import HeldFolder
from .worker import STEPS, Outcome

_NAMED_IN_A_WARNING = 5


@dataclass(frozen=True, slots=True)
class OpenRun:
    """What the last step must know. It runs in the pipeline because a Dataflow launcher does not wait for the job."""

    folder: HeldFolder
    started: float
    max_rejected: float
    keys: frozenset[str]
    """Of this run's inputs."""

    def read_manifest(self) -> Manifest:
        """Never another run's, whose verdict would pass for ours."""
        manifest = self.folder.read_manifest()
        if manifest is None or manifest.run.get("id") != self.folder.lease.id:
            self.folder.lease.check()
            raise OutputError(f"the manifest of {self.folder.path} was replaced or deleted in mid-run; run again")
        return manifest


def close_run(run: OpenRun, outcomes: Sequence[Outcome]) -> Manifest:
    manifest = run.read_manifest()
    if manifest.status != "running":  # The runner is retrying this step.
        return manifest
    own = {entry.key: entry for entry in manifest.inputs if entry.key in run.keys}
    new = [entry for entry in own.values() if entry.passed_limit is None]
    for outcome in outcomes:
        own[outcome.key].add(outcome.chunks)
        own[outcome.key].error = own[outcome.key].error or outcome.error
    # The verdict rests on the files that are there, not on the workers' word.
    sizes = run.folder.sizes()
    manifest.drop_missing_chunks(sizes)

    for entry in own.values():
        if entry.is_complete:
            entry.error = None
        else:
            entry.error = entry.error or "some of its output went missing during the run"
            manifest.problems.append(f"{entry.path}: {entry.error}")
    if problem := _judge_rejections(list(own.values()), run.max_rejected):
        manifest.problems.append(f"{problem}; see {run.folder.file('rejected-*.jsonl')}")
    manifest.warnings += _file_warnings(new)
    manifest.warnings += _copy_warnings(new, manifest.inputs)
    manifest.warnings += _unfinished_warnings([entry for entry in manifest.unfinished() if entry.key not in own])
    manifest.status = "failed" if manifest.problems else "complete"
    manifest.run |= {
        "seconds": round(time.time() - run.started, 2),
        "worker_seconds": {step: round(sum(each.seconds[step] for each in outcomes), 4) for step in STEPS},
        "decoder": max((outcome.decoder for outcome in outcomes if outcome.decoder), default=None),
        "counts": total_counts(chunk for outcome in outcomes for chunk in outcome.chunks),
    }
    run.folder.sweep(manifest, sizes)
    run.folder.write_manifest(manifest)
    return manifest


def _judge_rejections(entries: Sequence[InputEntry], limit: float) -> str | None:
    """Inputs that came together are judged together until they pass, or a large archive would hide a bad night."""
    batches = defaultdict(list)
    for entry in entries:
        batches[entry.batch].append(entry)
    problems = []
    for batch in batches.values():
        if all(entry.passed_limit is not None and entry.passed_limit <= limit for entry in batch):
            continue
        problem = _rejection_problem(batch, limit)
        for entry in batch:
            if problem is None:
                entry.passed_limit = limit
            elif _rejection_problem([entry], limit):
                entry.error = entry.error or "too many of its records were rejected"
        if problem:
            problems.append(problem)
    return problems[0] if problems else _rejection_problem(entries, limit)


def _rejection_problem(entries: Sequence[InputEntry], limit: float) -> str | None:
    chunks = [chunk for entry in entries for chunk in entry.chunks]
    problem = too_many_rejected(total_rejected(chunks), total_counts(chunks)["documents"], limit)
    if problem and len(entries) > 1:
        worst = max(entries, key=lambda entry: total_counts(entry.chunks)["rejected"])
        return f"{problem}, most of all in {worst.path}"
    return problem and f"{problem}, in {entries[0].path}"


def _file_warnings(entries: Iterable[InputEntry]) -> list[str]:
    paths = defaultdict(list)
    for entry in entries:
        for warning in dict.fromkeys(warning for chunk in entry.chunks for warning in chunk.warnings):
            paths[warning].append(entry.path)
        if entry.is_complete and not total_counts(entry.chunks)["documents"]:
            paths["there is no document"].append(entry.path)
    return [f"{warning} in {len(found)} file(s), such as {found[0]}" for warning, found in paths.items()]


def _copy_warnings(new: Iterable[InputEntry], everything: Iterable[InputEntry]) -> Iterator[str]:
    paths: dict[Checksum | None, list[str]] = defaultdict(list)
    for entry in everything:
        if entry.checksum and entry.is_complete and any(chunk.files for chunk in entry.chunks):
            paths[entry.checksum].append(entry.path)
    if copies := [entry for entry in new if len(paths[entry.checksum]) > 1]:
        first, second = paths[copies[0].checksum][:2]
        yield f"{len(copies):,} input(s) are copies of another, and each copy is tagged, such as {first} and {second}"


def _unfinished_warnings(entries: Sequence[InputEntry]) -> Iterator[str]:
    for entry in entries[:_NAMED_IN_A_WARNING]:
        yield f"an earlier input is still unfinished: {entry.path}: {entry.trouble}"
    if rest := entries[_NAMED_IN_A_WARNING:]:
        yield f"{len(rest):,} more earlier input(s) are unfinished; `bnner info` names them"
