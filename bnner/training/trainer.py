"""Trains a pipelined or joint model."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from bnner.errors import InputError, UsageError
from bnner.labelled.conform import conform
from bnner.labelled.sentence import Corpus, LabelledSentence, Sentences
from bnner.languages.tagsets import universal_tag
from bnner.model.engines.base import Stage
from bnner.model.engines.crf import CrfStage
from bnner.model.model import EntityRules, Model
from bnner.progress import Progress, no_progress
from bnner.resources.resources import Resources
from bnner.tagging.given_tokens import predictions
from bnner.training.entity_rules import name_parts, never_names, with_inherited, without_common_words
from bnner.training.omissions import with_omissions_filled
from bnner.training.options import TrainingOptions
from bnner.training.stages import StageTrainer

_JACKKNIFE_FOLDS = 5


def train_model(
    pos: Sequence[Corpus],
    ner: Sequence[Corpus],
    resources: Resources,
    options: TrainingOptions,
    progress: Progress = no_progress,
    *,
    base: Model | None = None,
) -> Model:
    """The first corpus of each layer sets its conventions.

    `base` is a pipelined model. Its CRFs are adapted to the data, and its POS stage is kept where there is no POS
    data. For a joint model, it only fills in the layer that a corpus lacks.
    """
    _check(pos, ner, options)
    adapted = base if options.adapts else None
    builder = StageBuilder(resources, options, progress, adapted)
    record = _record(pos, ner, options, base)
    if adapted and isinstance(adapted.stages.get("ner"), CrfStage) and ner and not options.fully_labelled:
        ner, omissions = zip(*(with_omissions_filled(corpus, adapted) for corpus in ner), strict=True)
        record["omissions_filled"] = sum(omissions)
    pos_data, ner_data = ([conform(corpus.sentences, options.language) for corpus in layer] for layer in (pos, ner))
    never = never_names(resources, options.language) if options.names_only else []
    ner_data = [without_common_words(sentences, never, options.language) for sentences in ner_data]
    rules = EntityRules(never, options.carry, name_parts(ner_data[:1], options.language))
    if adapted and ner:
        rules = with_inherited(rules, adapted.rules)

    if options.architecture == "joint":
        stages = dict(base.stages) if base else {}
        if "pos" not in stages:
            stages["pos"] = builder.trainer("pos").train(pos_data)
        if "ner" not in stages and any(sentences[0].entities is None for sentences in pos_data):
            stages["ner"] = builder.ner_stage(ner_data, stages["pos"], pos_data)
        stages = {"joint": builder.joint_stage(Model(options.language, resources, stages, rules), pos_data, ner_data)}
    else:
        stages = {"pos": base.stages["pos"]} if base and "pos" in base.stages else {}
        if pos:
            stages["pos"] = builder.trainer("pos").train(pos_data)
        if ner:
            stages["ner"] = builder.ner_stage(ner_data, stages.get("pos"), pos_data)
    return Model(options.language, resources, stages, rules, record)


def _check(pos: Sequence[Corpus], ner: Sequence[Corpus], options: TrainingOptions) -> None:
    for corpus in (*pos, *ner):
        if not corpus.sentences:
            raise InputError(f"{corpus.name} holds no labelled sentence")
    if ner and not any(sentence.entities for corpus in ner for sentence in corpus.sentences):
        raise InputError("the NER files hold no entity; check --map and --types")
    if options.architecture == "joint" and not (pos and ner):
        raise UsageError("a joint model needs both --pos and --ner")


def _record(
    pos: Sequence[Corpus], ner: Sequence[Corpus], options: TrainingOptions, base: Model | None
) -> dict[str, Any]:
    """Names every corpus that a stage has learned from, through the base too."""
    record: dict[str, Any] = {"options": asdict(options)}
    for layer, corpora in (("pos", pos), ("ner", ner)):
        record[layer] = [_describe(corpus) for corpus in corpora]
        is_inherited = options.adapts if corpora else layer == "pos"
        if base and is_inherited:
            record[layer] += base.training.get(layer, [])
    return record


def _describe(corpus: Corpus) -> dict[str, Any]:
    tokens = sum(len(sentence.tokens) for sentence in corpus.sentences)
    return {
        "name": corpus.name,
        "sha256": corpus.sha256,
        "sentences": len(corpus.sentences),
        "tokens": tokens,
    }


class StageBuilder:
    def __init__(
        self, resources: Resources, options: TrainingOptions, progress: Progress, base: Model | None = None
    ) -> None:
        self._resources, self._options, self._progress, self._base = resources, options, progress, base

    def trainer(self, name: str) -> StageTrainer:
        return StageTrainer(name, self._resources, self._options, self._progress, self._base)

    def ner_stage(self, ner_data: Sequence[Sentences], pos_stage: Stage | None, pos_data: Sequence[Sentences]) -> Stage:
        if pos_stage:
            return self.trainer("ner").train([self.with_predicted_pos(each, pos_stage, pos_data) for each in ner_data])
        return self.trainer("ner").train([[replace(sentence, pos=None) for sentence in each] for each in ner_data])

    def pos_tagged(self, sentences: Sentences, stage: Stage) -> list[LabelledSentence]:
        found = predictions(Model(self._options.language, self._resources, {"pos": stage}), sentences)
        return [replace(sentence, pos=each.pos) for sentence, each in zip(sentences, found, strict=True)]

    def with_predicted_pos(
        self, sentences: Sentences, stage: Stage, pos_data: Sequence[Sentences]
    ) -> list[LabelledSentence]:
        """Tags as good as those at tagging time: from a tagger that has not seen the sentence."""
        tagged = self.pos_tagged(sentences, stage)
        seen = {tuple(sentence.tokens) for corpus in pos_data for sentence in corpus}
        shared = list(dict.fromkeys(tuple(each.tokens) for each in sentences if tuple(each.tokens) in seen))
        # A few stock phrases in common are not worth five more trainings.
        if len(shared) < max(_JACKKNIFE_FOLDS, len(sentences) // 100):
            return tagged
        for fold in range(_JACKKNIFE_FOLDS):
            held = set(shared[fold * len(shared) // _JACKKNIFE_FOLDS : (fold + 1) * len(shared) // _JACKKNIFE_FOLDS])
            rest = [[each for each in corpus if tuple(each.tokens) not in held] for corpus in pos_data]
            retagged = self.pos_tagged(sentences, self.trainer("pos").train([corpus for corpus in rest if corpus]))
            tagged = [new if tuple(old.tokens) in held else old for old, new in zip(tagged, retagged, strict=True)]
        return tagged

    def joint_stage(self, helper: Model, pos_data: Sequence[Sentences], ner_data: Sequence[Sentences]) -> Stage:
        """A sentence's missing layer is model-labelled by `helper`. Every word of an entity is a proper noun."""
        proper = self._proper_noun_tag(helper.pos_tags)
        given_tags = {tuple(each.tokens): each.pos for sentences in pos_data[:1] for each in sentences}
        with_entities = {tuple(each.tokens) for sentences in ner_data for each in sentences}
        pos_only = [[each for each in sentences if tuple(each.tokens) not in with_entities] for sentences in pos_data]
        corpora = []
        for sentences in filter(None, (*ner_data, *pos_only)):
            filled = []
            for sentence, found in zip(sentences, predictions(helper, sentences), strict=True):
                tags = list(sentence.pos or given_tags.get(tuple(sentence.tokens)) or found.pos)
                entities = sentence.entities
                if entities is None:  # Given POS tags outrank predicted entities.
                    entities = [span for span in found.entities if set(tags[span.start : span.end]) == {proper}]
                for start, end, _ in entities:
                    tags[start:end] = [proper] * (end - start)
                filled.append(replace(sentence, pos=tags, entities=entities))
            corpora.append(filled)
        return self.trainer("joint").train(corpora)

    def _proper_noun_tag(self, tags: Sequence[str]) -> str:
        given = self._options.proper_noun_tag
        candidates = [tag for tag in tags if (tag == given if given else universal_tag(tag) == "PROPN")]
        if not candidates:
            raise UsageError(f"name the POS tag for proper nouns with --proper-noun-tag, from {', '.join(tags)}")
        return candidates[0]
