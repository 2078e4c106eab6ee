"""Lists of names with their types: `titles.tsv`, `names.tsv` and users' own gazetteers."""

import io
from collections.abc import Iterable
from typing import NamedTuple

from bnner.errors import InputError
from bnner.paths import naming
from bnner.reading.script import script_length
from bnner.reading.tables import read_rows, read_table
from bnner.text.normaliser import normaliser
from bnner.text.tokeniser import tokeniser

Names = dict[str, str]
"""The type of each name. A name is the keys of its tokens, joined by spaces."""


class Title(NamedTuple):
    name: str
    type: str
    rule: str


def keyed(pairs: Iterable[tuple[str, str]], language: str) -> Names:
    """Of two spellings of one name, the first decides its type."""
    names: Names = {}
    for name, kind in pairs:
        if key := " ".join(normaliser(language).keys(tokeniser(language).tokens(name))):
            names.setdefault(key, kind)
    return names


def parse_titles(data: bytes, path: str, language: str) -> Names:
    with naming(path):
        rows = read_table(io.BytesIO(data), ("name", "type"))
        return keyed(((name, kind.upper()) for _, (name, kind) in rows), language)


def parse_word_list(data: bytes, path: str, language: str) -> list[str]:
    """One entry a line; or, in a table, the column with the most text in the language's script."""
    with naming(path):
        _, rows = read_rows(io.BytesIO(data), ("name", "word"))
        columns = range(max((len(cells) for _, cells in rows[:200]), default=0))

        def amount(column: int) -> int:
            return sum(script_length("".join(cells[column : column + 1]), language) for _, cells in rows[:200])

        column = max(columns, key=amount, default=None)
        if column is None or not amount(column):
            raise InputError("found no words in the language's script")
        return [cells[column] for _, cells in rows if script_length("".join(cells[column : column + 1]), language)]
