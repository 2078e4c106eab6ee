"""From documents to tagged sentences, in the steps that native/tagging/pass.h takes too."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from bnner.document import Document
from bnner.labelled.schemes import spans_of
from bnner.model.analyser import Analyser
from bnner.model.block import Block
from bnner.model.engines.crf import CrfsuiteLabeller
from bnner.model.labels import entity_tag, pos_tag
from bnner.model.model import Model
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.evidence import CALIBRATION
from bnner.tagging.names import Namer
from bnner.tagging.plain.batch import PlainBatch, TaggedSentence
from bnner.tagging.plain.blocks import BlockMaker
from bnner.tagging.plain.carry import carry_entities, person_type
from bnner.tagging.plain.chances import Chances
from bnner.tagging.plain.clean_up import clean_up_names, keep_names_only, one_word_names
from bnner.tagging.plain.draft import Draft
from bnner.tagging.plain.listed import ListedNames
from bnner.tagging.results import NO_POS, Found, Labels, TokenDocuments
from bnner.text.segmenter import segmenter


class PlainPass:
    def __init__(self, model: Model, titles: Names, options: TagOptions) -> None:
        self._model, self._options, self._namer = model, options, Namer(model)
        all_titles = model.resources.titles | titles
        self._blocks = BlockMaker(Analyser(model.language, model.resources), all_titles if model.uses("wiki") else None)
        self._labellers = {name: stage.labeller() for name, stage in model.stages.items()}
        self._person = person_type(model.entity_types)
        self._never_names, self._one_word_names = set(model.rules.never_names), set(one_word_names(all_titles))
        users_names = model.with_known_types(titles)
        self._users_names = ListedNames(users_names, model.language) if users_names else None

    def tag(self, documents: Sequence[Document]) -> PlainBatch:
        segmented = [list(segmenter(self._model.language).sentences(document.text)) for document in documents]
        texts = [[[token.text for token in sentence] for sentence in sentences] for sentences in segmented]
        labels = iter(self.label(texts, confidence=self._options.wants_confidence))
        tagged = [
            TaggedSentence(number, index, tokens, next(labels))
            for number, sentences in enumerate(segmented)
            for index, tokens in enumerate(sentences)
        ]
        return PlainBatch(documents, tagged, self._namer, self._options)

    def label(self, documents: TokenDocuments, *, confidence: bool) -> list[Labels]:
        weighs = bool(confidence or self._model.rules.carry or self._users_names)
        results = []
        for block, windows in self._blocks.blocks(documents):
            drafts = self._decode(block, weighs)
            for window in windows:
                own = list(islice(drafts, len(window)))
                self._mend_entities(own, confidence)
                results += [Labels(draft.pos, draft.entities) for draft in own]
        return results

    def _decode(self, block: Block, weighs: bool) -> Iterator[Draft]:
        block.tags["pos"], marginals = [NO_POS] * len(block.words), None
        for name, labeller in self._labellers.items():
            if weighs and name != "pos" and isinstance(labeller, CrfsuiteLabeller):
                numbers, marginals = labeller.label_with_marginals(block)
            else:
                numbers = labeller.label(block)
            labels = self._model.stages[name].labels
            if name != "ner":
                block.tags["pos"] = [pos_tag(labels[number]) for number in numbers.tolist()]
        tag_of_label = list(map(entity_tag, labels))
        tags = [tag_of_label[number] for number in numbers.tolist()]
        for start, end in pairwise(block.sentences.tolist()):
            chances = None if marginals is None else Chances(marginals[start:end], tag_of_label)
            entities = [Found(*span, chances.of_span(*span) if chances else 1) for span in spans_of(tags[start:end])]
            yield Draft(block.words[start:end], block.tags["pos"][start:end], entities, chances)

    def _mend_entities(self, window: list[Draft], confidence: bool) -> None:
        has_chances = window[0].chances is not None
        if has_chances and self._model.rules.carry:
            carry_entities(window, self._person)
        for sentence in window:
            clean_up_names(sentence, self._model.language)
            if self._never_names:
                keep_names_only(sentence, self._never_names, self._one_word_names)
            if has_chances and self._users_names:
                self._users_names.add_to(sentence)
            if has_chances and confidence:
                sentence.entities = [
                    each._replace(confidence=CALIBRATION.update(each.confidence)) for each in sentence.entities
                ]
