"""Feature templates: which attributes of which neighbouring tokens a model sees.

`suffix3[0]` is the last three letters of the token; `word[-1]+word[0]` is a bigram. Training strings and decoder
tables are both made from these declarations.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bnner.arrays import Floats, Ints

WINDOW = 2
EDGE = "<edge>"
"""The value of every attribute beyond the ends of a sentence."""
CORPUS = "corpus"
"""Names the training corpus of a sentence. Tagging always takes the first corpus's conventions."""
TARGET_CORPUS = "0"
TOKEN_ATTRIBUTES = ("pos", "wiki")
"""These vary between tokens of one word. All others are functions of the word."""

_PART = re.compile(r"(\w+)\[([+-]?\d)\]")


@dataclass(frozen=True, slots=True)
class Template:
    parts: tuple[tuple[str, int], ...]
    per_corpus: bool = False

    @classmethod
    def parse(cls, text: str) -> "Template":
        parts = tuple((name, int(offset)) for name, offset in _PART.findall(text))
        template = cls(parts, text.startswith(f"{CORPUS}+"))
        if str(template) != text or not parts or any(abs(offset) > WINDOW for _, offset in parts):
            raise ValueError(f"not a feature template: {text!r}")
        return template

    def __str__(self) -> str:
        return "+".join([CORPUS] * self.per_corpus + [f"{name}[{offset}]" for name, offset in self.parts])

    @property
    def dimensions(self) -> int:
        """For `vector32[0]`, 32: so many real-valued features, from the start of the word's vector. Else 0."""
        name = self.parts[0][0]
        return int(name.removeprefix("vector")) if name.startswith("vector") else 0

    @property
    def is_of_one_word(self) -> bool:
        return len(self.parts) == 1 and self.parts[0][0] not in TOKEN_ATTRIBUTES


def attributes_of(templates: Sequence[Template]) -> list[str]:
    return list(dict.fromkeys(name for each in templates if not each.dimensions for name, _ in each.parts))


def feature_name(template: int, values: Sequence[str]) -> str:
    """The template's number, then any corpus and the values, between spaces."""
    return f"{template} {' '.join(values)}"


def feature_items(
    templates: Sequence[Template],
    columns: Mapping[str, Sequence[str]],
    vectors: Floats | None,
    sentences: Ints,
    corpus: str = TARGET_CORPUS,
) -> Iterator[list[dict[str, float]]]:
    """Each sentence as CRFsuite takes it. A feature is its template's number, corpus and values, between spaces."""
    heads = [f"{number} {corpus} " if each.per_corpus else f"{number} " for number, each in enumerate(templates)]
    dense_names = [
        [f"{head}{axis}" for axis in range(each.dimensions)] for head, each in zip(heads, templates, strict=True)
    ]
    padding = [EDGE] * WINDOW
    for start, end in pairwise(sentences.tolist()):
        items: list[dict[str, float]] = [{} for _ in range(start, end)]
        padded = {name: [*padding, *column[start:end], *padding] for name, column in columns.items()}
        rows = [] if vectors is None else vectors[start:end].tolist()
        for template, head, names in zip(templates, heads, dense_names, strict=True):
            if names:
                offset = template.parts[0][1]
                for item, row in zip(items[max(-offset, 0) :], rows[max(offset, 0) :], strict=False):
                    item.update(zip(names, row, strict=False))
                continue
            shifted = (padded[name][WINDOW + offset :] for name, offset in template.parts)
            for item, values in zip(items, zip(*shifted, strict=False), strict=False):
                if all(values):
                    item[head + " ".join(values)] = 1.0
        yield items
