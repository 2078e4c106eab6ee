"""Applies a model, by the compiled pass where it can and by the plain path where it cannot."""

import threading
from collections.abc import Sequence

from bnner import native
from bnner.document import Document
from bnner.model.model import Model
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.results import Batch, Labels, Pass, TokenDocuments


class Annotator:
    """Threads may share one."""

    def __init__(
        self, model: Model, *, titles: Names | None = None, options: TagOptions | None = None, plain: bool = False
    ) -> None:
        self.model, self.entity_types = model, model.entity_types
        self._pass = _pass_for(model, titles or {}, options or TagOptions(), plain)
        self._lock = threading.Lock()

    def tag(self, documents: Sequence[Document]) -> Batch:
        with self._lock:
            return self._pass.tag(documents)

    def label(self, documents: TokenDocuments, *, confidence: bool = False) -> list[Labels]:
        with self._lock:
            return self._pass.label(documents, confidence=confidence)


def _pass_for(model: Model, titles: Names, options: TagOptions, plain: bool) -> Pass:
    if native.AVAILABLE and not plain:
        from bnner.tagging.compiled.stages import can_compile
        from bnner.tagging.compiled.steps import CompiledPass

        if can_compile(model):
            return CompiledPass(model, titles, options)
    from bnner.tagging.plain.steps import PlainPass

    return PlainPass(model, titles, options)
