"""Ends a tagging run: gathers what the workers did, judges it, and writes the manifest."""

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bnner.output.manifest import InputEntry, Manifest, total_counts, total_rejected

from ..problems import too_many_rejected
from ..storage import files
from ..storage.lease import Lease
from .folder import TaggedFolder
from .worker import Outcome


@dataclass(frozen=True, slots=True)
class Closing:
    """The last step. It runs in the pipeline because a Dataflow launcher does not wait for the job."""

    folder: TaggedFolder
    lease: Lease
    started: float
    max_rejected: float
    named: frozenset[str]
    """The keys of this run's inputs."""
    pending: frozenset[str]
    """Those of them that had work left."""

    def close(self, outcomes: Iterable[Outcome]) -> Manifest:
        manifest = self.folder.read_manifest()
        assert manifest is not None
        if manifest.status == "running":  # Otherwise the runner is retrying this step.
            self._record(manifest, list(outcomes))
            self.folder.sweep(manifest, [file.name for file in files.children(self.folder.path)])
            self.folder.write_manifest(manifest)
        self.lease.release()
        return manifest

    def _record(self, manifest: Manifest, outcomes: Sequence[Outcome]) -> None:
        named = {entry.key: entry for entry in manifest.inputs if entry.key in self.named}
        pending = [entry for key, entry in named.items() if key in self.pending]
        for entry in pending:
            entry.error = None
        for outcome in outcomes:
            entry = named[outcome.key]
            entry.add(outcome.chunks)
            entry.error = entry.error or outcome.error
        for entry in pending:
            if not entry.is_complete:
                manifest.problems.append(f"{entry.path}: {entry.error or 'the file changed while it was read'}")
        # Judged twice, or a large clean archive would hide one bad night.
        for entries in (pending, list(named.values())):
            chunks = [chunk for entry in entries for chunk in entry.chunks]
            rejected = total_rejected(chunks)
            if problem := too_many_rejected(rejected, total_counts(chunks)["documents"], self.max_rejected):
                manifest.problems.append(f"{problem}; see {self.folder.file('rejected-*.jsonl')}")
                break
        manifest.warnings += _file_warnings(pending)
        manifest.status = "failed" if manifest.problems else "complete"
        manifest.run |= {
            "seconds": round(time.time() - self.started, 2),
            "decoder": max((outcome.decoder for outcome in outcomes if outcome.decoder), default=None),
            "counts": total_counts(chunk for outcome in outcomes for chunk in outcome.chunks),
        }


def _file_warnings(entries: Iterable[InputEntry]) -> list[str]:
    paths = defaultdict(list)
    for entry in entries:
        for warning in dict.fromkeys(warning for chunk in entry.chunks for warning in chunk.warnings):
            paths[warning].append(entry.path)
        if entry.is_complete and not total_counts(entry.chunks)["documents"]:
            paths["there is no document"].append(entry.path)
    return [f"{warning} in {len(found)} file(s), such as {found[0]}" for warning, found in paths.items()]
