"""Everything that features know beyond the text itself, and its form inside a bundle."""

import io
import tokenize
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import orjson

from bnner.resources.titles import Names
from bnner.resources.vocabulary import Vectors, Vocabulary

_ARRAYS = ("frequency", "roots", "classes", "clusters")


@dataclass(frozen=True)
class Resources:
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    prefixes: list[str] = field(default_factory=list)
    suffixes: list[str] = field(default_factory=list)
    titles: Names = field(default_factory=dict)
    dictionary: list[str] = field(default_factory=list)
    names: Names = field(default_factory=dict)
    """The bootstrapped names."""
    contexts: dict[str, str] = field(default_factory=dict)
    """For each word of a context pattern, the type that it signals."""
    clues: dict[str, str] = field(default_factory=dict)

    def to_members(self) -> dict[str, bytes]:
        vocabulary = self.vocabulary
        arrays = {name: getattr(vocabulary, name) for name in _ARRAYS}
        # Most words are their own root, and zeros compress well.
        arrays["roots"] = np.where(vocabulary.roots == np.arange(len(vocabulary.words)), 0, vocabulary.roots + 1)
        if vocabulary.vectors:
            arrays |= {"codes": vocabulary.vectors.codes, "centres": vocabulary.vectors.centres}
        lists = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "vocabulary"}
        return {
            "resources/lists.json": orjson.dumps(lists | {"words": vocabulary.words}),
            **{f"resources/{name}.npy": array_bytes(array) for name, array in arrays.items() if array is not None},
        }

    @classmethod
    def from_members(cls, members: Mapping[str, bytes]) -> "Resources":
        def array(name: str) -> Any:
            data = members.get(f"resources/{name}.npy")
            return None if data is None else bytes_array(data)

        lists = orjson.loads(members["resources/lists.json"])
        words = lists.pop("words")
        arrays = {name: array(name) for name in _ARRAYS}
        arrays["roots"] = np.where(arrays["roots"], arrays["roots"] - 1, np.arange(len(words))).astype(np.int32)
        codes = array("codes")
        vectors = None if codes is None else Vectors(codes, array("centres"))
        return cls(Vocabulary(words, vectors=vectors, **arrays).checked(), **lists)


def array_bytes(array: Any) -> bytes:
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def bytes_array(data: bytes) -> Any:
    """Read-only, since it shares the memory of `data`."""
    stream = io.BytesIO(data)
    try:
        if np.lib.format.read_magic(stream) != (1, 0):
            raise ValueError("an array has an unknown version")
        shape, is_by_column, kind = np.lib.format.read_array_header_1_0(stream)
    except (SyntaxError, tokenize.TokenError) as error:
        raise ValueError("the header of an array is damaged") from error
    return np.frombuffer(data, kind, offset=stream.tell()).reshape(shape, order="F" if is_by_column else "C")
