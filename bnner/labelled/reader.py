"""Reads a labelled file into a corpus, with its tags checked and mapped."""

import hashlib
import io
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Literal

from bnner.errors import InputError
from bnner.labelled import formats
from bnner.labelled.options import LabelOptions
from bnner.labelled.parsed import ParsedSentence, Remarks, Row, mostly
from bnner.labelled.schemes import OUTSIDE, spans_of, split_tag
from bnner.labelled.sentence import SENTENCES_PER_DOCUMENT, Corpus, LabelledSentence
from bnner.paths import PathLike, naming
from bnner.reading.streams import text_lines
from bnner.text.normaliser import INVISIBLE
from bnner.text.segmenter import MAX_SENTENCE_TOKENS

Layer = Literal["pos", "ner"]

# Beyond this share of malformed lines, the file is not in the format that it seems to be in.
_MAX_MALFORMED_SHARE, _MALFORMED_ALLOWANCE = 0.1, 3
_TYPE = re.compile(r"\w[^\t|]*")
_SUFFIXED_TAG = re.compile(r"(.+)[-_]([BIESLU])")
_LANGUAGE_PREFIX = re.compile(r"[a-z]{2,3}:(?=.)")
# So many tokens with one POS tag among them have a placeholder.
_FEWEST_FOR_TWO_TAGS = 20


def read_corpus(path: PathLike, layers: Collection[Layer], options: LabelOptions | None = None) -> Corpus:
    """Malformed lines are skipped and listed in the corpus's `problems`."""
    options = options or LabelOptions()
    remarks = Remarks()
    with naming(path):
        data = Path(path).read_bytes()
        lines = list(text_lines(io.BytesIO(data)))
        if not any(line.strip() for _, line in lines):
            raise InputError("the file is empty")
        parsed = list(formats.parse(lines, remarks, options))
        rows = [row for sentence in parsed for row in sentence.rows]
        if len(parsed) == 1 and len(rows) > MAX_SENTENCE_TOKENS:
            raise InputError("the file is all one sentence; put an empty line between sentences")
        _standardise(rows, remarks)
        for layer in layers:
            if not any(getattr(row, layer) for row in rows):
                cause = "".join(f"; line {line}: {problem}" for line, problem in remarks.problems[:1] if not rows)
                raise InputError(f"found no {layer.upper()} tags{cause}")
        sentences = _sentences(parsed, layers, options, remarks)
        problems = sorted(remarks.problems)
        if len(problems) > max(_MAX_MALFORMED_SHARE * len(rows), _MALFORMED_ALLOWANCE):
            raise InputError(f"{len(problems)} malformed lines, first line {problems[0][0]}: {problems[0][1]}")
    named = [f"{path}:{line}: {problem}" for line, problem in problems]
    name, notices = "/".join(Path(path).parts[-2:]).lstrip("/"), [f"{path}: {each}" for each in remarks.notices]
    return Corpus(name, sentences, named, hashlib.sha256(data).hexdigest(), notices)


def _standardise(rows: Sequence[Row], remarks: Remarks) -> None:
    """Undoes what a whole file does to its tokens or tags."""
    prefix = _LANGUAGE_PREFIX.match(rows[0].token) if rows else None
    if prefix and mostly((row.token.startswith(prefix[0]) for row in rows), 0.9):
        remarks.notices.append(f"the prefix {prefix[0]!r} is dropped from the tokens")
        for row in rows:
            row.token = row.token.removeprefix(prefix[0]) or row.token
    tags = [row.ner for row in rows if row.ner and row.ner != OUTSIDE]
    if mostly(_SUFFIXED_TAG.fullmatch(tag) and split_tag(tag)[1] == tag for tag in tags):
        for row in rows:
            row.ner = row.ner and _SUFFIXED_TAG.sub(r"\2-\1", row.ner)
    if len(rows) >= _FEWEST_FOR_TWO_TAGS and len({row.pos for row in rows}) == 1:
        for row in rows:
            row.pos = None


def _sentences(
    parsed: Sequence[ParsedSentence], layers: Collection[Layer], options: LabelOptions, remarks: Remarks
) -> list[LabelledSentence]:
    marks_documents = any(sentence.starts_document for sentence in parsed)
    sentences, document = [], 0
    for index, sentence in enumerate(parsed):
        document = document + sentence.starts_document if marks_documents else index // SENTENCES_PER_DOCUMENT
        pos = entities = None
        if "pos" in layers:
            if untagged := next((row for row in sentence.rows if not row.pos), None):
                remarks.report(untagged.line, "the POS tag is missing; the sentence is skipped")
                continue
            pos = [options.mapping.get(row.pos, row.pos) for row in sentence.rows if row.pos]
        if "ner" in layers:
            entities = options.kept(spans_of(_entity_tag(row, remarks) for row in sentence.rows))
        tokens = [row.token for row in sentence.rows]
        sentences.append(LabelledSentence(tokens, pos, entities, options.kept(sentence.nested), document))
    return sentences


def _entity_tag(row: Row, remarks: Remarks) -> str:
    tag = re.sub(f"[{INVISIBLE}]", "", row.ner or OUTSIDE)
    if tag.startswith("-") and _TYPE.fullmatch(tag[1:]):
        remarks.report(row.line, f"the tag {tag!r} has no prefix; it is read as I{tag}")
        return f"I{tag}"
    prefix, kind = split_tag(tag)
    if prefix != OUTSIDE and not _TYPE.fullmatch(kind):
        remarks.report(row.line, f"the tag {tag!r} names no entity type; it is read as O")
        return OUTSIDE
    return tag


def read_sentences(path: PathLike) -> list[LabelledSentence]:
    """The tokens alone, whatever labels the file has."""
    return read_corpus(path, ()).sentences
