import errno
import io
import json
import os
import shutil
from pathlib import Path

import pytest

from bnner import InputError
from bnner_pipelines.cli.main import main
from bnner_pipelines.storage import files
from bnner_pipelines.storage.inputs import deal, find_inputs
from bnner_pipelines.storage.store import File


@pytest.fixture
def tag(run_bnner, small_model, tmp_path):
    def run(*arguments, code=0):
        result = run_bnner("tag", "--model", small_model, "--output", tmp_path / "out", *arguments, code=code)
        manifest = tmp_path / "out" / "manifest.json"
        return result.stderr, json.loads(manifest.read_text()) if manifest.exists() else None

    return run


def doc_ids(lines):
    return sorted(record["doc_id"] for record in map(json.loads, lines) if record["index"] == 0)


def test_the_job_writes_what_the_library_gives(run_bnner, examples, articles, tagger, tmp_path, part_lines):
    command = ["tag", examples / "articles.csv", "--output", tmp_path, "--runner", "DirectRunner"]
    summary = run_bnner(*command, fresh=True).stderr
    expected = [each.to_record() | {"doc_id": row["id"]} for row in articles for each in tagger.tag(row["text"])]
    records = sorted(map(json.loads, part_lines(tmp_path)), key=lambda record: (record["doc_id"], record["index"]))
    assert records == expected
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert (manifest["status"], manifest["run"]["decoder"]) == ("complete", "compiled")
    assert manifest["counts"]["tokens"] == sum(len(record["tokens"]) for record in expected)
    assert len(summary.splitlines()) == 4


def test_a_rerun_tags_only_what_is_new_or_changed(tag, write_corpus, tmp_path, part_lines):
    archive, out = tmp_path / "archive [1]", tmp_path / "out"
    (
        write_corpus(archive / "a.jsonl", 3),
        write_corpus(archive / "deep/b.jsonl.gz", 3),
        write_corpus(archive / "gone.jsonl", 1),
    )
    tag(archive)
    before = {path: path.stat().st_mtime_ns for path in out.glob("part-*")}
    assert "Nothing new" in tag(archive, archive / "a.jsonl")[0]
    assert before == {path: path.stat().st_mtime_ns for path in out.glob("part-*")}

    (
        write_corpus(archive / "a.jsonl", 2),
        write_corpus(archive / "c.jsonl", 1),
        (archive / "gone.jsonl").unlink(),
    )
    _, manifest = tag(archive)
    assert (manifest["run"]["counts"]["documents"], manifest["counts"]["documents"]) == (3, 7)
    expected = [
        "a.jsonl-0",
        "a.jsonl-1",
        "b.jsonl.gz-0",
        "b.jsonl.gz-1",
        "b.jsonl.gz-2",
        "c.jsonl-0",
        "gone.jsonl-0",
    ]
    assert doc_ids(part_lines(out)) == expected

    next(path for path in out.glob("part-*") if b"c.jsonl-0" in path.read_bytes()).unlink()
    assert tag(archive)[1]["run"]["counts"]["documents"] == 1
    assert doc_ids(part_lines(out)) == expected


def test_other_settings_need_overwrite_which_spares_other_files(tag, examples, tmp_path):
    out = tmp_path / "out"
    tag(examples / "news.jsonl")
    (out / "part-mine.txt").write_text("mine")
    assert "different format" in tag(examples / "news.jsonl", "--format", "avro", code=1)[0]
    assert "different model" in tag(examples / "news.jsonl", "--model", "joint", code=1)[0]
    assert len(list(out.glob("part-*.jsonl"))) == 1
    tag(examples / "news.jsonl", "--format", "avro", "--overwrite")
    assert sorted(path.suffix for path in out.glob("part-*")) == [".avro", ".txt"]


def test_someone_elses_manifest_is_never_overwritten(tag, examples, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/manifest.json").write_text('{"name": "site"}')
    message, manifest = tag(examples / "news.jsonl", "--overwrite", code=1)
    assert ("not written by" in message, manifest) == (True, {"name": "site"})


def test_every_document_is_accounted_for(tag, write_corpus, tmp_path):
    path = write_corpus(tmp_path / "a.jsonl", 6)
    path.write_text(path.read_text() + '{"text": " \\u200c"}\n{broken\n{"text": "Avgvi †mvbvi evsjv"}\n')
    message, manifest = tag(path, code=1)
    assert "2 of 9 records were rejected (1 bad-json, 1 legacy-bijoy)" in message
    assert [manifest["counts"][name] for name in ("documents", "tagged", "empty", "rejected")] == [9, 6, 1, 2]
    (rejected,) = (tmp_path / "out").glob("rejected-*.jsonl")
    first = json.loads(rejected.read_text().splitlines()[0])
    assert (first["file"], first["position"], first["content"]) == (str(path), 8, "{broken")
    assert tag(path, code=1)[1]["status"] == "failed"
    assert tag(path, "--max-rejected", "25%")[1]["status"] == "complete"


def test_a_bad_file_fails_the_run_but_not_the_others(tag, write_corpus, tmp_path, part_lines):
    write_corpus(tmp_path / "in/good.jsonl", 2)
    cut = write_corpus(tmp_path / "in/cut.jsonl.gz", 3)
    cut.write_bytes(cut.read_bytes()[:-20])
    message, manifest = tag(tmp_path / "in", tmp_path / "*.csv", code=1)
    assert "no input file matches" in message
    assert f"{cut}: the compressed data ends early" in manifest["problems"][1]
    assert doc_ids(part_lines(tmp_path / "out")) == ["good.jsonl-0", "good.jsonl-1"]
    write_corpus(cut, 3)
    assert tag(tmp_path / "in")[1]["counts"]["tagged"] == 5


def test_output_inside_the_input_folder_is_not_input(tag, write_corpus, tmp_path):
    write_corpus(tmp_path / "a.jsonl", 2)
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\xff")
    tag(tmp_path)
    message, manifest = tag(tmp_path, "--max-rejected", "0")
    assert ("skipped 1 file(s)" in message, len(manifest["inputs"])) == (True, 1)


def test_a_missing_field_and_an_empty_file_get_warnings(tag, examples, tmp_path):
    (tmp_path / "empty.csv").touch()
    message, _ = tag(examples / "news.jsonl", tmp_path / "empty.csv", "--keep", "title,dat")
    assert "no field 'dat'" in message
    assert "no document in 1 file(s)" in message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--runer", "FlinkRunner"], "--runer"),
        (["--direct_num_work", "2"], "--direct_num_work"),
        (["--runner", "Flnk"], "runner 'Flnk'"),
        (["--workers", "0"], "whole number"),
        (["--max-rejected", "5"], "such as 5%"),
        (["--language", "hi"], "--language hi"),
    ],
)
def test_mistakes_are_errors_before_any_work(tag, examples, tmp_path, arguments, message):
    output, _ = tag(examples / "news.jsonl", *arguments, code=2)
    assert message in output
    assert (len(output.splitlines()), os.listdir(tmp_path)) == (1, [])


def test_inputs_are_files_folders_and_globs(tmp_path, examples):
    for name in ("2025/a.jsonl", "2025/.hidden.jsonl", "2026/b.csv", "2026/_SUCCESS", "c[1].txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(examples / "news.jsonl", tmp_path / name)
    os.mkfifo(tmp_path / "pipe")
    found = find_inputs([tmp_path / "20*", tmp_path / "c[1].txt", tmp_path / "2026/../2025/a.jsonl", tmp_path / "pipe"])
    assert [file.name for file in found.files] == ["a.jsonl", "b.csv", "c[1].txt"]
    assert ["not a regular file" in problem for problem in found.problems] == [True]


def test_links_and_globs_neither_lose_nor_double_a_file(tmp_path):
    for name in ("in/a.txt", "in/deep/b.txt", "in/.a.txt.Xy", "in/_tmp/c.txt", "elsewhere/d.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    for link, target in {"2024": "../elsewhere", "latest.txt": "a.txt", "deep/loop": ".."}.items():
        (tmp_path / "in" / link).symlink_to(target)
    for pattern in ("in", "in/*", "in/**/*.txt"):
        found = find_inputs(tmp_path / pattern)
        assert ([file.name for file in found.files], found.problems) == (["d.txt", "a.txt", "b.txt"], [])
    (tmp_path / "in/broken.txt").symlink_to("nothing")
    assert "broken.txt: No such file" in find_inputs(tmp_path / "in").problems[0]


def test_a_passing_read_error_loses_nothing(write_corpus, small_model, tmp_path, part_lines, monkeypatch):
    class Flaky(io.FileIO):
        def read(self, size=-1):
            if self.tell() >= 2**19:
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    command = ["tag", write_corpus(tmp_path / "a.jsonl", 2000), "--model", small_model, "--output", tmp_path / "out"]
    command = [*map(str, command), "--workers", "1", "--debug"]
    with monkeypatch.context() as patch, pytest.raises(InputError, match="Input/output"):
        patch.setattr(files, "open_file", lambda file: Flaky(file.path))
        main(command)
    assert 0 < len(doc_ids(part_lines(tmp_path / "out"))) < 2000
    assert main(command) == 0
    assert doc_ids(part_lines(tmp_path / "out")) == sorted(f"a.jsonl-{n}" for n in range(2000))


@pytest.mark.parametrize("sizes", [[10**9], [10**8] * 3, [10**9, 10, 10], [10**6] * 500])
@pytest.mark.parametrize("workers", [2, 7])
def test_work_is_dealt_evenly(sizes, workers):
    shares = deal([File(f"{n}.gz", size, 0) for n, size in enumerate(sizes)], workers)
    loads = [sum(stripe.file.size / stripe.count for stripe in share) for share in shares]
    assert sum(loads) == pytest.approx(sum(sizes))
    assert max(loads) < 1.15 * sum(sizes) / workers


def test_the_summary_and_the_manifest_say_what_was_tagged(run_bnner, small_model, tmp_path):
    cases = Path(__file__).parent.parent / "cases/corpus"
    inputs = [cases / name for name in ("wrapped.json", "html-field.jsonl", "texts.zip", "wikiextractor")]
    said = run_bnner("tag", *inputs, "--model", small_model, "--output", tmp_path).stderr
    assert "text field: 'body', 'text', 'articles.text'" in said
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert (manifest["counts"]["tagged"], manifest["changed"]) == (9, {"markup-removed": 1})
    assert manifest["inputs"][-1]["chunks"][0]["text_fields"] == ["articles.text"]


def test_a_first_run_that_failed_does_not_say_that_nothing_is_new(run_bnner, small_model, tmp_path):
    (tmp_path / "a.csv").write_text("n,m\n1,2\n")
    said = run_bnner("tag", tmp_path / "a.csv", "--model", small_model, "--output", tmp_path / "out", code=1).stderr
    assert said.startswith("Nothing was tagged.")
