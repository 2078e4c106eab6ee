"""Trains one stage on sentences whose labels are ready."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from bnner.errors import InputError, UsageError
from bnner.labelled.schemes import bioes
from bnner.labelled.sentence import LabelledSentence, Sentences, token_documents
from bnner.model.analyser import Analyser
from bnner.model.engines.base import Example, Stage
from bnner.model.engines.crf import CrfStage
from bnner.model.labels import make_label
from bnner.model.model import Model
from bnner.model.templates import Template
from bnner.progress import Progress
from bnner.resources.resources import Resources
from bnner.tagging.plain.blocks import BlockMaker
from bnner.training.adaptation import starting_weights, stiffness
from bnner.training.crf.descent import Settings
from bnner.training.crf.trainer import train_crf
from bnner.training.feature_sets import stage_templates
from bnner.training.options import DEFAULT_FEATURES, TrainingOptions
from bnner.training.voting import Outcomes, weighted

_HELD_OUT_SHARE = 0.2


@dataclass(frozen=True)
class StageTrainer:
    """`name` is `pos`, `ner` or `joint`. The first corpus is the one whose conventions tagging follows."""

    name: str
    resources: Resources
    options: TrainingOptions
    progress: Progress
    base: Model | None = None
    """A CRF starts from this model's stage of the same name, if that is a CRF too."""

    def train(self, corpora: Sequence[Sentences]) -> Stage:
        if len(self.options.engines) == 1:
            return self._train(self.options.engines[0], corpora)
        singles, vote = [self.with_engine(engine) for engine in self.options.engines], self.options.vote
        outcomes = [Outcomes() if vote == "majority" else single.held_out_outcomes(corpora) for single in singles]
        return weighted([single.train(corpora) for single in singles], outcomes, vote)

    def held_out_outcomes(self, corpora: Sequence[Sentences]) -> Outcomes:
        """How the engine does on a part of the first corpus that it has not seen."""
        cut = round(len(corpora[0]) * (1 - _HELD_OUT_SHARE))
        if not 0 < cut < len(corpora[0]):
            raise InputError("there are too few sentences to weigh the engines; use --vote majority")
        stage = self.train([corpora[0][:cut], *corpora[1:]])
        outcomes, labels, labeller = Outcomes(), stage.labels, stage.labeller()
        for example in self.examples([corpora[0][cut:]]):
            found = labeller.label(example.block).tolist()
            outcomes.update(zip(example.labels, map(labels.__getitem__, found), strict=True))
        return outcomes

    def with_engine(self, engine: str) -> "StageTrainer":
        return replace(self, options=replace(self.options, engines=(engine,)))

    def _train(self, engine: str, corpora: Sequence[Sentences]) -> Stage:
        def on_step(share: float) -> None:
            self.progress(f"Training the {self.name} {engine}", share, 1)

        on_step(0)
        templates, examples = self._templates(corpora), self.examples(corpora)
        if engine == "crf":
            return self._train_crf(corpora, templates, on_step)
        if engine == "hmm":
            from bnner.model.engines import hmm

            return hmm.train(examples)
        from bnner.training.classifiers import train_classifier

        return train_classifier(engine, examples, templates)

    def _train_crf(
        self, corpora: Sequence[Sentences], templates: list[Template], on_step: Callable[[float], None]
    ) -> Stage:
        options, start = self.options, None
        settings = Settings(options.c1, options.c2, options.iterations)
        if self.base and isinstance(inherited := self.base.stages.get(self.name), CrfStage):
            if options.features == DEFAULT_FEATURES:
                templates = list(dict.fromkeys([*inherited.templates, *templates]))
            start = starting_weights(self.base, self.name, [each for corpus in corpora for each in corpus], templates)
            settings = replace(settings, stiffness=stiffness(start, inherited.labels))
        return train_crf(self.examples(corpora), templates, settings, on_step, start)

    def _templates(self, corpora: Sequence[Sentences]) -> list[Template]:
        """Without those that have nothing to go on."""
        missing = {"pos": self.name != "ner" or corpora[0][0].pos is None, "wiki": not self.resources.titles}
        templates = [
            template
            for template in stage_templates(self.options.features, self.name)
            if not any(missing.get(name) for name, _ in template.parts)
            and (len(corpora) > 1 or not template.per_corpus)
            and (self.resources.vocabulary.vectors or not template.dimensions)
        ]
        if not templates:
            raise UsageError(f"--features {self.options.features} leaves the {self.name} model with no feature")
        return templates

    def examples(self, corpora: Sequence[Sentences]) -> Iterator[Example]:
        maker = BlockMaker(Analyser(self.options.language, self.resources), self.resources.titles)
        for number, sentences in enumerate(corpora):
            labels = [label for sentence in sentences for label in self._labels(sentence)]
            pos = [tag for sentence in sentences for tag in sentence.pos or ()]
            start = 0
            for block, _ in maker.blocks(token_documents(sentences)):
                end = start + len(block.words)
                if pos:
                    block.tags["pos"] = pos[start:end]
                yield Example(block, labels[start:end], str(number))
                start = end

    def _labels(self, sentence: LabelledSentence) -> list[str]:
        entity_tags = bioes(sentence.entities or [], len(sentence.tokens))
        if self.name == "ner":
            return [make_label(entity=tag) for tag in entity_tags]
        assert sentence.pos is not None
        if self.name == "pos":
            return [make_label(tag) for tag in sentence.pos]
        return list(map(make_label, sentence.pos, entity_tags))
