import json
import os
import pty
import subprocess
import sys

import pytest

import bnner
from bnner_pipelines.cli.main import COMMANDS, main


def on_terminal(*arguments):
    parent, child = pty.openpty()
    command = [sys.executable, "-m", "bnner_pipelines", *map(str, arguments)]
    run = subprocess.Popen(command, stdout=child, stderr=child, env=os.environ | {"TERM": "xterm"})
    os.close(child)
    output = b""
    with (
        pytest.raises(OSError, match="Input/output"),
        open(parent, "rb", 0) as screen,
    ):  # Linux's end of a terminal.
        while data := screen.read(4096):
            output += data
    assert run.wait() == 0
    return output.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"examples:\n  bnner {command}" in capsys.readouterr().out


def test_version(run_bnner):
    assert run_bnner("--version").stdout == f"bnner {bnner.__version__}\n"


def test_a_pipe_gets_jsonl_and_a_terminal_gets_colour(run_bnner):
    text = "রহিম ঢাকায় থাকেন।"
    piped = run_bnner("tag", input=text).stdout
    assert json.loads(piped)["ner"] == ["B-PER", "B-LOC", "O", "O"]
    shown = on_terminal("tag", "--text", f"{text[:-1]} \x1b[2J")
    assert "\x1b[1;36m[রহিম" in shown
    assert "\x1b[2J" not in shown


def test_long_steps_show_progress_on_a_terminal(examples, small_model, tmp_path):
    assert "Training the ner crf" in on_terminal(
        "train", "--ner", examples / "labelled.conll", "--output", tmp_path / "m"
    )


def test_foreign_text_gets_a_warning(run_bnner):
    assert "not in Bengali script" in run_bnner("tag", "--text", "Only English here.").stderr


def test_a_traceback_only_with_debug(run_bnner):
    arguments = ["evaluate", "--ner", "missing.conll"]
    assert run_bnner(*arguments, code=1).stderr == "bnner: error: missing.conll: No such file or directory\n"
    assert "Traceback" in run_bnner(*arguments, "--debug", code=1, fresh=True).stderr


def test_info(run_bnner, small_model):
    assert "LOC ORG PER" in run_bnner("info").stdout
    assert "8 tagged" in run_bnner("info", small_model.with_name("tagged-avro")).stdout
    assert "wiki.xml" in run_bnner("info", small_model.with_name("resources")).stdout
