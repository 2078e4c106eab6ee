"""Renders the report. Corpus text reaches the page only escaped, or as JSON that the script inserts as text."""

import base64
import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from bnner.output.manifest import Manifest, total_counts, total_rejected
from bnner.report.summary import Summary

_CHARTED = 12
_HEADINGS = {"PER": "People", "LOC": "Places", "ORG": "Organisations"}


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def render(title: str, manifest: Manifest, summary: Summary, rejections: Mapping[str, Any]) -> str:
    """`rejections` holds one rejected record for each reason."""
    data, mentions = summary.page_data(), summary.counts.mentions
    types = [kind for kind in dict.fromkeys([*_HEADINGS, *sorted(mentions)]) if kind in mentions]
    data["types"] = [(kind, _HEADINGS.get(kind, kind), data["types"][kind]) for kind in types]
    script = _asset("report.js")
    return Template(_asset("report.html")).substitute(
        title=escape(title),
        language=escape(manifest.model["language"]),
        run=escape(_run_line(manifest)),
        notices="".join(f'<p class="notice">{escape(line)}</p>' for line in _notices(manifest, summary.counts.error)),
        figures=_figures(manifest),
        charts="".join(_chart(kind, mentions[kind], data["names"]) for kind in types)
        or "<p>No entities were found.</p>",
        dates=escape(_dates_line(summary)),
        rejected=_rejected(total_rejected(manifest.chunks()), rejections),
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _run_line(manifest: Manifest) -> str:
    run = manifest.run
    started = datetime.fromisoformat(run["started"]).strftime("%Y-%m-%d %H:%M UTC")
    line = f"{len(manifest.inputs):,} input file(s), model {manifest.model['name']}. Latest run: {started}"
    if tokens := run.get("counts", {}).get("tokens"):
        return (
            f"{line}, {tokens:,} tokens in {run['seconds']:.1f} s ({tokens / max(run['seconds'], 0.01):,.0f} tokens/s)."
        )
    return f"{line}, with nothing new." if manifest.status == "complete" else f"{line}."


def _notices(manifest: Manifest, error: int) -> list[str]:
    notices = []
    if manifest.status == "running":
        notices.append("The latest run has not finished, so this page shows only part of the corpus.")
    notices += manifest.problems[:10]
    if unfinished := manifest.unfinished():
        notices.append(f"{len(unfinished):,} input(s) are unfinished, such as {unfinished[0].path}.")
    if len(models := manifest.inputs_by_model()) > 1:
        notices.append(f"The inputs were tagged by {len(models)} editions of the model.")
    if error:
        notices.append(f"There were too many names to count exactly: a count may be short by up to {error:,}.")
    return notices


def _figures(manifest: Manifest) -> str:
    counts = total_counts(manifest.chunks())
    shown = {"documents": counts["documents"], "sentences": counts["sentences"], "tokens": counts["tokens"]}
    shown |= {name: counts[name] for name in ("entities", "empty", "rejected")}
    return "".join(f"<div><dt>{name}</dt><dd>{count:,}</dd></div>" for name, count in shown.items())


def _chart(kind: str, mentions: int, names: list[list[Any]]) -> str:
    top = [(number, name, count) for number, (name, own, count, *_) in enumerate(names) if own == kind][:_CHARTED]
    bars = "".join(
        f'<li><button type="button" dir="auto" value="{number}">{escape(name)}</button><span>{count:,}</span>'
        f'<i style="width:{100 * count / top[0][2]:.1f}%"></i></li>'
        for number, name, count in top
    )
    total = "1 mention" if mentions == 1 else f"{mentions:,} mentions"
    heading = f"<h3>{escape(_HEADINGS.get(kind, kind))} <small>{total}</small></h3>"
    return f'<section class="chart" data-type="{escape(kind)}">{heading}<ol>{bars}</ol></section>'


def _dates_line(summary: Summary) -> str:
    counts, timeline = summary.counts, summary.profiles.timeline
    if not timeline and not counts.unread_dates:
        return "No date was kept. To chart mentions over time, tag with --keep and the name of the date's field."
    left_out = {
        "whose date could not be read": counts.unread_dates,
        "with no date": counts.undated,
        "dated far from the rest": timeline.outside if timeline else 0,
    }
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in left_out.items() if count)
    charted = counts.days.total() - left_out["dated far from the rest"]
    return f"Documents charted: {charted:,}." + (f" Left out: {reasons}." if reasons else "")


def _rejected(counts: Mapping[str, int], samples: Mapping[str, Any]) -> str:
    if not counts:
        return "<p>No record was rejected.</p>"
    rows = []
    for reason, count in counts.items():
        sample = samples.get(reason)
        where = f"{sample['file']}:{sample['position']}: {sample['detail']}" if sample else ""
        content = f"<code>{escape(sample['content'][:200])}</code>" if sample else ""
        rows.append(f"<tr><th>{escape(reason)}</th><td>{count:,}</td><td>{escape(where)}{content}</td></tr>")
    return f"<table><tr><th>Reason</th><th>Records</th><th>For example</th></tr>{''.join(rows)}</table>"
