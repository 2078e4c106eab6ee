"""What a model's tags for a whole corpus say about its names and words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from bnner.arrays import Floats
from bnner.induction.vectors import compress
from bnner.labelled.schemes import OUTSIDE, bioes, spans_of
from bnner.output.schema import SentenceRecord
from bnner.resources.titles import Title
from bnner.resources.vocabulary import Vectors, Vocabulary
from bnner.text.normaliser import normaliser

# Of the summed confidence of a name's mentions.
_MIN_EVIDENCE, _MIN_SHARE_OF_ONE_TYPE = 1.5, 0.8
# A word's shares lean on its root's as on this many more tokens.
_ROOT_TOKENS = 2
# Sets the shares' weight against the other dimensions.
_SCALE = 1.5


class Findings:
    def __init__(self, types: Sequence[str]) -> None:
        self._entity_tags = [f"{prefix}-{kind}" for kind in types for prefix in "BIES"]
        self._tags = Counter[tuple[str, str]]()
        self._evidence: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, record: SentenceRecord) -> None:
        tags = bioes(spans_of(record["ner"]), len(record["ner"])) if record["entities"] else record["ner"]
        self._tags.update(zip(record["tokens"], tags, strict=True))
        for entity in record["entities"]:
            if " " in entity["name"]:
                self._evidence[entity["name"]][entity["type"]] += entity["confidence"]

    def long_names(self) -> Iterator[Title]:
        """Those of several words. They also teach the WIKI features the weight that makes a user's list count."""
        for name, types in sorted(self._evidence.items()):
            kind = max(types, key=types.__getitem__)
            if types[kind] >= max(_MIN_EVIDENCE, _MIN_SHARE_OF_ONE_TYPE * sum(types.values())):
                yield Title(name, kind, "tagged")

    def vectors(self, vocabulary: Vocabulary) -> Vectors:
        """Each word's share of each entity tag takes the place of its weakest dimensions, so it costs no time."""
        assert vocabulary.vectors
        shares = compress(_SCALE * np.sqrt(self._shares(vocabulary)))
        kept = len(vocabulary.vectors.centres) - len(shares.centres)
        return Vectors(
            np.hstack([vocabulary.vectors.codes[:, :kept], shares.codes]),
            np.vstack([vocabulary.vectors.centres[:kept], shares.centres]),
        )

    def _shares(self, vocabulary: Vocabulary) -> Floats:
        rows = vocabulary.rows
        columns = {tag: column for column, tag in enumerate([*self._entity_tags, OUTSIDE])}
        own = np.zeros((len(vocabulary.words), len(columns)), np.float32)
        keys = normaliser("bn").keys([token for token, _ in self._tags])
        for key, ((_, tag), count) in zip(keys, self._tags.items(), strict=True):
            if key in rows:
                own[rows[key], columns[tag]] += count
        by_root = np.zeros_like(own)
        np.add.at(by_root, vocabulary.roots, own)
        counts = own + _ROOT_TOKENS * _smoothed_shares(by_root[vocabulary.roots])
        return _smoothed_shares(counts)[:, : len(self._entity_tags)]


def _smoothed_shares(counts: Floats) -> Floats:
    """One more token than was seen keeps a rare word from looking certain."""
    shares: Floats = counts / (counts.sum(axis=1, keepdims=True) + 1)
    return shares
