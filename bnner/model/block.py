"""Whole sentences that the plain path and the trainers take together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from bnner.arrays import Ints
from bnner.model.analyser import Analyser, Word
from bnner.model.attributes import value_of
from bnner.model.templates import TARGET_CORPUS, TOKEN_ATTRIBUTES, Template, attributes_of, feature_items


@dataclass(frozen=True, slots=True)
class Block:
    analyser: Analyser
    words: list[Word]
    """One for each token."""
    sentences: Ints
    """The first token of each sentence, then the number of tokens."""
    tags: dict[str, list[str]] = field(default_factory=dict)
    """The attributes that vary between tokens of one word."""

    def column(self, attribute: str) -> list[str]:
        if attribute in TOKEN_ATTRIBUTES:
            return self.tags[attribute]
        values = {word: value_of(attribute, word, self.analyser) for word in set(self.words)}
        return list(map(values.__getitem__, self.words))

    def items(self, templates: Sequence[Template], corpus: str = TARGET_CORPUS) -> Iterator[list[dict[str, float]]]:
        """Each sentence's features by name."""
        columns = {name: self.column(name) for name in attributes_of(templates)}
        vectors = self.analyser.vectors(self.words) if any(each.dimensions for each in templates) else None
        return feature_items(templates, columns, vectors, self.sentences, corpus)
