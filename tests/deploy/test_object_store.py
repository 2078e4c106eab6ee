import json
import os

import apache_beam as beam
import boto3
import fastavro
import pandas
import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.portability.fn_api_runner import FnApiRunner
from moto.s3.models import s3_backends
from moto.server import ThreadedMotoServer

from bnner import BnnerError, InputError
from bnner_pipelines import TagDocuments, TagFiles, tag_files
from bnner_pipelines.storage import objects


@pytest.fixture
def server():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield server
    server.stop()
    s3_backends.reset()


@pytest.fixture
def store(server, monkeypatch):
    for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"):
        monkeypatch.setenv(name, os.devnull)
    settings = {"ACCESS_KEY_ID": "dummy", "SECRET_ACCESS_KEY": "dummy", "DEFAULT_REGION": "us-east-1"}
    for name, value in (settings | {"ENDPOINT_URL": f"http://127.0.0.1:{server.get_host_and_port()[1]}"}).items():
        monkeypatch.setenv(f"AWS_{name}", value)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return boto3.resource("s3").create_bucket(Bucket="news")


@pytest.mark.slow
def test_input_model_and_output_on_s3(store, run_bnner, write_corpus, small_model, examples, part_lines, tmp_path):
    def contents(prefix):
        return [each.get()["Body"].read() for each in store.objects.filter(Prefix=prefix)]

    corpus = write_corpus(tmp_path / "a.jsonl", 7000)
    for path, key in ((corpus, "in/a.jsonl"), (small_model, "m.bnner"), (examples / "wiki.xml", "wiki.xml")):
        store.upload_file(str(path), key)
    run_bnner("induce", "--wikipedia", "s3://news/wiki.xml", "--output", "s3://news/res")
    command = ["tag", "s3://news/in", "--model", "s3://news/m.bnner", "--titles", "s3://news/res/titles.tsv"]
    command += ["--output", "s3://news/out", "--workers", 2]
    run_bnner(*command)
    (tmp_path / "titles.tsv").write_bytes(contents("res/titles.tsv")[0])
    run_bnner(
        "tag", corpus, "--model", small_model, "--titles", tmp_path / "titles.tsv", "--output", tmp_path / "local"
    )
    assert sorted(b"".join(contents("out/part-")).splitlines()) == part_lines(tmp_path / "local")
    assert "Nothing new" in run_bnner(*command).stderr

    store.upload_file(str(examples / "news.jsonl"), "in/a.jsonl")
    run_bnner(*command)
    assert (
        len(b"".join(contents("out/part-")).splitlines())
        == json.loads(contents("out/manifest")[0])["counts"]["sentences"]
        == 40
    )
    assert [each.key.split("/")[2] for each in store.objects.filter(Prefix="out/_bnner/")] == ["models"] * 2
    run_bnner("report", "s3://news/out", "--output", "s3://news/report.html")
    assert b"Most mentioned" in contents("report.html")[0]


@pytest.fixture
def three_inputs(store, write_corpus, tmp_path):
    for name in "abc":
        store.upload_file(str(write_corpus(tmp_path / f"{name}.jsonl", 2)), f"{name}.jsonl")


@pytest.fixture
def tag(small_model):
    return lambda *inputs: tag_files(inputs, "s3://news/out", tagging=TagDocuments(small_model))


def test_an_archived_object_in_a_buckets_root_fails_only_itself(store, three_inputs, tag):
    store.put_object(Key="b.jsonl", Body=b"{}", StorageClass="GLACIER")
    with pytest.raises(InputError, match=r"^s3://news/b\.jsonl: the object is archived"):
        tag("s3://news/")
    manifest = json.loads(store.Object("out/manifest.json").get()["Body"].read())
    assert (manifest["status"], manifest["counts"]["tagged"]) == ("failed", 4)
    with pytest.raises(InputError, match="cannot list s3://other: The specified bucket does not exist"):
        tag("s3://news/a.jsonl", "s3://other")


def test_objects_are_known_by_their_content(store, three_inputs, tag, tmp_path):
    tag(tmp_path / "a.jsonl", "s3://news/b.jsonl", "s3://news/c.jsonl")
    (tmp_path / "a.jsonl").unlink()
    store.Object("2026/b.jsonl").copy_from(CopySource="news/b.jsonl")
    store.Object("b.jsonl").delete()
    store.put_object(Key="c.jsonl", Body=(tmp_path / "c.jsonl").read_bytes().replace(b"c.jsonl", b"d.jsonl"))
    manifest = tag("s3://news")
    assert (manifest["run"]["counts"]["tagged"], manifest["counts"]["tagged"]) == (2, 6)


def test_parquet_is_read_by_ranges_and_avro_is_written(store, articles, small_model, monkeypatch):
    monkeypatch.setattr(objects, "_RANGE_BYTES", 1000)
    store.put_object(Key="a.parquet", Body=pandas.DataFrame(articles).to_parquet())
    tag_files("s3://news/*.parquet", "s3://news", tagging=TagDocuments(small_model), format="avro")
    (part,) = store.objects.filter(Prefix="part-")
    assert len(list(fastavro.reader(part.get()["Body"]))) == 40


@pytest.mark.slow
def test_beams_own_options_reach_the_worker_processes(store, run_bnner, write_corpus, small_model, tmp_path):
    store.upload_file(str(write_corpus(tmp_path / "a.jsonl", 7000)), "a.jsonl")
    flags = ["--s3_endpoint_url", os.environ["AWS_ENDPOINT_URL"], "--s3_access_key_id=x", "--s3_secret_access_key=x"]
    without_keys = {name: value for name, value in os.environ.items() if "ACCESS_KEY" not in name}
    command = ["tag", "s3://news/a.jsonl", "--model", small_model, "--output", "s3://news/out", "--workers", 2]
    assert "7,000 tagged" in run_bnner(*command, *flags, env=without_keys).stderr


def test_without_credentials(store, tag, monkeypatch):
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.delenv(name)
    with pytest.raises(BnnerError, match="no credentials for S3"):
        tag("s3://news/in")


def test_an_outage_in_mid_run_stops_it_and_blames_no_input(server, three_inputs, small_model, monkeypatch, tmp_path):
    monkeypatch.setattr(objects, "RETRY_SECONDS", 0.3)
    pipeline = beam.Pipeline(FnApiRunner(), PipelineOptions([]))
    _ = pipeline | TagFiles("s3://news", tmp_path / "out", tagging=TagDocuments(small_model))
    server.stop()
    with pytest.raises(Exception, match="S3 is not answering"):
        pipeline.run()
    assert [entry["error"] for entry in json.loads((tmp_path / "out/manifest.json").read_text())["inputs"]] == [
        None
    ] * 3
