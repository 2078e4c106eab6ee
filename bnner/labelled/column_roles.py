"""Which column of a table of tokens holds what."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from bnner.errors import InputError
from bnner.labelled.options import LabelOptions
from bnner.labelled.parsed import ENTITY_TAG, Remarks, mostly
from bnner.labelled.schemes import split_tag

_TOKEN_HEADERS = {"word", "words", "token", "tokens", "form", "text"}
_PLACEHOLDERS = {"-X-", "_", "-", "--", "*", ""}
_CHUNK_TYPES = {"NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "VGF", "VGNF", "VGNN", "VG", "JJP", "RBP", "CCP", "BLK"}

Column = Sequence[str]


@dataclass(frozen=True, slots=True)
class Roles:
    """Columns are counted from 0."""

    width: int
    token: int
    pos: int | None
    ner: int | None
    sentence_ids: tuple[int, ...]
    has_header: bool


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells = cells[:-1]
    return cells


def find_roles(sample: list[list[str]], remarks: Remarks, options: LabelOptions) -> Roles:
    widths = Counter(len(trimmed(row)) for row in sample)
    width = widths.most_common(1)[0][0] if widths else 0
    if width < 2:
        raise InputError("expected CoNLL columns, CoNLL-U, `word_TAG` lines, JSON, WebAnno TSV or SSF")
    for given in (options.pos_column, options.ner_column):
        if given and not 2 <= given <= width:
            raise InputError(f"there is no tag column {given}: the file has {width} columns")
    rows = [row[:width] for row in sample if len(row) >= width]
    named = next((at for at in range(width - 1) if rows[0][at].lower() in _TOKEN_HEADERS), None)
    has_header = named is not None and not any(map(ENTITY_TAG.fullmatch, rows[0]))
    columns = list(zip(*(rows[has_header:] or rows), strict=True))
    # Some files number their tokens or their sentences, and entity tags are not always last.
    token = (
        named if named is not None else next(at for at in range(width) if at >= width - 2 or not _is_id(columns[at]))
    )
    sentence_ids = tuple(at for at in range(token) if _repeats(columns[at]))
    others = range(token + 1, width)
    tagged = [at for at in others if mostly(map(ENTITY_TAG.fullmatch, columns[at]), 0.3)]
    ner = options.ner_column - 1 if options.ner_column else _outer_column(tagged, columns, remarks)
    free = [at for at in others if at != ner and at not in tagged and not _PLACEHOLDERS.issuperset(columns[at])]
    pos = options.pos_column - 1 if options.pos_column else next(iter(free), None)
    return Roles(width, token, pos, ner, sentence_ids, has_header)


def _is_id(column: Column) -> bool:
    return mostly(map(str.isdigit, column), 0.8) or (_repeats(column) and "".join(column).isascii())


def _repeats(column: Column) -> bool:
    """As a sentence's id does, unless it is left out after the first token."""
    return mostly(cell in ("", above) for above, cell in pairwise(column))


def _outer_column(tagged: list[int], columns: Sequence[Column], remarks: Remarks) -> int | None:
    types = {at: [kind for _, kind in map(split_tag, columns[at]) if kind] for at in tagged}
    entities = [at for at in tagged if not mostly(kind in _CHUNK_TYPES for kind in types[at])] or tagged
    outer = max(entities, key=lambda at: (len(types[at]), at), default=None)
    if outer is not None and len(entities) > 1:
        remarks.notices.append(
            f"columns {' and '.join(str(at + 1) for at in entities)} hold entity tags; column {outer + 1} is read, "
            "as it covers the most, and --ner-column chooses another"
        )
    return outer
