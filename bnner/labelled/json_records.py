"""JSON from labelling tools: spans over text (doccano, Prodigy, Label Studio, spaCy), or tokens with tags."""

import json
from collections.abc import Iterator
from typing import Any

from bnner.errors import InputError
from bnner.labelled.character_spans import Marked, sentences_of
from bnner.labelled.parsed import ENTITY_TAG, Lines, ParsedSentence, Remarks, Row

_TOKENS, _TEXTS = ("tokens", "words"), ("text", "data", "content", "sentence")
_ENTITY_TAGS, _POS_TAGS = ("ner", "ner_tags", "tags", "labels"), ("pos", "pos_tags", "upos")
_SPANS = ("label", "labels", "entities", "spans", "ents", "annotations")


def parse_json(lines: Lines, remarks: Remarks, language: str) -> Iterator[ParsedSentence]:
    """An element of an array is reported by its number, in place of a line's."""
    records = list(_records(lines, remarks))
    documents: list[tuple[object, list[ParsedSentence]]] = []
    has_spans, unlabelled = any(_has_spans(record) for _, record in records), 0
    for number, record in records:
        try:
            sentences = _sentences(record, number, remarks, language, has_spans)
        except (LookupError, TypeError, ValueError, AttributeError):
            remarks.report(number, "expected text with spans, or tokens with as many tags; the record is skipped")
            continue
        unlabelled += sentences is None
        documents.append((record.get("doc_id", number), sentences or []))
    if unlabelled:
        remarks.notices.append(f"{unlabelled} record(s) that were rejected, or never labelled, are left out")
    # A file of single sentences marks no documents.
    marks_documents = len({str(name) for name, _ in documents}) < sum(len(own) for _, own in documents)
    previous = None
    for name, sentences in documents:
        for sentence in sentences:
            sentence.starts_document, previous = marks_documents and name != previous, name
            yield sentence


def _records(lines: Lines, remarks: Remarks) -> Iterator[tuple[int, Any]]:
    try:
        whole = _loaded("\n".join(line for _, line in lines))
    except ValueError:
        whole = None
    if whole is not None:
        is_one = not isinstance(_as_record(whole), list)
        yield from enumerate(map(_as_record, [whole] if is_one else whole), 1)
        return
    for number, line in lines:
        try:
            if line.strip():
                yield number, _as_record(_loaded(line))
        except ValueError as error:
            remarks.report(number, f"not valid JSON ({error}); the line is skipped")


def _loaded(text: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except RecursionError as error:
        raise ValueError("it is nested too deeply") from error


def _as_record(value: Any) -> Any:
    match value:
        case [str() as text, dict() as labels]:
            return labels | {"text": text}
        case [[str(), *_] as tokens, [str() | int(), *_] as tags] if not isinstance(tokens[-1], dict):
            return {"tokens": tokens, "tags": tags}
    return value


def _first(record: dict[str, Any], names: tuple[str, ...], kind: type) -> Any:
    found = [record[name] for name in names if isinstance(record.get(name), kind)]
    return next(filter(None, found), found[0] if found else None)


def _has_spans(record: Any) -> bool:
    return isinstance(record, dict) and bool(_first(record, _SPANS, list))


def _sentences(
    record: Any, number: int, remarks: Remarks, language: str, has_spans: bool
) -> list[ParsedSentence] | None:
    """None for a record that nobody accepted."""
    if record.get("answer", "accept") != "accept":
        return None
    tokens = _first(record, _TOKENS, list)
    if tokens and isinstance(tokens[0], str) and _first(record, _ENTITY_TAGS + _POS_TAGS, list):
        return [_tagged_tokens(record, tokens, number)]
    if isinstance(record.get("data"), dict):
        return _label_studio(record, number, remarks, language)
    marks = list(map(_marked, _first(record, _SPANS, list) or ()))
    sentences = sentences_of(_first(record, _TEXTS, str), marks, number, remarks, language)
    for row in (row for sentence in sentences for row in sentence.rows if not has_spans):
        row.ner = None
    return sentences


def _label_studio(task: Any, number: int, remarks: Remarks, language: str) -> list[ParsedSentence] | None:
    """The last annotation counts."""
    done = [each for each in task.get("annotations") or task.get("completions") or () if not each.get("was_cancelled")]
    if not done:
        return None
    marks = [_marked(each["value"]) for each in done[-1]["result"] if "start" in each.get("value", ())]
    text = task["data"].get("text") or max((each for each in task["data"].values() if isinstance(each, str)), key=len)
    return sentences_of(text, marks, number, remarks, language)


def _marked(span: Any) -> Marked:
    if isinstance(span, dict):
        kind = span.get("label") or span.get("type") or span["labels"][0]
        start, end = (span.get(edge, span.get(f"{edge}_offset")) for edge in ("start", "end"))
        span = start, end, kind, span.get("text")
    match span:
        case [int() as start, int() as end, str() as kind, *rest]:
            return Marked(start, end, kind, rest[0] if rest and isinstance(rest[0], str) else None)
        case [int(), int(), int(), *_]:
            raise InputError("the labels are numbers; export their names")
    raise ValueError


def _tagged_tokens(record: Any, tokens: list[str], number: int) -> ParsedSentence:
    ner, pos = (_first(record, names, list) for names in (_ENTITY_TAGS, _POS_TAGS))
    if ner and isinstance(ner[0], int):
        raise InputError("the tags are numbers; export their names, as `ClassLabel.int2str` gives them")
    if pos and isinstance(pos[0], int):
        pos = None
    is_plainly_ner = "ner" in record or "ner_tags" in record or pos
    if ner and not is_plainly_ner and not any(map(ENTITY_TAG.fullmatch, ner)):
        ner, pos = None, ner
    if not all(isinstance(each, str) and each for each in (*tokens, *(ner or ()), *(pos or ()))):
        raise ValueError
    columns = zip(tokens, pos or [None] * len(tokens), ner or [None] * len(tokens), strict=True)
    return ParsedSentence([Row(number, *cells) for cells in columns])
