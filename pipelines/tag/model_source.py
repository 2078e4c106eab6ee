"""Gets a model to the workers, and loads it once in each of their processes."""

import hashlib
import os
import threading
from dataclasses import dataclass, replace
from functools import lru_cache

from bnner.errors import InputError, ModelError
from bnner.model.bundle import Bundle
from bnner.model.shipped import is_shipped, locate_model
from bnner.resources.titles import parse_titles
from bnner.tag_options import TagOptions
from bnner.tagging.record_maker import RecordMaker

from ..storage import files
from .folder import HeldFolder

_LOADING = threading.Lock()


@dataclass(frozen=True, slots=True)
class StoredFile:
    """A path, or a shipped model's name, and the content that it must have."""

    location: str
    sha256: str

    def read(self) -> bytes:
        data = _read(self.location)
        if hashlib.sha256(data).hexdigest() != self.sha256:
            raise ModelError(f"{self.location} differs between this worker and the machine that started the job")
        return data

    def copied_to(self, folder: HeldFolder) -> "StoredFile":
        if is_shipped(self.location):
            return self
        copy = replace(self, location=files.join(folder.models, self.sha256))
        if not files.exists(copy.location):
            folder.write(copy.location, self.read())
        return copy


def _read(location: str) -> bytes:
    try:
        return files.read_bytes(str(locate_model(location)) if is_shipped(location) else location)
    except InputError as error:
        raise ModelError(str(error)) from error


@dataclass(frozen=True, slots=True)
class ModelSource:
    model: StoredFile
    titles: StoredFile | None
    options: TagOptions
    language: str
    name: str

    @classmethod
    def find(
        cls, model: str | os.PathLike[str], titles: str | os.PathLike[str] | None, options: TagOptions
    ) -> "ModelSource":
        """Checks both files here, so that a bad one stops the job before any worker starts."""
        location = os.fspath(model)
        if not is_shipped(location):
            location = files.absolute(locate_model(model) if files.is_local(location) else location)
        bundle = Bundle(_read(location), os.fspath(model))
        bundle.verify()
        stored_titles = names = None
        if titles is not None:
            data = files.read_bytes(files.absolute(titles))
            names = parse_titles(data, os.fspath(titles), bundle.language)
            stored_titles = StoredFile(files.absolute(titles), hashlib.sha256(data).hexdigest())
        bundle.require(options, titles=names)
        return cls(StoredFile(location, bundle.sha256), stored_titles, options, bundle.language, os.fspath(model))

    def staged(self, folder: HeldFolder) -> "ModelSource":
        """With a user's own files copied to `folder`, which workers can reach even if they share no disk with us."""
        titles = self.titles.copied_to(folder) if self.titles else None
        staged = replace(self, model=self.model.copied_to(folder), titles=titles)
        in_use = {staged.model.location, titles.location if titles else None}
        folder.delete(file.path for file in files.children(folder.models) if file.path not in in_use)
        return staged

    def record_maker(self) -> RecordMaker:
        with _LOADING:  # Beam runs several bundles in threads of one process.
            return _load(self)


@lru_cache(maxsize=2)
def _load(source: ModelSource) -> RecordMaker:
    titles = parse_titles(source.titles.read(), source.titles.location, source.language) if source.titles else None
    return RecordMaker(Bundle(source.model.read(), source.name).model(), titles=titles, options=source.options)
