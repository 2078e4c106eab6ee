"""Renders the report. Corpus text reaches the page only escaped, or as JSON that the script inserts as text."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from bnner.output.manifest import Manifest, total_counts, total_rejected
from bnner.output.markup import sentence_html, text_pieces
from bnner.report.summary import TypeSummary

_CHARTED, _SEARCHABLE, _WITH_EXAMPLE, _SHOWN_EXAMPLES = 12, 30_000, 3_000, 2
_HEADINGS = {"PER": "People", "LOC": "Places", "ORG": "Organisations"}


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def render(title: str, manifest: Manifest, types: Mapping[str, TypeSummary], rejections: Mapping[str, Any]) -> str:
    """`rejections` holds one rejected record for each reason."""
    types = {kind: types[kind] for kind in dict.fromkeys([*_HEADINGS, *sorted(types)]) if kind in types}
    script = _asset("report.js")
    return Template(_asset("report.html")).substitute(
        title=escape(title),
        language=escape(manifest.model["language"]),
        run=escape(_run_line(manifest)),
        notices="".join(f'<p class="notice">{escape(line)}</p>' for line in _notices(manifest, types)),
        figures=_figures(manifest),
        charts="".join(_chart(kind, summary) for kind, summary in types.items()) or "<p>No entities were found.</p>",
        examples=_examples(types.values()),
        rejected=_rejected(total_rejected(manifest.chunks()), rejections),
        data=json.dumps(_search_rows(types), ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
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


def _notices(manifest: Manifest, types: Mapping[str, TypeSummary]) -> list[str]:
    notices = ["The latest run has not finished, so this page shows only part of the corpus."] * (
        manifest.status == "running"
    )
    notices += manifest.problems[:10]
    if unfinished := manifest.unfinished():
        notices.append(f"{len(unfinished):,} input(s) are unfinished, such as {unfinished[0].path}.")
    if len(models := manifest.inputs_by_model()) > 1:
        notices.append(f"The inputs were tagged by {len(models)} editions of the model.")
    if error := max((summary.error for summary in types.values()), default=0):
        notices.append(f"There were too many names to count exactly: a count may be short by up to {error:,}.")
    return notices


def _figures(manifest: Manifest) -> str:
    counts = total_counts(manifest.chunks())
    shown = {"documents": counts["documents"], "sentences": counts["sentences"], "tokens": counts["tokens"]}
    shown |= {name: counts[name] for name in ("entities", "empty", "rejected")}
    return "".join(f"<div><dt>{name}</dt><dd>{count:,}</dd></div>" for name, count in shown.items())


def _chart(kind: str, summary: TypeSummary) -> str:
    top = summary.counts.most_common(_CHARTED)
    bars = "".join(
        f'<li><button type="button" dir="auto">{escape(name)}</button><span>{count:,}</span>'
        f'<i style="width:{100 * count / top[0][1]:.1f}%"></i></li>'
        for name, count in top
    )
    heading = f"<h3>{escape(_HEADINGS.get(kind, kind))} <small>{summary.mentions:,} mentions</small></h3>"
    return f'<section class="chart" data-type="{escape(kind)}">{heading}<ol>{bars}</ol></section>'


def _examples(summaries: Iterable[TypeSummary]) -> str:
    records: dict[str, Any] = {}
    for summary in summaries:
        own = (summary.examples[name] for name, _ in summary.counts.most_common(_CHARTED) if name in summary.examples)
        records |= list({each["text"]: each for each in own if each["text"] not in records}.items())[:_SHOWN_EXAMPLES]
    return "".join(
        f'<li><p dir="auto">{sentence_html(record)}</p><cite>{escape(record["doc_id"])}</cite></li>'
        for record in records.values()
    )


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


def _search_rows(types: Mapping[str, TypeSummary]) -> list[list[Any]]:
    """Name, type, count, Latin spelling, and for the most frequent an example as pieces of text with their types."""
    rows: list[list[Any]] = [
        [name, kind, count, summary.latin.get(name, "")]
        for kind, summary in types.items()
        for name, count in summary.counts.most_common(_SEARCHABLE // len(types))
    ]
    rows.sort(key=lambda row: -row[2])
    for row in rows[:_WITH_EXAMPLE]:
        if example := types[row[1]].examples.get(row[0]):
            row.append(text_pieces(example))
    return rows
