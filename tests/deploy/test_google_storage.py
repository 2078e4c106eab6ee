"""The job on Google Cloud Storage, through Google's own client and a stand-in for the service."""

import base64
import hashlib
import itertools
import json
import os
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest

from bnner import BnnerError, InputError
from bnner_pipelines import TagDocuments, tag_files
from bnner_pipelines.storage import files, objects

PAGE_SIZE = 2


class FakeGcs(ThreadingHTTPServer):
    """One bucket, `news`. Every object was written in July."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.objects, self.generations = {}, {}
        self.download_errors = {}
        self.error = None
        self._counter = itertools.count(1)

    def put(self, name, data):
        self.objects[name], self.generations[name] = data, next(self._counter)

    def describe(self, name):
        digest = base64.b64encode(hashlib.md5(self.objects[name]).digest()).decode()
        numbers = {"size": str(len(self.objects[name])), "generation": str(self.generations[name])}
        return {"name": name, "bucket": "news", "md5Hash": digest, "updated": "2026-07-01T12:00:00.250Z", **numbers}


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def answer(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, content = self.outcome(unquote(url.path.partition("/o/")[2]), dict(parse_qsl(url.query)), body)
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = do_DELETE = answer

    def outcome(self, name, query, body):
        store = self.server
        if store.error:
            return store.error, {}
        if self.command == "POST":
            _, metadata, content, _ = body.split(body.partition(b"\r\n")[0])
            name = json.loads(metadata.partition(b"\r\n\r\n")[2])["name"]
            store.put(name, content.partition(b"\r\n\r\n")[2][:-2])
            return 200, store.describe(name)
        if not name:
            return 200, self.page(query)
        if name not in store.objects:
            return 404, {}
        if self.command == "DELETE":
            del store.objects[name]
            return 204, b""
        return self.download(name, query) if query.get("alt") == "media" else (200, store.describe(name))

    def page(self, query):
        prefix = query.get("prefix", "")
        names = [name for name in sorted(self.server.objects) if name.startswith(prefix)]
        names = [name for name in names if "delimiter" not in query or "/" not in name[len(prefix) :]]
        names = [name for name in names if name > query.get("pageToken", "")]
        more = {"nextPageToken": names[PAGE_SIZE - 1]} if names[PAGE_SIZE:] else {}
        return {"items": [self.server.describe(name) for name in names[:PAGE_SIZE]], **more}

    def download(self, name, query):
        store = self.server
        if name in store.download_errors:
            return store.download_errors[name], {}
        if int(query.get("ifGenerationMatch", store.generations[name])) != store.generations[name]:
            return 412, {}
        if wanted := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")):
            return 206, store.objects[name][int(wanted[1]) : int(wanted[2]) + 1]
        return 200, store.objects[name]


@pytest.fixture
def store(monkeypatch, write_corpus, tmp_path):
    with FakeGcs() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("STORAGE_EMULATOR_HOST", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(objects, "RETRY_SECONDS", 0.3)
        for name in ("a.jsonl", "b.jsonl", "deep/c.jsonl"):
            server.put(name, write_corpus(tmp_path / name, 2).read_bytes())
        yield server
        server.shutdown()


@pytest.fixture
def tag(small_model):
    return lambda: tag_files("gs://news/", "gs://news/out", tagging=TagDocuments(small_model))


def test_a_buckets_root_in_any_time_zone(store, run_bnner, small_model):
    command = ["tag", "gs://news/", "--model", small_model, "--output", "gs://news/out"]
    run_bnner(*command, env=os.environ | {"TZ": "GMT0BST,M3.5.0/1,M10.5.0"})
    manifest = json.loads(store.objects["out/manifest.json"])
    assert {entry["modified"] for entry in manifest["inputs"]} == {1782907200.25}
    assert (
        sum(data.count(b"\n") for name, data in store.objects.items() if "/part-" in name)
        == (manifest["counts"]["sentences"])
    )
    assert manifest["counts"]["tagged"] == 6
    assert [name for name in store.objects if "_bnner" in name and "models" not in name] == []
    assert "Nothing new" in run_bnner(*command, env=os.environ | {"TZ": "UTC"}).stderr


def test_a_time_that_version_1_stored_in_summer_time_is_no_change(store, tag):
    manifest = tag()
    for entry in manifest["inputs"]:
        entry |= {"etag": None, "modified": entry["modified"] - 3600}
    store.put("out/manifest.json", json.dumps(manifest).encode())
    assert tag()["run"]["counts"]["tagged"] == 0


@pytest.mark.parametrize("status", [404, 403, 500])
def test_an_unreadable_object_fails_only_itself(store, tag, status):
    store.download_errors["b.jsonl"] = status
    with pytest.raises(InputError, match=f"^gs://news/b.jsonl: .*{status}"):
        tag()
    manifest = json.loads(store.objects["out/manifest.json"])
    assert (manifest["status"], manifest["counts"]["tagged"]) == ("failed", 4)
    store.download_errors.clear()
    assert tag()["counts"]["tagged"] == 6


@pytest.mark.parametrize(("status", "message"), [(401, "no credentials for Google"), (503, "is not answering")])
def test_a_store_that_cannot_be_used_stops_the_run(store, tag, status, message):
    store.error = status
    with pytest.raises(BnnerError, match=message):
        tag()


def test_an_object_is_read_as_it_was_listed(store, tag):
    tag()
    listed = files.stat("gs://news/a.jsonl")
    store.put("a.jsonl", store.objects["b.jsonl"])
    with pytest.raises(InputError, match="replaced"):
        files.open_file(listed).read()
