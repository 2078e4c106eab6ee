"""Settles doubtful mentions by the confident names of their document."""

from collections.abc import Sequence
from typing import NamedTuple

from bnner.languages.tagsets import PERSON_TYPES
from bnner.tagging.evidence import NAMED_IN_DOCUMENT
from bnner.tagging.plain.draft import Draft
from bnner.tagging.results import Found

CONFIDENT = 0.9
# A token is doubtful if the model gives it at least this chance of being in an entity, and is not confident of it.
POSSIBLE = 0.05


class _Source(NamedTuple):
    sentence: int
    entity: Found


def person_type(types: Sequence[str]) -> str | None:
    return next((kind for kind in types if kind in PERSON_TYPES), None)


def carry_entities(window: Sequence[Draft], person: str | None) -> None:
    """For mentions of one word: a whole name, or any word of a person's."""
    sources: dict[str, _Source] = {}
    for number, sentence in enumerate(window):
        for entity in sentence.entities:
            if entity.confidence >= CONFIDENT and (entity.end - entity.start == 1 or entity.type == person):
                for word in sentence.words[entity.start : entity.end]:
                    sources.setdefault(word.stem, _Source(number, entity))
    for sentence in window:
        sentence.put(_carried(sentence, sources, person))


def _carried(sentence: Draft, sources: dict[str, _Source], person: str | None) -> list[Found]:
    assert sentence.chances
    carried: list[Found] = []
    previous = None
    for at, word in enumerate(sentence.words):
        source = sources[word.stem] if word.stem in sources and _is_doubtful(sentence, at) else None
        if source and source == previous and source.entity.type == person:
            carried[-1] = carried[-1]._replace(end=at + 1)  # Neighbouring words of one name are one mention.
        elif source:
            carried.append(Found(at, at + 1, source.entity.type))
        previous = source
    chance_of = sentence.chances.of_span
    return [
        Found(start, end, kind, NAMED_IN_DOCUMENT.update(chance_of(start, end, kind)))
        for start, end, kind, _ in carried
    ]


def _is_doubtful(sentence: Draft, token: int) -> bool:
    assert sentence.chances
    entity = sentence.entity_at(token)
    is_settled = entity and (entity.confidence >= CONFIDENT or entity.end - entity.start > 1)
    return not is_settled and sentence.chances.in_entity(token) >= POSSIBLE
