"""The induction job: two branches side by side, and one last step that writes the folder."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

import apache_beam as beam
import orjson
from apache_beam.options.pipeline_options import PipelineOptions

from bnner.errors import InputError, OutputError, UsageError
from bnner.extras import has_extra, needs_extra
from bnner.progress import Progress, no_progress
from bnner.resources.folder import COLUMNS, DESCRIPTION_NAME, FORMAT, FORMAT_VERSION, VECTORS_NAME, NamedFile
from bnner.version import __version__
from bnner.wikipedia.page_rules import TitleOptions

from ..problems import summarise_problems, too_many_rejected
from ..runners import runner
from ..runners.flink import check_job_server
from ..storage import files
from ..storage.inputs import Inputs, Paths, deal, find_inputs
from ..storage.lease import WORK_FOLDER, Lease
from .corpus import FORGOTTEN, CorpusSettings, InduceFromCorpus
from .progress import ProgressBoard
from .reading_log import ReadingLog, merge_logs
from .wikipedia import PAGES_WITH_TEXT, InduceTitles

REJECTED_NAME = "rejected-induce.jsonl"

_BESIDE_A_DUMP = re.compile(
    r"-index\d*\.txt[^/]*$|(?:md5|sha\d+)sums?[^/]*$|\.(?:md5|sha\d+)$|-rss\.xml$|/dumpstatus\.json$", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class ResourcesFolder:
    path: str
    lease: Lease
    description: dict[str, Any]
    max_rejected: float

    def write(self, outputs: Iterable[NamedFile], log: ReadingLog) -> None:
        """A failed input leaves the folder as it was: resources from part of a corpus would pass for whole."""
        problems = sorted(set(log.problems))
        if "wikipedia" in self.description and not (problems or log.counts[PAGES_WITH_TEXT]):
            problems.append("no page of the dump has any text, as in stub-articles; use the pages-articles dump")
        read = log.counts["documents"] + log.counts["pages"]
        if problem := too_many_rejected(log.rejected, read, self.max_rejected):
            problems.append(f"{problem}; see {files.join(self.path, REJECTED_NAME)}")
        if "corpus" in self.description and not log.counts["tokens"]:
            problems.append("the corpus holds no text")
        self._delete([REJECTED_NAME])
        if log.listed:
            self._write(REJECTED_NAME, bytes(log.listed))
        if problems:
            self.lease.release()
            raise InputError(summarise_problems(problems))

        written = dict(outputs)
        earlier = read_description(self.path) or {}
        description = {key: earlier[key] for key in ("corpus", "wikipedia") if key in earlier} | self.description
        self._describe(description | {"status": "running"})
        if "corpus" in self.description:
            stale = {*COLUMNS, VECTORS_NAME} - {"titles.tsv", *written}
            self._delete(stale)
        for name, data in written.items():
            self._write(name, data)
        rows = {name: data.count(b"\n") - 1 for name, data in sorted(written.items()) if name in COLUMNS}
        latest = {
            "counts": dict(sorted(log.counts.items())),
            "rejected": dict(sorted(log.rejected.items())),
            "rows": rows,
            "warnings": sorted(log.warnings),
        }
        self._describe(description | {"status": "complete", "run": latest})
        self.lease.release()

    def _describe(self, description: dict[str, Any]) -> None:
        self._write(DESCRIPTION_NAME, orjson.dumps(description, option=orjson.OPT_INDENT_2))

    def _write(self, name: str, data: bytes) -> None:
        scratch = files.join(self.path, WORK_FOLDER, "tmp")
        files.write_bytes(files.join(self.path, name), data, scratch, guard=self.lease.check)

    def _delete(self, names: Iterable[str]) -> None:
        self.lease.check()
        files.delete(files.join(self.path, name) for name in names)


def read_description(folder: str) -> dict[str, Any] | None:
    path = files.join(folder, DESCRIPTION_NAME)
    if not files.exists(path):
        return None
    try:
        description = dict(orjson.loads(files.read_bytes(path)))
    except (ValueError, TypeError):
        description = {}
    if description.get("format") != FORMAT or description["format_version"] > FORMAT_VERSION:
        raise OutputError(f"{path} is damaged, or from a newer bnner; choose another folder")
    return description


def _found(patterns: Paths, **options: Any) -> Inputs:
    inputs = find_inputs(patterns, **options)
    if inputs.problems:
        raise InputError(summarise_problems(inputs.problems))
    return inputs


def _going_without_vectors(folder: str) -> str:
    """The warning for an install that cannot make them. Those of an earlier run are not given up unasked."""
    advice = needs_extra("train", "making word vectors, clusters, patterns and names")
    if files.exists(files.join(folder, VECTORS_NAME)):
        raise UsageError(f"{folder} holds vectors, which this run would delete; {advice}, or pass --no-clusters")
    return f"{advice}. They make a trained model more accurate; the other files are complete without them"


def run_induction(
    corpus: Paths,
    wikipedia: Paths,
    output: str,
    *,
    settings: CorpusSettings,
    title_options: TitleOptions,
    max_rejected: float,
    options: PipelineOptions,
    progress: Progress,
) -> tuple[dict[str, Any] | None, list[str]]:
    """Returns the folder's description, or None if the job was only handed to a service; and any warnings."""
    check_job_server(options)
    path = files.absolute(output)
    own = {files.join(path, name) for name in (*COLUMNS, DESCRIPTION_NAME, REJECTED_NAME)}
    texts = _found(corpus, is_output=own.__contains__, **({"suffixes": None} if settings.reading.input_format else {}))
    dumps = [file for file in _found(wikipedia, suffixes=None).files if not _BESIDE_A_DUMP.search(file.path)]
    if wikipedia and not dumps:
        raise InputError("--wikipedia names only an index or checksums; give it the dump")
    earlier = read_description(path)
    if earlier and earlier["language"] != settings.language:
        raise OutputError(f"{output} holds resources for {earlier['language']!r}; choose another folder")
    warnings = texts.warnings
    if corpus and settings.clusters and not has_extra("train"):
        warnings.append(_going_without_vectors(path))
        settings = replace(settings, clusters=False)

    description: dict[str, Any] = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "bnner_version": __version__,
        "language": settings.language,
    }
    if corpus:
        description["corpus"] = {"files": [file.name for file in texts.files], **asdict(settings)}
    if dumps:
        description["wikipedia"] = {"files": [file.name for file in dumps], **asdict(title_options)}
    count, work = runner.share_count(options), files.join(path, WORK_FOLDER)
    text_shares, dump_shares = deal(texts.files, count), deal(dumps, count)
    lease = Lease.take(work, outlives_process=not runner.is_local(options), activity_folder=files.join(work, "tmp"))
    board = ProgressBoard(files.join(work, "progress"), lease, is_watched=progress is not no_progress)
    folder = ResourcesFolder(path, lease, description, max_rejected)

    def build(pipeline: Any) -> None:
        branches = [pipeline | InduceFromCorpus(text_shares, settings, board)] if corpus else []
        branches += [pipeline | InduceTitles(dump_shares, settings.language, title_options, board)] if dumps else []
        outputs, logs = zip(*branches, strict=True)
        merged = logs | "Logs" >> beam.Flatten() | beam.CombineGlobally(merge_logs)
        written = beam.pvalue.AsIter(outputs | "Files" >> beam.Flatten())
        _ = merged | "Write" >> beam.Map(_write, folder, written, board)

    with lease.kept_alive(), lease.released_on_error():
        board.clear()
        workers = max(len(text_shares), len(dump_shares))
        runner.run(build, options, workers=workers, watch=board.watcher(progress) if board.is_watched else None)
    finished = None if runner.is_detached(options) else read_description(path)
    warnings += finished["run"]["warnings"] if finished else []
    if finished and (forgotten := finished["run"]["counts"].get(FORGOTTEN)):
        warnings.append(
            f"the corpus has too many distinct words to hold, so {forgotten:,} tokens of the rarest were not counted"
        )
    return finished, warnings


def _write(log: ReadingLog, folder: ResourcesFolder, outputs: Iterable[NamedFile], board: ProgressBoard) -> None:
    board.clear()
    folder.write(outputs, log)
