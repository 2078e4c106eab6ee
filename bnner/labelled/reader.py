"""Reads a labelled file into a corpus, with its tags checked and mapped."""

import hashlib
import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from bnner.errors import InputError
from bnner.labelled import formats
from bnner.labelled.parsed import ParsedSentence, Report, Row
from bnner.labelled.schemes import OUTSIDE, Span, spans_of, split_tag
from bnner.labelled.sentence import SENTENCES_PER_DOCUMENT, Corpus, LabelledSentence
from bnner.paths import PathLike, naming
from bnner.reading.streams import text_lines
from bnner.text.normaliser import INVISIBLE
from bnner.text.segmenter import MAX_SENTENCE_TOKENS

Layer = Literal["pos", "ner"]

# Beyond this share of malformed lines, the file is not in the format that it seems to be in.
_MAX_MALFORMED_SHARE, _MALFORMED_ALLOWANCE = 0.1, 3
_TYPE = re.compile(r"\w[\w.:$/-]*")


@dataclass(frozen=True, slots=True)
class LabelOptions:
    mapping: Mapping[str, str] = field(default_factory=dict)
    """New names for POS tags and entity types. An entity type mapped to `O` is dropped."""
    types: Collection[str] | None = None
    """The entity types to keep, after mapping. None keeps all."""
    pos_column: int | None = None
    """Counted from 1. By default the second column, or UPOS in CoNLL-U."""

    def kept(self, spans: Iterable[Span]) -> list[Span]:
        mapped = (span._replace(type=self.mapping.get(span.type, span.type)) for span in spans)
        return [span for span in mapped if span.type != OUTSIDE and (not self.types or span.type in self.types)]


def read_corpus(path: PathLike, layers: Collection[Layer], options: LabelOptions | None = None) -> Corpus:
    """Malformed lines are skipped and listed in the corpus's `problems`."""
    options = options or LabelOptions()
    problems: list[tuple[int, str]] = []

    def report(line: int, problem: str) -> None:
        problems.append((line, problem))

    with naming(path):
        data = Path(path).read_bytes()
        lines = list(text_lines(io.BytesIO(data)))
        if not any(line.strip() for _, line in lines):
            raise InputError("the file is empty")
        parsed = list(formats.parse(lines, report, pos_column=options.pos_column))
        rows = [row for sentence in parsed for row in sentence.rows]
        if len(parsed) == 1 and len(rows) > MAX_SENTENCE_TOKENS:
            raise InputError("the file is all one sentence; put an empty line between sentences")
        for layer in layers:
            if not any(getattr(row, layer) for row in rows):
                raise InputError(f"found no {layer.upper()} tags")
        sentences = _sentences(parsed, layers, options, report)
        problems.sort()
        if len(problems) > max(_MAX_MALFORMED_SHARE * len(rows), _MALFORMED_ALLOWANCE):
            raise InputError(f"{len(problems)} malformed lines, first line {problems[0][0]}: {problems[0][1]}")
    named = [f"{path}:{line}: {problem}" for line, problem in problems]
    return Corpus("/".join(Path(path).parts[-2:]).lstrip("/"), sentences, named, hashlib.sha256(data).hexdigest())


def _sentences(
    parsed: Sequence[ParsedSentence], layers: Collection[Layer], options: LabelOptions, report: Report
) -> list[LabelledSentence]:
    marks_documents = any(sentence.starts_document for sentence in parsed)
    sentences, document = [], 0
    for index, sentence in enumerate(parsed):
        document = document + sentence.starts_document if marks_documents else index // SENTENCES_PER_DOCUMENT
        pos = entities = None
        if "pos" in layers:
            if untagged := next((row for row in sentence.rows if not row.pos), None):
                report(untagged.line, "the POS tag is missing; the sentence is skipped")
                continue
            pos = [options.mapping.get(row.pos, row.pos) for row in sentence.rows if row.pos]
        if "ner" in layers:
            entities = options.kept(spans_of(_entity_tag(row, report) for row in sentence.rows))
        tokens = [row.token for row in sentence.rows]
        sentences.append(LabelledSentence(tokens, pos, entities, options.kept(sentence.nested), document))
    return sentences


def _entity_tag(row: Row, report: Report) -> str:
    tag = re.sub(f"[{INVISIBLE}]", "", row.ner or OUTSIDE)
    if tag.startswith("-") and _TYPE.fullmatch(tag[1:]):
        report(row.line, f"the tag {tag!r} has no prefix; it is read as I{tag}")
        return f"I{tag}"
    prefix, kind = split_tag(tag)
    if prefix != OUTSIDE and not _TYPE.fullmatch(kind):
        report(row.line, f"the tag {tag!r} names no entity type; it is read as O")
        return OUTSIDE
    return tag


def read_sentences(path: PathLike) -> list[LabelledSentence]:
    """The tokens alone, whatever labels the file has."""
    return read_corpus(path, ()).sentences
