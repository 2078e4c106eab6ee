"""A nightly command goes on working in a folder that release 4a14061 wrote with its default model."""

import json
import os
import shutil
from pathlib import Path

import pytest

from bnner import OutputError
from bnner.model import shipped
from bnner.model.bundle import open_bundle
from bnner_pipelines import TagDocuments, tag_files

RELEASED = Path(__file__).parent.parent / "fixtures" / "v1" / "tagged-default"


@pytest.fixture
def old_model():
    return json.loads((RELEASED / "manifest.json").read_text())["model"]["sha256"]


@pytest.fixture
def archive(tmp_path, write_corpus, examples):
    """The released folder's one input, moved here as it was, and a new one."""
    manifest = json.loads((shutil.copytree(RELEASED, tmp_path / "out") / "manifest.json").read_text())
    (entry,) = manifest["inputs"]
    old = write_corpus(tmp_path / "archive/new.jsonl", 2).with_name("news.jsonl")
    shutil.copy(examples / "news.jsonl", old)
    os.utime(old, (entry["modified"], entry["modified"]))
    assert old.stat().st_size == entry["size"]
    return old.parent


@pytest.fixture
def another_default(monkeypatch, small_model):
    monkeypatch.setattr(shipped, "shipped_file", lambda name: small_model)


def notices(manifest):
    return [warning for warning in manifest["warnings"] if "--overwrite" in warning]


def test_the_nightly_command_with_todays_default(run_bnner, archive, old_model, tmp_path):
    default = open_bundle("default").sha256
    said = run_bnner("tag", archive, "--output", tmp_path / "out").stderr
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert [entry["model_sha256"] for entry in manifest["inputs"]] == [default, old_model]
    assert (manifest["run"]["counts"]["tagged"], manifest["counts"]["tagged"]) == (2, 10)
    assert said.count("--overwrite") == (default != old_model)
    (part,) = RELEASED.glob("part-*")
    assert (tmp_path / "out" / part.name).read_bytes() == part.read_bytes()


def test_one_notice_and_then_overwrite(run_bnner, archive, another_default, old_model, tmp_path):
    out, default = tmp_path / "out", open_bundle("default").sha256
    first = tag_files(archive, out)
    assert [entry["model_sha256"] for entry in first["inputs"]] == [default, old_model]
    assert (len(notices(first)), notices(tag_files(archive, out))) == (1, [])
    assert f"earlier model: {old_model[:12]} tagged 1 input" in run_bnner("info", out).stdout
    again = tag_files(archive, out, overwrite=True)
    assert ([entry["model_sha256"] for entry in again["inputs"]], notices(again)) == ([default, default], [])


def test_an_unfinished_input_is_not_shared_between_models(archive, another_default, tmp_path):
    path = tmp_path / "out/manifest.json"
    path.write_text(path.read_text().replace('"is_last": true', '"is_last": false'))
    manifest = tag_files(archive, tmp_path / "out")
    assert {entry["model_sha256"] for entry in manifest["inputs"]} == {open_bundle("default").sha256}
    assert (manifest["counts"]["tagged"], len(list(tmp_path.glob("out/part-*")))) == (10, 2)


def test_an_old_input_that_moved_without_its_time_gets_a_warning(archive, another_default, tmp_path):
    (archive / "news.jsonl").touch()
    assert any("now here twice" in warning for warning in tag_files(archive, tmp_path / "out")["warnings"])


def test_a_model_that_the_user_names_is_refused(archive, small_model, tmp_path):
    for model in ("joint", small_model):
        with pytest.raises(OutputError, match="different model"):
            tag_files(archive, tmp_path / "out", tagging=TagDocuments(model))
    tag_files(archive, tmp_path / "own", tagging=TagDocuments(small_model))
    with pytest.raises(OutputError, match="different model"):
        tag_files(archive, tmp_path / "own")
