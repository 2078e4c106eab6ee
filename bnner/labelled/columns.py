"""Files with a token on each line: CoNLL columns, tables from spreadsheets, and CoNLL-U."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from bnner.errors import InputError
from bnner.labelled.column_roles import Roles, find_roles, trimmed
from bnner.labelled.options import LabelOptions
from bnner.labelled.parsed import ENTITY_TAG, Lines, ParsedSentence, Remarks, Row, mostly

_MISC_ENTITY = re.compile(r"(?:^|\|)(?:NE|NER|name|ner)=([^|]+)")
_DOCUMENT_STARTS = ("-DOCSTART-", "# newdoc")

Split = Callable[[str], list[str]]
RowOf = Callable[[int, list[str]], Row | None]


def parse_columns(
    lines: Lines, sample: Sequence[str], remarks: Remarks, options: LabelOptions
) -> Iterator[ParsedSentence]:
    split = _splitter(sample)
    if mostly(len(row) == 10 and row[0][:1].isdigit() for row in map(split, sample)):
        return _blocks(lines, split, _conllu_row(remarks, options.pos_column or 4))
    whole_sentences = dict(_sentence_lines(lines, split))
    left_out = set(whole_sentences.values())
    rows = [split(line) for line in sample if line not in left_out and not line.startswith(_DOCUMENT_STARTS)]
    roles = find_roles(rows, remarks, options)
    lines = [(number, line) for number, line in lines if number not in whole_sentences]
    return _blocks(_parted_by_id(lines, split, roles), split, _column_row(roles, rows[0], remarks))


def _splitter(sample: Sequence[str]) -> Split:
    if mostly("\t" in line.strip() for line in sample):
        return lambda line: [_unquoted(cell.strip()) for cell in line.split("\t")] if "\t" in line else line.split()
    for delimiter in ";,":
        if mostly(delimiter in line[1:] for line in sample):
            return lambda line: [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
    return str.split


def _unquoted(cell: str) -> str:
    """Undoes a spreadsheet's quoting."""
    return cell[1:-1].replace('""', '"') if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def _sentence_lines(lines: Lines, split: Split) -> Iterator[tuple[int, str]]:
    """Some files spell each sentence out above its tokens."""
    for _, group in groupby(lines, lambda numbered: bool(numbered[1].strip())):
        (number, first), *rest = group
        if rest and "\t" not in first.strip():
            tokens = "".join(token for _, line in rest for token in split(line)[:1])
            if list(filter(str.isalnum, first)) == list(filter(str.isalnum, tokens)) and first.strip():
                yield number, first


def _parted_by_id(lines: Lines, split: Split, roles: Roles) -> Iterator[tuple[int, str]]:
    """With an empty line wherever a sentence's id changes."""
    current = dict.fromkeys(roles.sentence_ids, "")
    for number, line in lines:
        cells = split(line) if current else []
        if new := {at: cells[at] for at in current if len(cells) >= roles.width and cells[at] not in ("", current[at])}:
            current |= new
            yield number, ""
        yield number, line


def _blocks(lines: Iterator[tuple[int, str]] | Lines, split: Split, row_of: RowOf) -> Iterator[ParsedSentence]:
    """Sentences of one token a line, with empty lines between them."""
    sentence = ParsedSentence()
    for number, line in lines:
        cells = split(line)
        new_document = line.startswith(_DOCUMENT_STARTS)
        if new_document or not any(cells):
            if sentence.rows:
                yield sentence
                sentence = ParsedSentence()
            sentence.starts_document |= new_document
        elif not _is_comment(line, sentence) and (row := row_of(number, cells)):
            sentence.rows.append(row)
    if sentence.rows:
        yield sentence


def _is_comment(line: str, sentence: ParsedSentence) -> bool:
    return line.startswith("# ") and not sentence.rows and not re.fullmatch(r"#( +[A-Z][A-Z_-]*)+ *", line)


def _conllu_row(remarks: Remarks, pos_column: int) -> RowOf:
    if pos_column not in (4, 5):
        raise InputError("CoNLL-U has its POS tags in column 4 (UPOS) or 5 (XPOS)")

    def row_of(number: int, cells: list[str]) -> Row | None:
        if len(cells) < 10 or not cells[1]:
            remarks.report(number, f"expected 10 CoNLL-U columns, found {len(cells)}")
            return None
        if not cells[0].isdigit():  # A multiword range or an empty node.
            return None
        entity, pos = _MISC_ENTITY.search(cells[9]), cells[pos_column - 1]
        return Row(number, cells[1], None if pos == "_" else pos, entity[1] if entity else "O")

    return row_of


def _column_row(roles: Roles, first_row: list[str], remarks: Remarks) -> RowOf:
    last = roles.width - 1

    def row_of(number: int, cells: list[str]) -> Row | None:
        if roles.has_header and cells == first_row:
            return None
        cells = trimmed(cells)
        if len(cells) > roles.width and roles.ner == last and _is_spaced_tag(cells[last:]):
            cells = [*cells[:last], " ".join(cells[last:])]
        if len(cells) != roles.width or not all(cells[roles.token :]):
            is_missing = len(cells) > roles.token and not cells[roles.token]
            problem = "the token is missing" if is_missing else f"expected {roles.width} filled columns"
            remarks.report(number, f"{problem}; the line is skipped")
            return None
        pos, ner = (cells[at] if at else None for at in (roles.pos, roles.ner))
        return Row(number, cells[roles.token], pos, ner)

    return row_of


def _is_spaced_tag(cells: list[str]) -> bool:
    """`B-Org Name`, but not two rows on one line."""
    return cells[0] != "O" and bool(ENTITY_TAG.fullmatch(cells[0])) and not any(map(ENTITY_TAG.fullmatch, cells[1:]))
