import gzip
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import settings

import bnner

ROOT = Path(__file__).parent.parent

# No library may look for cloud credentials.
os.environ |= {"AWS_EC2_METADATA_DISABLED": "true", "NO_GCE_CHECK": "true"}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def shared_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public corpora are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def run_forked(tmp_path_factory):
    """Like `subprocess.run` on the `bnner` command, without the seconds that a new process spends on imports."""
    streams = {name: tmp_path_factory.mktemp("streams") / name for name in ("stdin", "stdout", "stderr")}
    command = [sys.executable, "-P", ROOT / "tests" / "fork_server.py"]

    def run(arguments, input="", cwd=None, env=None):
        for name, path in streams.items():
            path.write_text(input if name == "stdin" else "")
        request = {"arguments": arguments, "cwd": cwd or os.getcwd(), "env": dict(env or os.environ), **streams}
        print(json.dumps(request, default=str), file=server.stdin, flush=True)
        code = int(server.stdout.readline())
        return subprocess.CompletedProcess(
            arguments, code, streams["stdout"].read_text(), streams["stderr"].read_text()
        )

    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        yield run


@pytest.fixture(scope="session")
def run_bnner(run_forked):
    """Runs the real command in a process of its own and checks its exit code.

    With `fresh`, or an option that only `subprocess` has, that process starts from nothing.
    """

    def run(*arguments, code=0, fresh=False, **options):
        arguments = list(map(str, arguments))
        if fresh or options.keys() - {"input", "cwd", "env"}:
            command = [sys.executable, "-m", "bnner_pipelines", *arguments]
            result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
        else:
            result = run_forked(arguments, **options)
        assert result.returncode == code, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def articles(examples):
    return [json.loads(line) for line in (examples / "news.jsonl").read_text().splitlines()]


@pytest.fixture(scope="session")
def tagger():
    return bnner.load()


@pytest.fixture(scope="session")
def small_model():
    """Trained on `examples/`. It loads at once, so tests of the job's mechanics use it."""
    return ROOT / "tests" / "fixtures" / "v1" / "model.bnner"


@pytest.fixture(scope="session")
def write_corpus(articles):
    """Writes so many documents, each one of the examples, with ids that name the file."""

    def write(path, count):
        lines = (
            json.dumps({"id": f"{path.name}-{n}", "text": articles[n % len(articles)]["text"]}, ensure_ascii=False)
            for n in range(count)
        )
        data = "".join(f"{line}\n" for line in lines).encode()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(data, 1) if path.suffix == ".gz" else data)
        return path

    return write


@pytest.fixture(scope="session")
def part_lines():
    """Every line of a JSONL folder's parts, sorted."""
    return lambda folder: sorted(line for part in folder.glob("part-*") for line in part.read_bytes().splitlines())


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            assert time.monotonic() < deadline, "the condition never came true"
            time.sleep(0.01)
        return result

    return wait


@pytest.fixture(scope="session")
def free_port():
    def pick():
        with socket.create_server(("127.0.0.1", 0)) as server:
            return server.getsockname()[1]

    return pick
