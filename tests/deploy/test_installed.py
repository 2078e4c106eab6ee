"""The built package, installed in each way, outside the checkout and inside it."""

import json
import re
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.installed

# Runs the template's launcher with every name look-up, connection and credentials search turned into a failure.
OFFLINE_LAUNCH = """
import json, os, runpy, sys
import google.auth
from apache_beam.runners.dataflow.dataflow_runner import DataflowRunner

def forbidden(*what):
    print("forbidden:", what, file=sys.stderr)
    os._exit(99)

network = ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname")
sys.addaudithook(lambda event, _: event in network and forbidden(event))
google.auth.default = lambda *_, **__: forbidden("credentials")
translate = DataflowRunner.run_pipeline

def show(runner, *arguments):
    result = translate(runner, *arguments)
    parts = runner.proto_pipeline.components
    environments = [each.payload.decode(errors="ignore") for each in parts.environments.values()]
    print(json.dumps({"steps": [each.unique_name for each in parts.transforms.values()], "environments": environments}))
    return result

DataflowRunner.run_pipeline = show
sys.argv = sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, result.stderr
    return result


@pytest.fixture
def install(built, tmp_path):
    """A new environment that borrows the worker's dependencies, so that only bnner is installed each time."""

    def install_from(source, **options):
        run(sys.executable, "-m", "venv", tmp_path / "env")
        (borrowed,), (own,) = (path.glob("lib/*/site-packages") for path in (built / "worker", tmp_path / "env"))
        run(tmp_path / "env/bin/pip", "install", "--no-deps", "--no-cache-dir", source, **options)
        (own / "borrowed.pth").write_text(str(borrowed))
        return tmp_path / "env/bin/bnner"

    return install_from


@pytest.mark.parametrize("kind", ["*.whl", "*.tar.gz", "git"])
def test_the_job_runs_with_the_compiled_decoder(kind, install, built, checkout, write_corpus, tmp_path):
    command = install(f"git+{checkout.as_uri()}" if kind == "git" else next((built / "dist").glob(kind)))
    corpus = write_corpus(tmp_path / "a.jsonl", 8000)
    # A checkout whose own package has no extension must not shadow the installed one.
    shutil.copytree(checkout / "bnner", tmp_path / "checkout/bnner", ignore=shutil.ignore_patterns("*.so"))
    for folder in (tmp_path, tmp_path / "checkout"):
        run(command, "tag", corpus, "--output", "out", "--workers", 2, cwd=folder)
        manifest = json.loads((folder / "out/manifest.json").read_text())
        assert (manifest["counts"]["tagged"], manifest["run"]["decoder"]) == (8000, "compiled")
    run(command, "report", "out", cwd=tmp_path)


def test_without_a_compiler_the_job_runs_and_says_so(install, built, examples, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "false")
    monkeypatch.setenv("CXX", "false")
    command = install(next((built / "dist").glob("*.tar.gz")))
    assert (
        "CRFsuite does the tagging" in run(command, "tag", examples / "news.jsonl", "--output", tmp_path / "out").stderr
    )


@pytest.mark.parametrize(
    ("parameters", "step"),
    [
        (["--input={}/news.jsonl", "--confidence=true"], "Close"),
        (["--job=induce", "--corpus={}/news.jsonl", "--wikipedia={}/wiki.xml"], "Write"),
    ],
)
def test_dataflow_translates_the_job_offline(built, checkout, examples, tmp_path, parameters, step):
    launcher_flags = [
        *("--runner=DataflowRunner", "--project=example", "--region=asia-south1", "--job_name=bnner-nightly"),
        *(
            "--temp_location=gs://example/temp",
            "--staging_location=gs://example/staging",
            "--template_location=gs://example/job",
        ),
        *("--sdk_container_image=example/bnner", "--sdk_location=container", "--no_auth", "--dry_run=true"),
    ]
    result = run(
        *(built / "worker/bin/python", "-c", OFFLINE_LAUNCH, checkout / "deploy/dataflow/launch.py"),
        *(each.format(examples) for each in parameters),
        *("--output=out", *launcher_flags),
        cwd=tmp_path,
    )
    job = json.loads(result.stdout)
    assert step in job["steps"]
    assert all("example/bnner" in environment for environment in job["environments"])
    assert len(list(tmp_path.glob("out/_bnner/leases/*"))) == 1  # Held for the job, which releases it.


def test_the_template_files_are_messages_of_the_dataflow_api(built, checkout):
    check = """
from google.cloud import dataflow_v1beta3 as dataflow

# A field that the message lacks is an error.
print(len(dataflow.TemplateMetadata.from_json(open("metadata.json").read()).parameters) > 10)
print(dataflow.LaunchFlexTemplateRequest.from_json(open("nightly.json").read()).launch_parameter.parameters["input"])
"""
    said = run(built / "worker/bin/python", "-c", check, cwd=checkout / "deploy/dataflow").stdout
    assert said == "True\ngs://BUCKET/archive\n"


# pip's --python-version chooses the wheels, but leaves the markers to the running Python and forbids source packages.
PIP_AS_3_14 = """
import sys
from pip._internal.cli import cmdoptions
from pip._internal.cli.main import main
from pip._vendor.packaging import markers

cmdoptions.check_dist_restriction = lambda *_, **__: None
running = markers.default_environment()
markers.default_environment = lambda: running | {"python_version": "3.14", "python_full_version": "3.14.0"}
sys.exit(main())
"""


def test_python_3_14_resolves(built, tmp_path):
    # Only its dependencies matter here, so it may pass for one that was compiled for 3.14.
    own = next((built / "dist").glob("*.whl"))
    wheel = shutil.copy(own, tmp_path / re.sub(r"cp3\d+", "cp314", own.name))
    result = run(
        *(built / "worker/bin/python", "-c", PIP_AS_3_14, "install", "--quiet", "--dry-run", "--report=-"),
        *(
            "--python-version=3.14",
            "--only-binary=apache-beam,numpy",
            "--ignore-installed",
            "--target",
            tmp_path,
            f"{wheel}[train]",
        ),
    )
    chosen = {each["metadata"]["name"]: each["download_info"]["url"] for each in json.loads(result.stdout)["install"]}
    assert "cp314" in chosen["apache-beam"]
