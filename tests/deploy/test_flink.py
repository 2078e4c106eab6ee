"""The jobs on a standalone Flink cluster of two task managers, whose workers have only the built package."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import urllib.request
from pathlib import Path

import pytest

pytestmark = pytest.mark.flink

OPENED = ("lang", "net", "io", "nio", "time", "util", "util.concurrent", "util.concurrent.atomic")
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def rest(master, path):
    with contextlib.suppress(OSError), DIRECT.open(f"http://{master}/{path}", timeout=10) as response:
        return json.load(response)
    return {}


@pytest.fixture(scope="module")
def master(built, tmp_path_factory, free_port, wait_until):
    assert not Path("/proc/net/route").read_text().splitlines()[1:], "run this with `make test-flink`"
    home = tmp_path_factory.mktemp("flink")
    for package in ("scripts", "jars"):
        shutil.copytree(built / "flink" / package / "pyflink/bin", home / "bin", dirs_exist_ok=True)
    shutil.copytree(built / "flink/scripts/pyflink/conf", home / "conf")
    shutil.copytree(built / "flink/jars/pyflink/lib", home / "lib", copy_function=os.symlink)
    (home / "log").mkdir()
    hosts = "jobmanager.rpc.address jobmanager.bind-host taskmanager.host taskmanager.bind-host"
    settings = dict.fromkeys([*hosts.split(), "rest.address", "rest.bind-address"], "127.0.0.1") | {
        "jobmanager.rpc.port": free_port(),
        "rest.port": free_port(),
        "jobmanager.memory.process.size": "1g",
        "taskmanager.memory.process.size": "1500m",
        "taskmanager.numberOfTaskSlots": 1,
        "restart-strategy.type": "fixed-delay",
        "restart-strategy.fixed-delay.attempts": 3,
        "restart-strategy.fixed-delay.delay": "2 s",
        "io.tmp.dirs": home,
        "env.java.opts.all": " ".join(f"--add-opens=java.base/java.{name}=ALL-UNNAMED" for name in OPENED),
    }
    (home / "conf/config.yaml").write_text("".join(f"{key}: {value}\n" for key, value in settings.items()))
    processes = []
    try:
        for number, script in enumerate(("jobmanager.sh", "taskmanager.sh", "taskmanager.sh")):
            with (home / f"log/{number}.out").open("w") as log:
                command = ["bash", home / "bin" / script, "start-foreground"]
                environment = os.environ | {"FLINK_PID_DIR": str(home)}
                processes.append(
                    subprocess.Popen(command, cwd=home, stdout=log, stderr=log, env=environment, start_new_session=True)
                )
        address = f"127.0.0.1:{settings['rest.port']}"
        wait_until(lambda: processes[0].poll() or rest(address, "overview").get("taskmanagers") == 2)
        assert processes[0].poll() is None, (home / "log/0.out").read_text()
        yield address
    finally:
        for process in processes:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture
def submit(master, built, tmp_path):
    """Starts `bnner` from the worker's environment, with the flags of the Kubernetes CronJob."""
    runs = []

    def start(*arguments):
        flags = [
            "--workers=2",
            "--runner=FlinkRunner",
            f"--flink_master={master}",
            f"--flink_job_server_jar={built / 'maven/job-server.jar'}",
            "--environment_type=PROCESS",
            f"--environment_options=process_command={built / 'flink-worker/bin/bnner-worker'}",
        ]
        command = [built / "flink-worker/bin/bnner", *map(str, arguments), *flags]
        runs.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True))
        return runs[-1]

    yield start
    for run in runs:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)


@pytest.fixture
def news(checkout, write_corpus, tmp_path):
    real = checkout.parent / "shared/data/news/six-papers.jsonl.gz"
    return real if real.exists() else write_corpus(tmp_path / "news.jsonl.gz", 25_000)


def succeed(run):
    message = run.communicate(timeout=400)[1]
    assert run.returncode == 0, message


def flink_workers(built):
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (
                str(built / "flink-worker/bin/bnner-worker").encode()
                in (process / "cmdline").read_bytes().split(b"\0")[:2]
            ):
                yield int(process.name)


def test_another_beam_than_the_job_servers_is_refused_at_once(built, examples, tmp_path):
    upgraded = "import apache_beam as beam; beam.__version__ = '2.99.0'; from bnner_pipelines.cli.main import main"
    command = [
        built / "flink-worker/bin/python",
        "-P",
        "-c",
        f"{upgraded}; exit(main())",
        "tag",
        examples / "news.jsonl",
    ]
    flags = ["--runner=FlinkRunner", f"--flink_job_server_jar={built / 'maven/job-server.jar'}"]
    result = subprocess.run([*command, "--output", tmp_path / "out", *flags], capture_output=True, text=True)
    assert (result.returncode, (tmp_path / "out").exists()) == (2, False)
    assert "is of Beam 2.70.0, but Beam 2.99.0 is installed" in result.stderr


def test_induce_gives_the_local_runners_files(submit, run_bnner, news, examples, tmp_path):
    arguments = [
        "induce",
        "--corpus",
        news,
        "--wikipedia",
        examples / "wiki.xml",
        "--max-words",
        2000,
        "--output",
    ]
    succeed(submit(*arguments, tmp_path / "flink"))
    run_bnner(*arguments, tmp_path / "local")
    flink, local = (
        {path.name: path.read_bytes() for path in (tmp_path / name).glob("*.*")} for name in ("flink", "local")
    )
    assert len(flink) == 9
    assert [name for name in local if flink[name] != local[name]] == []


def test_tag_gives_the_local_runners_records_though_a_worker_is_killed(
    submit, master, built, run_bnner, news, checkout, part_lines, wait_until, tmp_path
):
    model = shutil.copy(checkout / "models/pipelined.bnner", tmp_path / "own.bnner")
    (tmp_path / "titles.tsv").write_text("name\ttype\nকুয়াশা বিলাস\tORG\n")
    arguments = ["tag", news, "--model", model, "--titles", tmp_path / "titles.tsv", "--output"]
    run_bnner(*arguments, tmp_path / "local")

    run = submit(*arguments, tmp_path / "flink")
    # Once the files are staged, the workers must not need the submitter's copies.
    wait_until(lambda: len(list(tmp_path.glob("flink/_bnner/models/*"))) == 2)
    model.unlink(), (tmp_path / "titles.tsv").unlink()
    wait_until(lambda: run.poll() is not None or list(tmp_path.glob("flink/_bnner/receipts/*")), 300)
    killed = [os.kill(pid, signal.SIGKILL) for pid in flink_workers(built)]
    succeed(run)

    assert killed
    job = max(rest(master, "jobs/overview")["jobs"], key=lambda job: job["start-time"])
    assert rest(master, f"jobs/{job['jid']}/exceptions")["exceptionHistory"]["entries"], "Flink saw no failure"
    assert max(vertex["parallelism"] for vertex in rest(master, f"jobs/{job['jid']}")["vertices"]) == 2
    assert hash(tuple(part_lines(tmp_path / "flink"))) == hash(tuple(part_lines(tmp_path / "local")))
    flink, local = (json.loads((tmp_path / name / "manifest.json").read_text()) for name in ("flink", "local"))
    assert (flink["counts"], flink["run"]["decoder"]) == (local["counts"], "compiled")
