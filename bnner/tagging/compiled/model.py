"""A model's vocabulary and weights, as the compiled pass takes them."""

import numpy as np

from bnner.labelled.schemes import split_tag
from bnner.model.analyser import SHORTEST_GUESSED_STEM, Analyser
from bnner.model.attributes import name_and_size, value_of
from bnner.model.labels import entity_tag, pos_tag
from bnner.model.model import Model
from bnner.model.templates import EDGE, TOKEN_ATTRIBUTES
from bnner.native import core
from bnner.resources.vocabulary import CLUSTER_SIZES, WORD_CLASSES
from bnner.tagging.compiled.stages import linear_members, stage_plan
from bnner.tagging.results import NO_POS
from bnner.text.compiled import compiled_key_maker
from bnner.text.morphology import MIN_ROOT_LENGTH, morphology

NONE = -1


def compiled_model(model: Model, words: core.Analyser, wiki_tags: list[str]) -> core.Model:
    analyser = Analyser(model.language, model.resources)
    members = [member for stage in model.stages.values() for member in linear_members(stage)]
    used = {name for member in members for name, values in member.tables.values.items() if values}
    return core.Model(
        key_maker=compiled_key_maker(model.language),
        analyser=words,
        attributes={name: _attribute(name, analyser) for name in used.difference(TOKEN_ATTRIBUTES)},
        stages=list(map(stage_plan, model.stages.values())),
        labels=[_labels(stage.labels, model, has_pos=name != "ner") for name, stage in model.stages.items()],
        tags=core.TagNames(pos=model.pos_tags or [NO_POS], wiki=wiki_tags, edge=EDGE),
        entity_types=len(model.entity_types),
    )


def compiled_analyser(model: Model) -> core.Analyser:
    vocabulary, inflections = model.resources.vocabulary, morphology(model.language)
    return core.Analyser(
        words=vocabulary.words,
        frequency=vocabulary.frequency,
        roots=vocabulary.roots,
        codes=vocabulary.vectors.codes if vocabulary.vectors else np.zeros(0),
        centres=vocabulary.vectors.centres if vocabulary.vectors else np.zeros(0),
        noun_endings=core.Endings(inflections.noun_endings.listed, MIN_ROOT_LENGTH),
        guessed_endings=core.Endings(inflections.case_endings.listed, SHORTEST_GUESSED_STEM),
    )


def _attribute(attribute: str, analyser: Analyser) -> core.Attribute:
    (name, size), vocabulary = name_and_size(attribute), analyser.vocabulary
    if name == "class":
        return core.Attribute.column(vocabulary.classes, list(WORD_CLASSES))
    if name == "cluster" and vocabulary.clusters is not None:
        return core.Attribute.column(vocabulary.clusters[:, CLUSTER_SIZES.index(size)], list(map(str, range(size))))
    if name in ("clue", "name"):
        return core.Attribute.listed(analyser.resources.clues if name == "clue" else analyser.resources.names)
    computed = core.Attribute.computed(name, size)
    return computed or core.Attribute.asked(lambda key: value_of(attribute, analyser.word(key), analyser))


def _labels(labels: list[str], model: Model, *, has_pos: bool) -> list[core.Label]:
    pos_tags, types = model.pos_tags, model.entity_types
    compiled = []
    for label in labels:
        prefix, kind = split_tag(entity_tag(label))
        pos = pos_tags.index(pos_tag(label)) if has_pos else NONE
        compiled.append(core.Label(pos=pos, prefix=prefix, type=types.index(kind) if kind else NONE))
    return compiled
