"""Single histories of a folder, through the public function and transform. `test_folder_rule` tries random ones."""

import contextlib
import json
import os
import shutil
import time

import apache_beam as beam
import pandas
import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.portability.flink_runner import FlinkRunner
from apache_beam.runners.portability.fn_api_runner import FnApiRunner

from bnner import InputError, OutputError
from bnner_pipelines import TagDocuments, TagFiles, tag_files
from bnner_pipelines.storage import lease


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def tag(out, small_model):
    return lambda *inputs, **options: tag_files(inputs, out, tagging=TagDocuments(small_model), **options)


@pytest.fixture
def claim(out, small_model):
    """A pipeline that holds the folder and has not been run."""

    def apply(*inputs, pipeline=None):
        pipeline = pipeline or beam.Pipeline(FnApiRunner(), PipelineOptions([]))
        _ = pipeline | f"Tag {inputs}" >> TagFiles(inputs, out, tagging=TagDocuments(small_model))
        return pipeline

    return apply


def age(paths):
    for path in paths:
        os.utime(path, (time.time() - lease.STALE_SECONDS - 60,) * 2)


def tagged(manifest):
    return manifest["run"]["counts"]["tagged"], manifest["counts"]["tagged"]


def test_a_run_that_waited_too_long_changes_nothing(claim, run_bnner, write_corpus, small_model, out, tmp_path):
    waiting = claim(write_corpus(tmp_path / "a.jsonl", 2))
    second = ["tag", write_corpus(tmp_path / "b.jsonl", 3), "--model", small_model, "--output", out]
    assert "in use" in run_bnner(*second, code=1).stderr
    age(out.glob("_bnner/leases/*"))
    assert f"still unfinished: {tmp_path / 'a.jsonl'}" in run_bnner(*second).stderr
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    with pytest.raises(Exception, match="lost its lease"):
        waiting.run()
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before


def test_a_busy_worker_keeps_the_lease_without_a_receipt(tmp_path, monkeypatch, wait_until):
    def take():
        return lease.Lease.take(str(tmp_path), outlives_process=True, activity_folder=str(tmp_path / "receipts"))

    monkeypatch.setattr(lease, "HEARTBEAT_SECONDS", 0.02)
    held = take()
    age([held.path])
    with held.kept_alive():
        wait_until(lambda: list(tmp_path.glob("leases/*.alive")))
        with pytest.raises(OutputError, match="in use"):
            take()
        os.remove(held.path)
        time.sleep(0.1)
    with pytest.raises(OutputError, match="lost its lease"):
        held.check()


def test_a_pipeline_that_raised_can_be_tried_again(claim, write_corpus, out, tmp_path):
    corpus = write_corpus(tmp_path / "a.jsonl", 2)
    with contextlib.suppress(ZeroDivisionError), claim(corpus) as failed:
        raise ZeroDivisionError
    with pytest.raises(OutputError, match="in use"):
        claim(corpus, corpus, pipeline=failed)
    claim(corpus).run()
    assert tagged(json.loads((out / "manifest.json").read_text())) == (2, 2)
    assert not list(out.glob("_bnner/leases/*"))


def test_a_pipeline_on_a_cluster_is_not_taken_for_a_local_one(claim, write_corpus, out, tmp_path):
    claim(write_corpus(tmp_path / "a.jsonl", 2), pipeline=beam.Pipeline(FlinkRunner(), PipelineOptions([])))
    assert json.loads((out / "manifest.json").read_text())["run"]["runner"] == "flink"
    assert json.loads(next(out.glob("_bnner/leases/*.json")).read_text())["outlives_process"]


def test_an_earlier_failure_is_named_until_it_is_mended(tag, run_bnner, write_corpus, out, tmp_path):
    monday = write_corpus(tmp_path / "mon.jsonl.gz", 3)
    monday.write_bytes(monday.read_bytes()[:-20])
    with pytest.raises(InputError, match="truncated"):
        tag(monday)
    manifest = tag(write_corpus(tmp_path / "tue.jsonl", 2))
    assert (manifest["status"], manifest["unfinished"]) == ("complete", [str(monday)])
    assert f"{monday}: the compressed data ends early" in manifest["warnings"][0]
    assert f"unfinished: {monday}" in run_bnner("info", out).stdout
    assert tag(write_corpus(monday, 3))["unfinished"] == []


def test_too_many_rejected_records_fail_every_retry(tag, write_corpus, tmp_path):
    archive = write_corpus(tmp_path / "in/good.jsonl", 300).parent
    tag(archive)
    (bad := archive / "bad.jsonl").write_text("{broken\n" * 2)
    for change in (lambda: None, lambda: None, lambda: write_corpus(archive / "more.jsonl", 301), bad.touch):
        change()
        with pytest.raises(InputError, match=r"2 of 2 records were rejected.*bad\.jsonl"):
            tag(archive)
    assert tag(archive / "good.jsonl")["unfinished"] == [str(bad)]
    assert tag(archive, max_rejected=1.0)["unfinished"] == []
    with pytest.raises(InputError, match="rejected"):
        tag(archive)
    bad.unlink()
    assert tag(archive)["unfinished"] == []


def test_a_link_is_its_target_of_that_day(tag, write_corpus, tmp_path):
    latest = tmp_path / "in/latest.jsonl"
    for day in (1, 2):
        target = write_corpus(tmp_path / f"in/day{day}.jsonl", day)
        latest.unlink(missing_ok=True)
        latest.symlink_to(target.name)
        tag(latest)
    assert tagged(tag(tmp_path / "in")) == (0, 3)


def test_a_moved_archive_is_known_by_its_content(tag, write_corpus, articles, tmp_path):
    write_corpus(tmp_path / "old/a.jsonl.gz", 1)
    write_corpus(tmp_path / "old/grows.jsonl", 2)
    pandas.DataFrame(articles).to_parquet(tmp_path / "old/b.parquet")
    tag(tmp_path / "old")
    shutil.copytree(tmp_path / "old", tmp_path / "new", copy_function=shutil.copyfile)
    shutil.rmtree(tmp_path / "old")
    write_corpus(tmp_path / "new/grows.jsonl", 3)
    manifest = tag(tmp_path / "new")
    assert tagged(manifest) == (3, 12)
    assert "3 input(s) have moved" in manifest["warnings"][0]


def test_a_file_that_only_looks_moved_is_tagged(tag, write_corpus, tmp_path):
    tag(first := write_corpus(tmp_path / "a.jsonl", 2))
    status = first.stat()
    second = first.rename(tmp_path / "b.jsonl")
    second.write_bytes(second.read_bytes().replace(b"a.jsonl-1", b"b.jsonl-1"))
    os.utime(second, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert tagged(tag(second)) == (2, 4)


def test_a_copy_is_another_input_and_gets_a_warning(tag, write_corpus, tmp_path):
    tag(first := write_corpus(tmp_path / "a.jsonl", 2))
    manifest = tag(shutil.copy2(first, tmp_path / "b.jsonl"))
    assert (tagged(manifest), "copies of another" in manifest["warnings"][0]) == ((2, 4), True)


def test_a_copy_where_a_moved_file_was_has_parts_of_its_own(tag, write_corpus, out, tmp_path):
    tag(first := write_corpus(tmp_path / "a.jsonl", 2))
    tag(second := first.rename(tmp_path / "b.jsonl"))
    assert tagged(tag(shutil.copy2(second, first))) == (2, 4)
    assert len(list(out.glob("part-*"))) == 2


def test_an_input_that_changes_in_mid_run(claim, tag, write_corpus, out, tmp_path):
    pipeline = claim(corpus := write_corpus(tmp_path / "a.jsonl", 2))
    corpus.write_bytes(corpus.read_bytes().replace(b"a.jsonl", b"b.jsonl"))
    with pytest.raises(Exception, match="changed while it was being read"):
        pipeline.run()
    pipeline = claim(write_corpus(corpus, 2))
    write_corpus(corpus, 3)
    pipeline.run()
    assert "added during this one" in json.loads((out / "manifest.json").read_text())["warnings"][0]
    assert tagged(tag(corpus)) == (3, 3)


@pytest.mark.parametrize("format", ["jsonl", "avro"])
def test_the_manifest_says_where_the_time_went(tag, write_corpus, tmp_path, format):
    run = tag(write_corpus(tmp_path / "a.jsonl", 50), format=format)["run"]
    assert all(run["worker_seconds"][step] > 0 for step in ("reading", "tagging", "writing"))
    assert sum(run["worker_seconds"].values()) <= run["seconds"] + 0.01
