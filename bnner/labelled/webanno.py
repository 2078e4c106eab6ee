"""WebAnno TSV 3, as WebAnno and INCEpTION export it."""

import re
from collections.abc import Iterator
from itertools import groupby

from bnner.errors import InputError
from bnner.labelled.parsed import Lines, ParsedSentence, Remarks, Row
from bnner.labelled.schemes import Span

_FIRST_FEATURE = 3
_ADDRESS = re.compile(r"(\d+)-\d+\t")
_LABEL = re.compile(r"((?:[^\\|\[]|\\.)+)(?:\[(\d+)\])?")


def parse_webanno(lines: Lines, remarks: Remarks) -> Iterator[ParsedSentence]:
    if not any(line.startswith("#FORMAT=WebAnno TSV 3") for _, line in lines):
        raise InputError("this is WebAnno TSV 1 or 2; export it as WebAnno TSV 3 or CoNLL 2002")
    pos_at, ner_at = _columns(lines)
    tokens = ((found[1], number, line.split("\t")) for number, line in lines if (found := _ADDRESS.match(line)))
    for _, group in groupby(tokens, lambda token: token[0]):
        sentence, spans = ParsedSentence(), dict[object, Span]()
        for _, number, cells in group:
            if len(cells) <= max(pos_at or 2, ner_at or 2):
                remarks.report(number, "a column is missing; the line is skipped")
                continue
            at = len(sentence.rows)
            pos = _unescaped(cells[pos_at]) if pos_at and cells[pos_at] not in ("_", "*") else None
            sentence.rows.append(Row(number, _unescaped(cells[2]), pos, None))
            for kind, identity in _LABEL.findall(cells[ner_at]) if ner_at and cells[ner_at] != "_" else ():
                if kind == "*":
                    remarks.report(number, "an entity has no type; it is read as O")
                else:
                    key = identity or (at, kind)
                    spans[key] = Span(spans[key].start if key in spans else at, at + 1, _unescaped(kind))
        if ner_at:
            sentence.mark(spans.values())
        if sentence.rows:
            yield sentence


def _columns(lines: Lines) -> tuple[int | None, int | None]:
    """Of the POS tags and the entities. A project's own layer counts as entities if it is the only one."""
    layers = (line.removeprefix("#T_SP=").split("|") for _, line in lines if line.startswith("#T_SP="))
    features = [(layer.rpartition(".")[2], name) for layer, *names in layers for name in names or [""]]
    columns = {feature: at for at, feature in enumerate(features, _FIRST_FEATURE)}
    own = [at for (layer, _), at in columns.items() if layer not in ("POS", "Lemma", "MorphologicalFeatures")]
    ner = columns.get(("NamedEntity", "value"))
    if ner is None and len(own) > 1:
        raise InputError("cannot tell which WebAnno layer holds the entities; export it as CoNLL 2002")
    return columns.get(("POS", "PosValue")), ner or next(iter(own), None)


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)
