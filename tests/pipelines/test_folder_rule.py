"""The folder's rule, held over random histories of runs, kills, lost leases and changing inputs.

The job's three steps are called as Beam would call them, so that a run can be stopped between any two changes.
"""

import contextlib
import gzip
import itertools
import json
import os
import shutil
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from bnner import OutputError
from bnner.reading.chunks import CorpusFile
from bnner_pipelines import ReadOptions, TagDocuments
from bnner_pipelines.cli.summary import describe_troubles
from bnner_pipelines.storage.disk import Disk
from bnner_pipelines.storage.lease import STALE_SECONDS, Lease
from bnner_pipelines.tag.closing import close_run
from bnner_pipelines.tag.folder import TaggedFolder
from bnner_pipelines.tag.plan import TagRequest, plan_run

# With chunks as small as a piece, three of these records make two of them.
PADDING = "x" * 150_000
LIMIT = 0.2
OPTIONS = PipelineOptions(["--direct_num_workers=2"])
picks = st.integers(0, 99)
subsets = st.none() | st.lists(picks, min_size=1, max_size=2)
kinds = st.sampled_from(["good", "good", "truncated", "rejected"])


class Killed(BaseException):
    pass


@contextlib.contextmanager
def killed_at_change(number):
    changes = itertools.count()

    def dying(method):
        def change(*arguments):
            if next(changes) >= number:
                raise Killed
            return method(*arguments)

        return change

    with (
        mock.patch.multiple(Disk, create=dying(Disk.create), delete=dying(Disk.delete)),
        mock.patch.object(Lease, "release"),
        contextlib.suppress(Killed),
    ):
        yield


@dataclass(eq=False)
class Content:
    """One file, whatever names it has."""

    kind: str
    ids: list[str] = field(default_factory=list)
    has_grown: bool = False
    was_copied: bool = False


class Folder(RuleBasedStateMachine):
    def __init__(self, source):
        super().__init__()
        self.source, self.root = source, Path(tempfile.mkdtemp()).resolve()
        self.archive, self.out = self.root / "archive", self.root / "out"
        self.archive.mkdir()
        self.numbers = itertools.count()
        self.contents = {}  # By path, links included.
        self.finished = {}  # The ids that the folder owes, by content.
        self.failed = []  # The contents of each failed run, while none of them has changed.
        self.broken = {}  # The contents that a run could not finish, by the path that it knew.
        self.waiting = []  # Runs that hold a lease, or think so.

    def teardown(self):
        try:
            if self.contents:
                self.run_and_retry(None)  # So that every history is judged.
        finally:
            shutil.rmtree(self.root)

    def pick(self, number, *, links=False):
        paths = [path for path in self.contents if links or not path.is_symlink()]
        return paths[number % len(paths)]

    def new_path(self):
        return self.archive / f"{next(self.numbers)}.jsonl"

    def write(self, path, count, mode):
        content = self.contents[path]
        ids = [f"d{next(self.numbers):05}" for _ in range(count)]
        content.ids = content.ids + ids if mode == "ab" else ids
        data = "".join(json.dumps({"id": each, "text": "রহিম এল।", "pad": PADDING}) + "\n" for each in ids).encode()
        data += b"{broken\n" * (content.kind == "rejected")
        with path.open(mode) as stream:
            stream.write(gzip.compress(data, 0)[:-20] if content.kind == "truncated" else data)
        moment = 1e9 + next(self.numbers)
        os.utime(path, (moment, moment))
        self.finished.pop(content, None)
        self.failed = [contents for contents in self.failed if content not in contents]

    def drop_links_to(self, path):
        for link in [each for each in self.contents if each.is_symlink() and each.readlink() == path]:
            link.unlink()
            del self.contents[link]

    @initialize(kind=kinds)
    def begin(self, kind):
        self.add("good", 5)
        self.run(None, is_overlapped=False)
        self.add(kind, 1)

    @rule(kind=kinds, count=st.integers(1, 5))
    def add(self, kind, count):
        self.contents[path := self.new_path()] = Content(kind)
        self.write(path, count, "wb")

    @rule(number=picks, kind=kinds, count=st.integers(1, 5))
    def rewrite(self, number, kind, count):
        self.contents[path := self.pick(number)].kind = kind
        self.write(path, count, "wb")

    @rule(number=picks)
    def append(self, number):
        content = self.contents[path := self.pick(number)]
        if content.kind == "good" and not content.was_copied:
            content.has_grown = True
            self.write(path, 1, "ab")

    @rule(number=picks, by_copying=st.booleans())
    def move(self, number, by_copying):
        old, new = self.pick(number), self.new_path()
        content = self.contents.pop(old)
        self.drop_links_to(old)
        self.contents[new] = content
        # A file that has grown, and lost both its name and its inode, is past knowing. A linked one would be a copy.
        if by_copying and not content.has_grown and old.stat().st_nlink == 1:
            shutil.copyfile(old, new)
            old.unlink()
            content.was_copied = True
        else:
            old.rename(new)

    @rule(number=picks, is_hard=st.booleans())
    def link(self, number, is_hard):
        target, link = self.pick(number), self.new_path()
        (link.hardlink_to if is_hard else link.symlink_to)(target)
        self.contents[link] = self.contents[target]

    @precondition(lambda self: sum(not path.is_symlink() for path in self.contents) > 1)
    @rule(number=picks)
    def remove(self, number):
        self.drop_links_to(path := self.pick(number))
        path.unlink()
        del self.contents[path]

    def plan(self, subset):
        paths = list(self.contents) if subset is None else [self.pick(number, links=True) for number in subset]
        request = TagRequest(
            inputs=[self.archive] if subset is None else paths,
            folder=TaggedFolder(str(self.out)),
            source=self.source,
            reading=ReadOptions(),
            format="jsonl",
            overwrite=False,
            max_rejected=LIMIT,
        )
        return plan_run(request, OPTIONS, time.time()), {self.contents[path] for path in paths}

    def work(self, plan):
        return [plan.worker.run(task) for share in plan.shares for task in share]

    def let_leases_lapse(self):
        long_ago = time.time() - STALE_SECONDS - 1
        for path in self.out.glob("_bnner/*/*"):
            os.utime(path, (long_ago, long_ago))

    def snapshot(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}

    def resume_waiting_runs(self):
        """Each has lost its lease by now."""
        while self.waiting:
            plan, outcomes = self.waiting.pop()
            before = self.snapshot()
            with pytest.raises(OutputError, match="lost its lease"):
                close_run(plan.run, self.work(plan) if outcomes is None else outcomes)
            plan.run.folder.lease.release()
            assert self.snapshot() == before

    @rule(subset=subsets, change=st.integers(1, 12))
    def run_and_be_killed(self, subset, change):
        with killed_at_change(change):
            plan, _ = self.plan(subset)
            close_run(plan.run, self.work(plan))
        self.let_leases_lapse()

    @rule(subset=subsets, has_worked=st.booleans())
    def run_and_stall(self, subset, has_worked):
        plan, _ = self.plan(subset)
        self.waiting.append((plan, self.work(plan) if has_worked else None))
        with mock.patch("time.sleep"), pytest.raises(OutputError, match="in use"):
            self.plan(None)
        self.let_leases_lapse()

    @rule(subset=subsets, is_overlapped=st.booleans())
    def run(self, subset, is_overlapped):
        plan, contents = self.plan(subset)
        outcomes = self.work(plan)
        if is_overlapped:
            self.resume_waiting_runs()
        manifest = close_run(plan.run, outcomes)
        plan.run.folder.lease.release()
        self.resume_waiting_runs()
        self.check_records(manifest, contents)
        self.check_verdict(manifest, contents)
        self.check_unfinished(manifest, contents)

    @rule(subset=subsets)
    def run_and_retry(self, subset):
        self.run(subset, is_overlapped=False)
        self.run(subset, is_overlapped=False)

    def check_records(self, manifest, contents):
        lines = [line for part in self.out.glob("part-*") for line in part.read_bytes().splitlines()]
        ids = [json.loads(line)["doc_id"] for line in lines]
        self.finished |= {content: content.ids for content in contents if content.kind != "truncated"}
        assert len(ids) == len(set(ids)) == manifest.to_dict()["counts"]["tagged"]
        assert {each for owed in self.finished.values() for each in owed} <= set(ids)

    def check_verdict(self, manifest, contents):
        named_kinds = {content.kind for content in contents}
        if "truncated" in named_kinds or contents in self.failed:
            assert manifest.status == "failed"
        elif "rejected" not in named_kinds:
            assert manifest.status == "complete"
        if manifest.status == "failed":
            self.failed.append(contents)

    def check_unfinished(self, manifest, contents):
        said = "\n".join([*manifest.problems, *manifest.warnings])
        info = "\n".join(describe_troubles(TaggedFolder(str(self.out)).read_manifest()))
        self.broken = {
            path: content
            for path, content in self.broken.items()
            if content not in contents and self.contents.get(path) is content and path.stat().st_nlink == 1
        }
        self.broken |= {
            path: content
            for path, content in self.contents.items()
            if content in contents
            and content.kind == "truncated"
            and not path.is_symlink()
            and path.stat().st_nlink == 1
        }
        for path, content in self.broken.items():
            if content.kind == "truncated":
                assert str(path) in info
                assert str(path) in said or "more earlier input(s)" in said


@pytest.mark.parametrize("histories", [25, pytest.param(300, marks=pytest.mark.slow)])
def test_the_rule_holds_over_any_history(small_model, monkeypatch, histories):
    monkeypatch.setattr(CorpusFile.chunks, "__defaults__", (1,))
    source = TagDocuments(small_model).source
    limits = settings(max_examples=histories, stateful_step_count=25, suppress_health_check=list(HealthCheck))
    run_state_machine_as_test(lambda: Folder(source), settings=limits)
