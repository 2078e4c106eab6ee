"""CPU time for each small input on S3, beside release 4a14061. The store is moto, whose own time is not counted."""

import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import boto3
from common import ROOT, WORK

FILES = 1000
# The release is so slow that it gets fewer. Its start-up is taken off; ours is not.
RELEASE_FILES = 21
MODEL = ROOT / "tests/fixtures/v1/model.bnner"


@contextmanager
def emulator() -> Iterator[Any]:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", str(port)]
    os.environ |= {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "no_proxy": "127.0.0.1",
    }
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait_for_port(port)
            yield boto3.resource("s3")
        finally:
            server.terminate()


def wait_for_port(port: int) -> None:
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    sys.exit("moto did not start")


def fill(s3: Any, name: str, count: int) -> Any:
    bucket, articles = s3.create_bucket(Bucket=name), (ROOT / "examples/news.jsonl").read_bytes()
    for number in range(count):
        bucket.put_object(Key=f"in/{number}.jsonl", Body=articles.replace(b'"id": "', b'"id": "%d-' % number))
    return bucket


def cpu_seconds(bucket: Any, count: int, **environment: str) -> float:
    """Of one whole command, with input and output in the bucket."""
    command = [sys.executable, "-P", "-m", "bnner_pipelines", "tag", f"s3://{bucket.name}/in", "--model", str(MODEL)]
    command += ["--output", f"s3://{bucket.name}/out", "--workers", "1"]
    _, status, usage = os.wait4(subprocess.Popen(command, env=os.environ | environment).pid, 0)
    manifest = json.loads(bucket.Object("out/manifest.json").get()["Body"].read())
    if status or manifest["counts"]["tagged"] != 8 * count:
        sys.exit(f"failed: {command}")
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with emulator() as s3:
        one, many = (
            cpu_seconds(fill(s3, f"release-{count}", count), count, PYTHONPATH=str(WORK / "release/lib"))
            for count in (1, RELEASE_FILES)
        )
        bucket = fill(s3, "ours", FILES)
        first, again = cpu_seconds(bucket, FILES), cpu_seconds(bucket, FILES)
    release, ours = (many - one) / (RELEASE_FILES - 1), first / FILES
    print(f"CPU for each file: {1000 * ours:.1f} ms, against {1000 * release:.0f} ms: 1/{release / ours:.0f}")
    print(f"Again, with nothing new: {again:.1f} s in all")


if __name__ == "__main__":
    main()
