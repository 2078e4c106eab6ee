import json
import os
import socket

import pytest

from bnner_pipelines.runners.proxy import exempt_loopback
from bnner_pipelines.storage.inputs import deal, find_inputs


def test_a_proxy_never_hears_from_the_local_workers(run_bnner, write_corpus, small_model, tmp_path):
    corpus = write_corpus(tmp_path / "a.jsonl", 8000)
    assert len(deal(find_inputs(corpus).files, 2)) == 2  # One share would run in the command's own process.
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        for name in ("http_proxy", "https_proxy", "grpc_proxy", "all_proxy"):
            environment |= {name: address, name.upper(): address}
        run_bnner("tag", corpus, "--model", small_model, "--output", tmp_path / "out", "--workers", 2, env=environment)
        proxy.setblocking(False)
        with pytest.raises(BlockingIOError):
            proxy.accept()
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert manifest["counts"]["tagged"] == 8000


def test_the_users_own_exemptions_are_kept(monkeypatch):
    monkeypatch.setattr(os, "environ", environment := {"no_proxy": "jobmanager,localhost"})
    exempt_loopback()
    assert environment == {"no_proxy": "jobmanager,localhost", "no_grpc_proxy": "jobmanager,localhost,127.0.0.1,::1"}
