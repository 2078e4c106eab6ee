"""Encodes sentence records as JSONL, Avro, CoNLL-U, SSF or doccano's JSON, and reads the first two back."""

import io
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import IO, Any

import orjson

from bnner.errors import UsageError
from bnner.labelled.schemes import Span
from bnner.labelled.ssf import ssf_sentence
from bnner.output.conllu import conllu_block
from bnner.output.schema import SentenceRecord, sentence_schema
from bnner.tag_options import TagOptions

OUTPUT_FORMATS = ("jsonl", "avro", "conllu", "ssf", "doccano")


def require_format(kind: str, options: TagOptions) -> None:
    if kind not in OUTPUT_FORMATS:
        raise UsageError(f"unknown format {kind!r}; choose from {', '.join(OUTPUT_FORMATS)}")
    if (options.full_names or options.quantities) and kind not in ("jsonl", "avro"):
        raise UsageError(f"{kind} has no place for full names or quantities; choose jsonl or avro")


def json_line(record: Any) -> bytes:
    return orjson.dumps(record, option=orjson.OPT_APPEND_NEWLINE)


def _ssf_block(record: SentenceRecord) -> bytes:
    offsets = record["offsets"]
    spans = [
        Span(bisect_left(offsets, each["start"]), bisect_left(offsets, each["end"]), each["type"])
        for each in (*record["entities"], *record.get("nested", ()))
    ]
    return ssf_sentence(record["index"] + 1, record["tokens"], record["pos"], spans).encode()


def _doccano_line(record: SentenceRecord) -> bytes:
    """doccano keeps the other fields, and gives them back in its export."""
    label = [[each["start"], each["end"], each["type"]] for each in record["entities"]]
    return json_line(
        {"text": record["text"], "label": label} | {key: record[key] for key in ("doc_id", "index", "meta")}
    )


def file_suffix(kind: str) -> str:
    return "doccano.jsonl" if kind == "doccano" else kind


def encoded_records(records: Iterable[SentenceRecord], kind: str, options: TagOptions) -> bytes:
    """For Avro, the content of a block."""
    if kind != "avro":
        encoders = {"jsonl": json_line, "conllu": conllu_block, "ssf": _ssf_block, "doccano": _doccano_line}
        return b"".join(map(encoders[kind], records))
    import fastavro

    stream, schema = io.BytesIO(), fastavro.parse_schema(sentence_schema(options))
    for record in records:
        fastavro.schemaless_writer(stream, schema, record)
    return stream.getvalue()


def read_records(stream: IO[bytes], kind: str) -> Iterator[SentenceRecord]:
    import fastavro

    records: Iterable[Any] = fastavro.reader(stream) if kind == "avro" else map(orjson.loads, stream)
    return iter(records)
