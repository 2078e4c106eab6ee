"""A tagged folder in a few lines."""

from collections.abc import Iterator

from bnner.output.manifest import Manifest, text_fields, total_changed, total_counts, total_rejected

from ..problems import by_reason

_UNFINISHED_SHOWN = 100
_FIELDS_SHOWN = 10


def describe_contents(manifest: Manifest) -> str:
    counts, rejected = total_counts(manifest.chunks()), total_rejected(manifest.chunks())
    lines = [
        "{documents:,} documents: {tagged:,} tagged, {empty:,} empty, {rejected:,} rejected".format(**counts)
        + (f" ({by_reason(rejected)})" if rejected else ""),
        "{sentences:,} sentences, {tokens:,} tokens, {entities:,} entities".format(**counts),
    ]
    if fields := text_fields(manifest.chunks()):
        lines.append(f"text field: {', '.join(map(repr, fields[:_FIELDS_SHOWN]))}")
    if changed := total_changed(manifest.chunks()):
        lines.append(f"changed before tagging: {by_reason(changed)}")
    return "\n".join(f"  {line}" for line in lines)


def describe_troubles(manifest: Manifest) -> Iterator[str]:
    for problem in manifest.problems:
        yield f"problem: {problem}"
    unfinished = manifest.unfinished()
    for entry in unfinished[:_UNFINISHED_SHOWN]:
        yield f"unfinished: {entry.path}: {entry.trouble}"
    if rest := unfinished[_UNFINISHED_SHOWN:]:
        yield f"unfinished: {len(rest):,} more, which --json lists"
    for sha256, count in manifest.inputs_by_model().items():
        if sha256 != manifest.model["sha256"]:
            yield f"earlier model: {sha256[:12]} tagged {count:,} input(s); `bnner tag --overwrite` tags all again"


def describe_run(manifest: Manifest, folder: str) -> str:
    counts, seconds = manifest.run["counts"], manifest.run["seconds"]
    work = "Nothing was tagged." if manifest.problems else "Nothing new to tag."
    if counts["documents"]:
        work = (
            f"Tagged {counts['tagged']:,} documents in {seconds:.1f} s "
            f"({counts['tokens'] / max(seconds, 0.01):,.0f} tokens/s)."
        )
    return f"{work} {folder} now holds, from {len(manifest.inputs):,} file(s):\n{describe_contents(manifest)}"
