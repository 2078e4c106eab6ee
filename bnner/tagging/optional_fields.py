"""The fields that an option adds after tagging. Each is a list that the writers place by the schema."""

from bnner.linking.full_names import FullNames
from bnner.model.model import Model
from bnner.resources.titles import Names
from bnner.tag_options import TagOptions
from bnner.tagging.results import Batch, Supplied


class OptionalFields:
    def __init__(self, model: Model, titles: Names, options: TagOptions) -> None:
        self._full_names = FullNames(model.language) if options.full_names else None
        self._nester = self._transliterator = None
        if options.nested:
            from bnner.tagging.nested import Nester

            self._nester = Nester(model, titles)
        if options.transliterate:
            from bnner.transliteration.transliterator import shipped_transliterator

            self._transliterator = shipped_transliterator()

    def of(self, batch: Batch) -> Supplied:
        supplied: Supplied = {}
        mentions = batch.mentions() if self._nester or self._transliterator else []
        if self._nester:
            supplied["nested"] = self._nester.by_sentence(mentions, batch.counts().sentences)
        if self._transliterator:
            supplied["latin"] = [self._transliterator.best(mention.name) for mention in mentions]
        if self._full_names:
            supplied["full_name"] = [name for document in batch.names() for name in self._full_names.of(document)]
        return supplied
