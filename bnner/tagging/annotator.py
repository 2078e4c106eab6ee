"""Runs a model's stages over segmented text, a block at a time."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bnner import native
from bnner.arrays import Floats, Ints, run_index
from bnner.languages.tagsets import PERSON_TYPES
from bnner.model.attributes import Coded
from bnner.model.engines.base import ProbabilisticLabeller
from bnner.model.knowledge import Knowledge
from bnner.model.labels import pos_tag
from bnner.model.model import Model
from bnner.model.word_cache import CAPACITY, Block, WordCache
from bnner.resources.titles import Names
from bnner.tagging.carry import carry_entities
from bnner.tagging.clean_up import NameCleanUp, NamesOnly
from bnner.tagging.confidence import Chances, tag_table
from bnner.tagging.listed import NameFinder, add_listed
from bnner.tagging.spans import SpanReader, Spans
from bnner.tagging.title_matcher import TitleMatcher
from bnner.text.segmenter import Segments

# Evidence from elsewhere in a document reaches this far. It also bounds a block, at twice as many tokens.
DOCUMENT_WINDOW = 16_000
NO_POS = "_"


@dataclass(frozen=True, slots=True)
class Annotations:
    """Of some whole sentences. Token numbers count from the first of them."""

    sentences: range
    pos: Ints
    spans: Spans


class Annotator:
    def __init__(
        self,
        model: Model,
        *,
        titles: Names | None = None,
        compiled: bool = native.AVAILABLE,
        capacity: int = CAPACITY,
    ) -> None:
        self.model, self.pos_tags, self.entity_types = model, model.pos_tags or [NO_POS], model.entity_types
        self.knowledge = Knowledge(model.language, model.resources)
        self._cache = WordCache(self.knowledge, capacity)
        self._lock = threading.Lock()  # The cache is shared and changes.
        self.labellers = {name: stage.labeller(self._cache, compiled=compiled) for name, stage in model.stages.items()}
        self._matcher, listed = None, model.resources.titles | (titles or {})
        if model.uses("wiki") or not model.stages:
            self._matcher = TitleMatcher(listed, model.resources.dictionary, self._cache)
        self._users_names = NameFinder(titles, self.entity_types, self._cache) if titles else None
        if stage := model.stages.get("joint") or model.stages.get("pos"):
            self._pos_of_label = np.array([self.pos_tags.index(pos_tag(label)) for label in stage.labels], np.int32)
        if stage := model.stages.get("joint") or model.stages.get("ner"):
            self._reader = SpanReader(stage.labels, self.entity_types)
            self._tag_table = tag_table(stage.labels, self.entity_types)
            self._clean_up = NameCleanUp(self.entity_types, self._cache)
        self._names_only = NamesOnly(model.rules.never_names, listed, self._cache) if model.rules.never_names else None
        if model.rules.carry:
            self._stems = np.zeros(capacity, np.int32)
            self._cache.listeners.append(lambda new: self._stems.put(new.numbers, new.words.stem_identities()))

    def blocks(self, segments: Segments) -> Iterator[tuple[range, Block]]:
        """Each block with the numbers of its sentences. It is valid until the next is asked for."""
        bounds = segments.sentences
        document = run_index(segments.documents)
        window = (bounds[:-1] - bounds[segments.documents[document]]) // DOCUMENT_WINDOW
        windows = np.flatnonzero(np.diff(document, prepend=-1) | np.diff(window, prepend=-1))
        windows = np.append(windows, len(document))
        cuts = np.flatnonzero(np.diff(bounds[windows[:-1]] // DOCUMENT_WINDOW, prepend=-1))
        for first, last in pairwise([*cuts.tolist(), len(windows) - 1]):
            sentences = range(windows[first], windows[last])
            start, end = bounds[sentences.start], bounds[sentences.stop]
            types = self._cache.types(segments.text, segments.starts[start:end], segments.ends[start:end])
            own_bounds = bounds[sentences.start : sentences.stop + 1] - start
            block = Block(self._cache, types, own_bounds, bounds[windows[first : last + 1]] - start)
            if self._matcher:
                block.columns["wiki"] = self._matcher.label(block)
            yield sentences, block

    def annotate(self, segments: Segments, *, confidence: bool = False) -> list[Annotations]:
        with self._lock:
            return [self._annotate(sentences, block, confidence) for sentences, block in self.blocks(segments)]

    def _annotate(self, sentences: range, block: Block, confidence: bool) -> Annotations:
        pos: Ints = np.zeros(len(block.types), np.int32)
        spans = Spans.of([])
        for name, labeller in self.labellers.items():
            marginals = None
            if (
                name != "pos"
                and (confidence or self.model.rules.carry or self._users_names)
                and isinstance(labeller, ProbabilisticLabeller)
            ):
                labels, marginals = labeller.label_with_marginals(block)
            else:
                labels = labeller.label(block)
            if name != "ner":
                pos = self._pos_of_label.take(labels)
                block.columns["pos"] = Coded(pos, self.pos_tags)
            if name != "pos":
                spans = self._entities(block, labels, marginals)
        return Annotations(sentences, pos, spans)

    def _entities(self, block: Block, labels: Ints, marginals: Floats | None) -> Spans:
        spans = self._reader.read(labels, block.sentences)
        chances = None if marginals is None else Chances(marginals, self._tag_table)
        if chances:
            spans = replace(spans, confidence=chances.of_spans(spans))
        if chances and self.model.rules.carry:
            person = next((at for at, kind in enumerate(self.entity_types) if kind in PERSON_TYPES), None)
            stems = self._stems.take(block.types)
            spans = carry_entities(spans, stems, block.sentences, block.documents, chances, person)
        spans = self._clean_up.apply(spans, block, chances)
        if self._names_only:
            spans = self._names_only.apply(spans, block, chances)
        if chances and self._users_names:
            spans = add_listed(spans, self._users_names.find(block), chances)
        return spans
