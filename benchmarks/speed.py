"""Speed and memory of the whole `bnner tag` command, beside bnlp-toolkit. Needs an idle machine.

Arguments choose among: command, library, workers, scale.
"""

import gzip
import json
import os
import shutil
import statistics
import subprocess
import sys
from collections import defaultdict
from itertools import islice
from pathlib import Path

from common import DATA, NER_TRAINING, POS_TRAINING, ROOT, WORK, Measured, corpus, measure, peer_command, train_peer

from bnner.evaluation.markdown import table

BLOGS, FEEDS = sorted((DATA / "blogs").glob("*.gz")), [DATA / "news-more/feeds.jsonl.gz"]
BNNER, OUTPUT = WORK / "ours/bin/bnner", WORK / "tagged"
ROUNDS, WORKER_ROUNDS, HEADLINES = 3, 5, 20_000
RUNS = {
    "Blogs to JSONL": (BLOGS, ""),
    "With --confidence": (BLOGS, "--confidence"),
    "To Avro": (BLOGS, "--format avro"),
    "Joint model": (BLOGS, "--model joint"),
    "With --full-names and --quantities": (BLOGS, "--full-names --quantities"),
    "Feeds to JSONL": (FEEDS, ""),
}
LOAD = "import time, bnner; load = bnner.load; start = time.perf_counter(); load(); print(time.perf_counter() - start)"
ONE_AT_A_TIME = """
import json, sys, time, bnner
tagger, texts, start = bnner.load(), json.load(open(sys.argv[1])), time.perf_counter()
for text in texts:
    tagger.tag(text)
print(time.perf_counter() - start)
"""


def tag(inputs: list[Path], cores: int, flags: str = "") -> tuple[Measured, dict[str, int]]:
    shutil.rmtree(OUTPUT, ignore_errors=True)
    os.sync()
    run = measure(BNNER, "tag", *inputs, "--output", OUTPUT, *flags.split(), cores=cores)
    return run, json.loads((OUTPUT / "manifest.json").read_text())["counts"]


def peer_models() -> tuple[Path, Path]:
    return train_peer("pos", [corpus(POS_TRAINING)]), train_peer("ner", list(map(corpus, NER_TRAINING)))


def write_share(inputs: list[Path], number: int, shares: int, path: Path) -> Path:
    """In a stream, since a child's peak memory starts from its parent's."""
    with gzip.open(path, "wb", 1) as stream:
        for each in inputs:
            with gzip.open(each) as lines:
                stream.writelines(islice(lines, number, None, shares))
    return path


def command() -> None:
    """The machine's speed drifts, so the peer does a third of the text in each round of ours."""
    models, runs, tokens = peer_models(), defaultdict(list), {}
    peer = {BLOGS[0]: 0.0, FEEDS[0]: 0.0}
    for number in range(ROUNDS):
        for name, (inputs, flags) in RUNS.items():
            run, counts = tag(inputs, 1, flags)
            runs[name].append(run)
            tokens[name] = counts["tokens"]
        for inputs in (BLOGS, FEEDS):
            share = write_share(inputs, number, ROUNDS, WORK / "share.jsonl.gz")
            peer[inputs[0]] += measure(*peer_command("tag", *models, share), cores=1).seconds
    rows = []
    for name, own in runs.items():
        seconds, peak = statistics.median(each.seconds for each in own), max(each.peak_megabytes for each in own)
        times = peer[RUNS[name][0][0]] / seconds
        every = ", ".join(f"{each.seconds:.1f}" for each in own)
        rows.append((name, f"{tokens[name]:,}", every, f"{tokens[name] / seconds:,.0f}", f"{times:.1f}", round(peak)))
    print(table(("Run", "Tokens", "Seconds", "Tokens/s", "Times the peer", "Peak MB per process"), rows))
    print("The peer's seconds on the blogs and the feeds:", [round(each) for each in peer.values()], flush=True)


def printed_seconds(*command: object, path: Path | str = "") -> float:
    environment = os.environ | {"PYTHONPATH": str(path)}
    return float(subprocess.check_output(list(map(str, command)), env=environment, cwd=WORK).split()[-1])


def library() -> None:
    with gzip.open(FEEDS[0]) as lines:
        texts = [json.loads(next(lines))["text"].partition("\n")[0] for _ in range(HEADLINES)]
    (headlines := WORK / "headlines.json").write_text(json.dumps(texts))
    python = WORK / "ours/bin/python"
    ours = printed_seconds(python, "-c", ONE_AT_A_TIME, headlines)
    theirs = printed_seconds(*peer_command("one_at_a_time", *peer_models(), headlines))
    print(f"tag() on a headline: {1e6 * ours / HEADLINES:.0f} µs, {theirs / ours:.1f} times as fast as the peer")
    paths = ("", WORK / "release/lib")
    pairs = [[printed_seconds(python, "-c", LOAD, path=path) for path in paths] for _ in range(15)]
    now, before = map(statistics.median, zip(*pairs, strict=True))
    print(f"load(): {now:.2f} s, {now / before:.2f} of release 4a14061's {before:.2f} s", flush=True)


def ten_copies() -> list[Path]:
    (folder := WORK / "tenfold").mkdir(exist_ok=True)
    for copy in range(10):
        for path in BLOGS:
            shutil.copy(path, folder / f"{copy}-{path.name}")
    return [folder]


def workers() -> None:
    """One worker and two take turns, since the machine's speed drifts."""
    rows = []
    for name, inputs in {"The blogs": BLOGS, "Ten copies": ten_copies()}.items():
        pairs = [[tag(inputs, cores)[0] for cores in (1, 2)] for _ in range(WORKER_ROUNDS)]
        one, two = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
        every = ", ".join(f"{first.seconds / second.seconds:.2f}" for first, second in pairs)
        busy = statistics.median(second.cpu_seconds / second.seconds for _, second in pairs)
        peak = max(second.peak_megabytes for _, second in pairs)
        rows.append((name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", every, f"{busy:.2f}", round(peak)))
    columns = ("Input", "One worker, seconds", "Two workers", "Ratio", "In each round", "Cores busy", "Peak MB")
    print(table(columns, rows), flush=True)
    shutil.rmtree(OUTPUT)


def scale() -> None:
    archive = WORK / "archive"
    archive.mkdir(exist_ok=True)
    for number in range(10_000):
        shutil.copy(ROOT / "examples/news.jsonl", archive / f"{number}.jsonl")
    print(f"10,000 small files: {tag([archive], 2)[0]}")
    print(f"Again, with nothing new: {measure(BNNER, 'tag', archive, '--output', OUTPUT)}", flush=True)
    tenth = write_share(BLOGS, 0, 10, WORK / "tenth.jsonl.gz")
    for name, inputs in {"A tenth of the blogs": [tenth], "The blogs": BLOGS, "Ten copies": ten_copies()}.items():
        print(name, *tag(inputs, 2), flush=True)
        report = measure(BNNER, "report", OUTPUT, "--output", WORK / "report.html")
        print(f"Its report: {report}, {(WORK / 'report.html').stat().st_size / 1e6:.1f} MB", flush=True)
    shutil.rmtree(OUTPUT)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("command", "library", "workers", "scale"):
        globals()[part]()
