import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from bnner import InputError
from bnner.resources.folder import COLUMNS, read_resources
from bnner_pipelines.induce.progress import ProgressBoard
from bnner_pipelines.storage.lease import Lease


def test_either_branch_works_alone_and_keeps_the_others_files(run_bnner, examples, tmp_path):
    run_bnner("induce", "--wikipedia", examples / "wiki.xml", "--output", tmp_path)
    assert [path.name for path in tmp_path.glob("*.tsv")] == ["titles.tsv"]
    run_bnner(
        "induce",
        "--corpus",
        examples / "articles.csv",
        "--output",
        tmp_path,
        "--affix-threshold",
        3,
        "--min-count",
        1,
    )
    assert {path.name for path in tmp_path.glob("*.tsv")} == set(COLUMNS)
    resources = read_resources(tmp_path, "bn")
    assert (resources.titles["নজরুল"], resources.titles["বাংলাদেশ ব্যাংক"]) == ("PER", "ORG")
    assert "ের" in resources.suffixes
    assert resources.vocabulary.count_of("।") == 40
    with pytest.raises(InputError, match="pass --language bn"):
        read_resources(tmp_path, "hi")


@pytest.mark.slow
def test_two_workers_induce_what_one_does(run_bnner, write_corpus, tmp_path):
    corpus = write_corpus(tmp_path / "a.jsonl", 8000)
    for workers in (1, 2):
        run_bnner("induce", "--corpus", corpus, "--output", tmp_path / str(workers), "--workers", workers)
    one, two = ({path.name: path.read_bytes() for path in (tmp_path / name).glob("*.*")} for name in "12")
    assert one == two
    assert json.loads(one["resources.json"])["run"]["counts"]["documents"] == 8000


def test_without_the_train_extra_it_makes_what_it_can_and_gives_up_no_vectors(examples, tmp_path):
    hidden = "import sys; sys.modules.update(scipy=None, sklearn=None); from bnner_pipelines.cli.main import main"
    command = [sys.executable, "-c", f"{hidden}; sys.exit(main())", "induce", "--corpus", examples / "news.jsonl"]
    result = subprocess.run([*command, "--output", tmp_path], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "vectors, clusters, patterns and names needs the `train` extra" in result.stderr
    assert {path.stem for path in tmp_path.glob("*.*")} == {"affixes", "lexicon", "dictionary", "resources"}
    assert read_resources(tmp_path, "bn").vocabulary.count_of("।") == 40

    (tmp_path / "vectors.npz").write_bytes(b"from an earlier run")
    result = subprocess.run([*command, "--output", tmp_path], capture_output=True, text=True)
    assert (result.returncode, (tmp_path / "vectors.npz").exists()) == (2, True)
    assert "--no-clusters" in result.stderr


def test_progress_is_the_latest_step_summed_over_workers(tmp_path):
    lease = Lease.take(str(tmp_path), outlives_process=False, activity_folder=str(tmp_path))
    board, shown = ProgressBoard(str(tmp_path), lease, is_watched=True), []
    watch = board.watcher(lambda *report: shown.append(report))
    board.reporter()("Counting words", 30, 100)
    board.reporter()("Counting words", 20, 100)
    watch()
    for earlier in tmp_path.iterdir():
        os.utime(earlier, (1, 1))
    board.reporter()("Counting neighbours", 5, 100)
    watch()
    assert shown == [("Counting words", 50, 100), ("Counting neighbours", 5, 100)]


def test_a_terminal_shows_the_steps_of_the_workers(examples, tmp_path):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "bnner_pipelines", "induce", "--corpus", examples / "news.jsonl", "--output"]
    run = subprocess.Popen([*command, tmp_path], stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:  # Linux ends a terminal with an error.
        while piece := stream.read(4096):
            shown += piece
    assert run.wait() == 0
    assert any(step in shown for step in (b"Counting", b"Merging", b"Finding", b"Making", b"Clustering"))
    assert not list(tmp_path.glob("_bnner/progress/*"))


def test_a_truncated_dump_fails_and_leaves_the_folder_as_it_was(run_bnner, examples, tmp_path):
    dump = tmp_path / "dump.xml"
    dump.write_bytes((examples / "wiki.xml").read_bytes())
    run_bnner("induce", "--wikipedia", dump, "--output", tmp_path / "r")
    before = (tmp_path / "r/titles.tsv").read_bytes()
    dump.write_bytes(dump.read_bytes()[:900])
    message = run_bnner("induce", "--wikipedia", dump, "--output", tmp_path / "r", code=1).stderr
    assert message == f"bnner: error: {dump}: the dump ends before </mediawiki>: the file is truncated\n"
    assert (tmp_path / "r/titles.tsv").read_bytes() == before


def test_a_page_beyond_the_bound_is_rejected_by_name(run_bnner, examples, tmp_path):
    (tmp_path / "d.xml").write_text((examples / "wiki.xml").read_text().replace("'''আম'''", "{{" * 40_000))
    run_bnner("induce", "--wikipedia", tmp_path / "d.xml", "--output", tmp_path, "--max-rejected", "20%")
    rejected = json.loads((tmp_path / "rejected-induce.jsonl").read_text())
    assert (rejected["content"], rejected["reason"]) == ("আম", "too-complex")


def test_a_bad_edit_names_its_line(tmp_path):
    (tmp_path / "lexicon.tsv").write_text("word\troot\tclass\tfrequency\nনদী\tনদী\tnoun\tmany\n")
    with pytest.raises(InputError, match=r"lexicon\.tsv: line 2: 'many' is not a valid frequency"):
        read_resources(tmp_path, "bn")


@pytest.mark.parametrize("stub", ['<text bytes="120" id="7" />', "<text />"])
def test_a_dump_without_text_leaves_a_good_list_alone(run_bnner, examples, tmp_path, stub):
    (dumps := tmp_path / "dumps").mkdir()
    (dumps / "wiki.xml").write_text(dump := (examples / "wiki.xml").read_text())
    (dumps / "bnwiki-latest-md5sums.txt").write_text("0123  wiki.xml\n")
    command = ["induce", "--wikipedia", dumps, "--output", tmp_path / "out"]
    run_bnner(*command)
    titles = (tmp_path / "out/titles.tsv").read_text()
    (dumps / "wiki.xml").write_text(re.sub(r"(?s)<text.*?</text>", stub, dump))
    assert "stub-articles" in run_bnner(*command, code=1).stderr
    assert (tmp_path / "out/titles.tsv").read_text() == titles
