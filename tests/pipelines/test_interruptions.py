"""Real runs are killed, starved of disk and retried; the records must equal those of an undisturbed run."""

import contextlib
import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import apache_beam as beam
import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.portability.fn_api_runner import FnApiRunner

from bnner import OutputError
from bnner_pipelines import TagDocuments, TagFiles
from bnner_pipelines.storage.lease import STALE_SECONDS, Lease

pytestmark = pytest.mark.slow

DOCUMENTS = 40_000


@pytest.fixture(scope="module")
def job(tmp_path_factory, write_corpus, run_bnner, small_model, part_lines):
    folder = tmp_path_factory.mktemp("job")
    command = ["tag", write_corpus(folder / "big.jsonl.gz", DOCUMENTS), "--model", small_model]
    run_bnner(*command, "--workers", 1, "--output", folder / "out")
    return command, hash(tuple(part_lines(folder / "out")))


def heed_ctrl_c():
    """A shell has its background jobs ignore it, and their children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def start(job, tmp_path):
    runs = []

    def start_run():
        command = [
            sys.executable,
            "-m",
            "bnner_pipelines",
            *map(str, job[0]),
            "--workers",
            "2",
            "--output",
            tmp_path,
        ]
        options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True, "preexec_fn": heed_ctrl_c}
        runs.append(subprocess.Popen(command, **options))
        return runs[-1]

    yield start_run
    for run in runs:
        run.kill()
        run.communicate()


@pytest.fixture
def finish(job, tmp_path, run_bnner, part_lines):
    def finish_run():
        for part in tmp_path.glob("part-*"):
            assert part.read_bytes().endswith(b"}\n")
        done = len(list(tmp_path.glob("_bnner/receipts/*")))
        run_bnner(*job[0], "--output", tmp_path)
        manifest = json.loads((tmp_path / "manifest.json").read_text())
        assert hash(tuple(part_lines(tmp_path))) == job[1]
        assert manifest["counts"]["tagged"] == DOCUMENTS
        assert not done or manifest["run"]["counts"]["tagged"] < DOCUMENTS
        assert not [path for name in ("tmp", "receipts", "leases") for path in (tmp_path / "_bnner" / name).iterdir()]

    return finish_run


def workers_of(run):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"--parent={run.pid}\0" in (process / "cmdline").read_text(errors="replace"):
                found.append(int(process.name))
    return found


@pytest.mark.parametrize("moment", ["_bnner/leases/*.json", "_bnner/receipts/*-3.json"])
def test_a_killed_run_is_finished_by_the_next(start, finish, tmp_path, wait_until, moment):
    run = start()
    wait_until(lambda: list(tmp_path.glob(moment)))
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    finish()


def test_workers_end_with_a_killed_driver(start, finish, tmp_path, wait_until):
    run = start()
    wait_until(lambda: list(tmp_path.glob("_bnner/receipts/*")))
    assert len(workers_of(run)) == 2
    run.kill()
    run.wait()
    wait_until(lambda: not workers_of(run), 30)
    finish()


def test_a_killed_worker_fails_the_run_and_does_not_hang_it(start, finish, tmp_path, wait_until):
    run = start()
    wait_until(lambda: list(tmp_path.glob("_bnner/receipts/*")))
    os.kill(workers_of(run)[0], signal.SIGKILL)
    assert "a worker died" in run.communicate(timeout=60)[1]
    assert run.returncode == 1
    finish()


def test_a_second_run_is_refused_and_ctrl_c_is_clean(job, start, finish, tmp_path, wait_until, run_bnner):
    run = start()
    wait_until(lambda: list(tmp_path.glob("_bnner/receipts/*")))
    os.killpg(run.pid, signal.SIGSTOP)
    assert "in use by another run" in run_bnner(*job[0], "--output", tmp_path, "--overwrite", code=1).stderr
    os.killpg(run.pid, signal.SIGINT)
    os.killpg(run.pid, signal.SIGCONT)
    assert (run.communicate(timeout=60)[1], run.returncode) == ("bnner: interrupted\n", 130)
    finish()


@pytest.mark.parametrize("workers", [1, 2])
def test_a_full_disk(job, finish, tmp_path, run_bnner, workers):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**21, 2**21))

    result = run_bnner(*job[0], "--workers", workers, "--output", tmp_path, code=1, preexec_fn=limit_file_size)
    assert result.stderr.startswith("bnner: error: cannot write")
    assert len(result.stderr.splitlines()) == 1
    finish()


def test_a_runner_that_repeats_every_bundle(job, finish, tmp_path, small_model):
    with beam.Pipeline(FnApiRunner(bundle_repeat=1), PipelineOptions([])) as pipeline:
        _ = pipeline | TagFiles(job[0][1], tmp_path, tagging=TagDocuments(small_model))
    assert json.loads((tmp_path / "manifest.json").read_text())["run"]["counts"]["tagged"] == DOCUMENTS
    finish()


def test_a_cluster_jobs_lease_lasts_while_it_shows_life(tmp_path):
    def take():
        return Lease.take(str(tmp_path), outlives_process=True, activity_folder=str(tmp_path / "receipts"))

    held, receipt = take(), tmp_path / "receipts" / "r"
    long_ago = os.path.getmtime(held.path) - STALE_SECONDS - 1
    os.utime(held.path, (long_ago, long_ago))
    receipt.parent.mkdir()
    receipt.touch()
    with pytest.raises(OutputError, match="in use"):
        take()
    os.utime(receipt, (long_ago, long_ago))
    taken = take()
    assert list(map(str, (tmp_path / "leases").iterdir())) == [taken.path]
