import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import kubernetes_validate
import pytest
import yaml

from bnner_pipelines.cli.main import build_parser
from bnner_pipelines.runners.flex_template import PARAMETERS, command_line
from bnner_pipelines.runners.runner import parse_options

BNNER = str(Path(sys.executable).with_name("bnner"))


@pytest.fixture
def deploy(checkout):
    return checkout / "deploy"


def test_systemd_accepts_the_units(deploy, tmp_path):
    analyse = shutil.which("systemd-analyze") or pytest.skip("systemd is not installed")
    for unit in (deploy / "systemd").iterdir():
        (tmp_path / unit.name).write_text(unit.read_text().replace("/opt/bnner/bin/bnner", BNNER))
    result = subprocess.run([analyse, "verify", "--man=no", *tmp_path.iterdir()], capture_output=True, text=True)
    assert (result.returncode, "bnner" in result.stderr) == (0, False), result.stderr


def test_the_cron_job_is_valid_and_so_is_its_command(deploy):
    job = yaml.safe_load((deploy / "kubernetes/cronjob.yaml").read_text())
    kubernetes_validate.validate(job, "1.32", strict=True)
    _, *command = job["spec"]["jobTemplate"]["spec"]["template"]["spec"]["containers"][0]["command"]
    arguments, beam_flags = build_parser("tag").parse_known_args(command)
    assert (
        parse_options([*beam_flags, "--max_bundle_size=9"], workers=arguments.workers).get_all_options()["parallelism"]
        == 8
    )


def test_every_template_parameter_reaches_the_command_line(deploy):
    listed = {each["name"]: each for each in json.loads((deploy / "dataflow/metadata.json").read_text())["parameters"]}
    assert set(listed) == set(PARAMETERS)
    values = {
        "format": "avro",
        "language": "bn",
        "split": "file",
        "max_rejected": "2%",
        "min_confidence": "0.5",
        "affix_threshold": "9",
    }
    for name, parameter in listed.items():
        job = "induce" if parameter["helpText"].startswith("induce:") else "tag"
        (pattern,) = parameter.get("regexes", [".+"])
        value = values.get(name) or next(each for each in ("gs://b/x", "true", job) if re.fullmatch(pattern, each))
        command = command_line([f"--job={job}", "--output=gs://b/out", f"--{name}={value}", "--project=p"])
        arguments, rest = build_parser(job).parse_known_args(command)
        assert rest == ["--project=p"]
        assert getattr(arguments, {"input": "inputs", "job": "command"}.get(name, name))


def test_the_scheduled_launch_is_a_valid_command(deploy):
    parameters = json.loads((deploy / "dataflow/nightly.json").read_text())["launchParameter"]["parameters"]
    command = command_line([f"--{name}={value}" for name, value in parameters.items()])
    arguments, beam_flags = build_parser("tag").parse_known_args(command)
    assert (arguments.inputs, parse_options(beam_flags).get_all_options()["sdk_location"]) == (
        ["gs://BUCKET/archive"],
        "container",
    )
    assert json.loads((deploy / "dataflow/alert.json").read_text())["conditions"]
    subprocess.run(["bash", "-n", deploy / "dataflow/schedule.sh"], check=True)


def test_beam_and_flink_have_one_version_each(deploy, checkout):
    project = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]
    beam = project["optional-dependencies"]["flink"][0].removeprefix("apache-beam==")
    assert f"apache-beam>={beam},<3" in project["dependencies"]  # So that the extra also gives the oldest to test.
    flink = re.search(r"FLINK_VERSION := (\S+)", (deploy / "deploy.mk").read_text())[1]
    pom, image = (deploy / "flink/pom.xml").read_text(), (deploy / "Dockerfile").read_text()
    assert all(part in pom for part in (f"<beam.version>{beam}<", f"<flink.version>{flink}<"))
    assert all(part in image for part in (f"ARG BEAM_VERSION={beam}\n", f"flink:{flink}-"))
