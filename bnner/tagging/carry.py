"""Settles doubtful mentions by the confident names of their document."""

from dataclasses import replace

import numpy as np

from bnner.arrays import Ints, run_index
from bnner.tagging.confidence import NAMED_IN_DOCUMENT, Chances
from bnner.tagging.spans import Spans

_CONFIDENT = 0.9
# A token is doubtful if the model gives it at least this chance of being in an entity, and is not confident of it.
_POSSIBLE = 0.05


def carry_entities(
    spans: Spans, stems: Ints, sentences: Ints, documents: Ints, chances: Chances, person: int | None
) -> Spans:
    """For mentions of one word: a whole name, or any word of a person's. `stems` numbers each token's stem."""
    lengths = spans.ends - spans.starts
    confident = spans.confidence >= _CONFIDENT
    sources = spans.where(confident & ((lengths == 1) | (spans.kinds == person)))
    if not len(sources.starts):
        return spans
    tokens = len(stems)
    identity = run_index(documents).astype(np.int64) << 32 | stems.astype(np.uint32)
    source_tokens = np.flatnonzero(sources.iob2(tokens))
    known, first = np.unique(identity[source_tokens], return_index=True)
    source_of = np.searchsorted(sources.starts, source_tokens[first], "right") - 1

    settled = spans.where(confident | (lengths > 1)).iob2(tokens) > 0
    doubtful = np.flatnonzero((chances.in_entity() >= _POSSIBLE) & ~settled).astype(np.int32)
    place = np.minimum(np.searchsorted(known, identity[doubtful]), len(known) - 1)
    found = known[place] == identity[doubtful]
    targets, source = doubtful[found], source_of[place[found]]
    kept = spans.where(~np.isin(spans.starts, targets))
    # Neighbouring words of one person's name are one mention.
    joins = (np.diff(targets) == 1) & (np.diff(source) == 0) & ~np.isin(targets[1:], sentences)
    joins &= sources.kinds[source[1:]] == person
    opens, closes = np.append(True, ~joins)[: len(targets)], np.append(~joins, True)[: len(targets)]
    carried = Spans(
        targets[opens], targets[closes] + 1, sources.kinds[source[opens]], sources.confidence[source[opens]]
    )
    return kept.merged(replace(carried, confidence=NAMED_IN_DOCUMENT.update(chances.of_spans(carried))))
