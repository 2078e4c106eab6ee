"""The folder that `bnner induce` writes and `bnner train` reads. Any of its files may be edited or absent."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import orjson

from bnner.errors import InputError
from bnner.languages import rules
from bnner.paths import PathLike, naming
from bnner.reading.tables import read_table, table_bytes
from bnner.resources.resources import Resources
from bnner.resources.titles import Names, keyed, parse_titles, parse_word_list
from bnner.resources.vocabulary import CLUSTER_SIZES, WORD_CLASSES, Vectors, Vocabulary
from bnner.text.normaliser import normaliser

DESCRIPTION_NAME = "resources.json"
FORMAT, FORMAT_VERSION = "bnner-resources", 1
COLUMNS = {
    "affixes.tsv": ("kind", "affix", "frequency", "score"),
    "titles.tsv": ("name", "type", "rule"),
    "lexicon.tsv": ("word", "root", "class", "frequency"),
    "dictionary.tsv": ("word",),
    "clusters.tsv": ("word", *(f"cluster{size}" for size in CLUSTER_SIZES)),
    "patterns.tsv": ("type", "offset", "word", "names"),
    "names.tsv": ("name", "type", "rule"),
}
VECTORS_NAME = "vectors.npz"

NamedFile = tuple[str, bytes]


def table_file(name: str, rows: Iterable[Sequence[object]]) -> NamedFile:
    return name, table_bytes(COLUMNS[name], rows)


def vectors_bytes(words: Sequence[str], vectors: Vectors) -> bytes:
    stream = io.BytesIO()
    joined = np.frombuffer("\n".join(words).encode(), np.uint8)
    np.savez_compressed(stream, words=joined, codes=vectors.codes, centres=vectors.centres)
    return stream.getvalue()


def with_lists(
    resources: Resources,
    language: str,
    gazetteers: Sequence[tuple[str | None, PathLike]],
    dictionary: PathLike | None,
) -> Resources:
    """With a user's own lists. A gazetteer is of one type or, with None for its type, a table of names and types."""
    titles: Names = {}
    for kind, path in gazetteers:
        data = _read(path)
        if kind is None:
            titles = parse_titles(data, str(path), language) | titles
        else:
            titles = keyed(((name, kind) for name in parse_word_list(data, str(path), language)), language) | titles
    if dictionary is not None:
        words = parse_word_list(_read(dictionary), str(dictionary), language)
        resources = replace(resources, dictionary=_word_keys(words, language))
    return replace(resources, titles=resources.titles | titles)


def _word_keys(words: Iterable[str], language: str) -> list[str]:
    return sorted(set(normaliser(language).keys([" ".join(word.split()) for word in words])))


def read_resources(folder: PathLike | None, language: str) -> Resources:
    """Without a folder, only what the language's own rules give."""
    source, keys = _Folder(folder, language), normaliser(language).keys
    affixes = source.rows("affixes.tsv", "kind", "affix", kind=_one_of("prefix", "suffix"))
    contexts = defaultdict(set)
    for kind, word in source.rows("patterns.tsv", "type", "word"):
        contexts[word].add(kind)
    return Resources(
        source.vocabulary(),
        prefixes=keys([affix for kind, affix in affixes if kind == "prefix"]),
        suffixes=keys([affix for kind, affix in affixes if kind == "suffix"]),
        titles=source.names("titles.tsv"),
        dictionary=_word_keys((word for (word,) in source.rows("dictionary.tsv", "word")), language),
        names=source.names("names.tsv"),
        contexts={word: kinds.pop() if len(kinds) == 1 else "several" for word, kinds in contexts.items()},
        clues={key: clue for clue, listed in rules(language, "clues")["clues"].items() for key in keys(listed)},
    )


def _read(path: PathLike) -> bytes:
    with naming(path):
        return Path(path).read_bytes()


def _one_of(*values: str) -> Callable[[str], bool]:
    return values.__contains__


def _below(limit: int) -> Callable[[str], bool]:
    return lambda cell: cell.isdecimal() and int(cell) < limit


class _Folder:
    def __init__(self, folder: PathLike | None, language: str) -> None:
        self._language = language
        self._files: dict[str, Path] = {}
        if folder is None:
            return
        with naming(folder):
            self._files = {path.name: path for path in Path(folder).iterdir()}
            if self._files.keys().isdisjoint(COLUMNS):
                raise InputError("holds no resources; make them with `bnner induce`")
        if path := self._files.get(DESCRIPTION_NAME):
            _check_description(_read(path), path, language)

    def rows(self, name: str, *columns: str, **checks: Callable[[str], bool]) -> list[list[str]]:
        if name not in self._files:
            return []
        with naming(self._files[name]), self._files[name].open("rb") as stream:
            return list(_checked(read_table(stream, columns), columns, checks))

    def names(self, name: str) -> Names:
        path = self._files.get(name)
        return parse_titles(_read(path), str(path), self._language) if path else {}

    def vocabulary(self) -> Vocabulary:
        checks = {"class": _one_of(*WORD_CLASSES), "frequency": _below(2**63)}
        table = self.rows("lexicon.tsv", *COLUMNS["lexicon.tsv"], **checks)
        keys = normaliser(self._language).keys
        words, roots = (keys([" ".join(row[column].split()) for row in table]) for column in (0, 1))
        rows = {word: row for row, word in enumerate(words)}
        clusters = None
        checks = {f"cluster{size}": _below(size) for size in CLUSTER_SIZES}
        if clustered := [
            row for row in self.rows("clusters.tsv", *COLUMNS["clusters.tsv"], **checks) if row[0] in rows
        ]:
            clusters = np.full((len(words), len(CLUSTER_SIZES)), -1, np.int16)
            clusters[[rows[row[0]] for row in clustered]] = [list(map(int, row[1:])) for row in clustered]
        return Vocabulary(
            words,
            np.array([min(int(row[3]), 2**31 - 1) for row in table], np.int32),
            np.array([rows.get(root, row) for row, root in enumerate(roots)], np.int32),
            np.array([WORD_CLASSES.index(row[2]) for row in table], np.uint8),
            clusters,
            self._vectors(words, roots),
        )

    def _vectors(self, words: list[str], roots: list[str]) -> Vectors | None:
        if VECTORS_NAME not in self._files or not words:
            return None
        try:
            with np.load(self._files[VECTORS_NAME], allow_pickle=False) as stored:
                codes, centres = stored["codes"], stored["centres"]
                rows = {word: row for row, word in enumerate(stored["words"].tobytes().decode().split("\n"))}
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{self._files[VECTORS_NAME]} is damaged; run `bnner induce` again") from error
        # A word added to the lexicon by hand borrows its root's vector, or else the one nearest to zero.
        codes = np.vstack([codes, np.linalg.norm(centres, axis=2).argmin(axis=1).astype(np.uint8)])
        return Vectors(
            codes[[rows.get(word, rows.get(root, -1)) for word, root in zip(words, roots, strict=True)]],
            centres,
        )


def _checked(
    rows: Iterator[tuple[int, list[str]]], columns: Sequence[str], checks: dict[str, Callable[[str], bool]]
) -> Iterator[list[str]]:
    places = [(columns.index(column), check) for column, check in checks.items()]
    for line, cells in rows:
        for place, check in places:
            if not check(cells[place]):
                raise InputError(f"line {line}: {cells[place]!r} is not a valid {columns[place]}")
        yield cells


def _check_description(data: bytes, path: Path, language: str) -> None:
    with naming(path):
        try:
            stored = orjson.loads(data)
            version, stored_language, status = stored["format_version"], stored["language"], stored["status"]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError("the file is damaged; run `bnner induce` again") from error
        if version > FORMAT_VERSION:
            raise InputError(f"format version {version} is too new; upgrade bnner")
        if status == "running":
            raise InputError("`bnner induce` did not finish writing this folder; run it again")
        if stored_language != language:
            raise InputError(f"these resources are for {stored_language!r}; pass --language {stored_language}")
