"""Labelled files often leave names out. Adapted to one, a model would learn to miss names at random."""

from dataclasses import replace

from bnner.labelled.schemes import Span
from bnner.labelled.sentence import Corpus
from bnner.model.model import Model
from bnner.tagging.given_tokens import predictions

_SURE = 0.9
# Fewer than this are taken for corrections of the base's mistakes.
_FEWEST_OMISSIONS, _SMALLEST_SHARE = 20, 0.2


def with_omissions_filled(corpus: Corpus, base: Model) -> tuple[Corpus, int]:
    """Also how many names were added: none, unless the corpus lacks many that the base is sure of."""
    types = {span.type for sentence in corpus.sentences for span in sentence.entities or ()}
    sentences, sure, omitted = [], 0, 0
    for sentence, found in zip(corpus.sentences, predictions(base, corpus.sentences, confidence=True), strict=True):
        given = sentence.entities or []
        pairs = zip(found.entities, found.confidence, strict=True)
        names = [span for span, chance in pairs if chance >= _SURE and span.type in types]
        missing = [span for span in names if not any(_overlap(span, other) for other in given)]
        sentences.append(replace(sentence, entities=sorted(given + missing)))
        sure, omitted = sure + len(names), omitted + len(missing)
    if omitted < max(_FEWEST_OMISSIONS, _SMALLEST_SHARE * sure):
        return corpus, 0
    return replace(corpus, sentences=sentences), omitted


def _overlap(first: Span, second: Span) -> bool:
    return first.start < second.end and second.start < first.end
