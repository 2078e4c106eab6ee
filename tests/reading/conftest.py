import io

import pytest

from bnner import Document
from bnner.reading.chunks import CHUNK_BYTES, CorpusFile
from bnner.reading.options import ReadOptions


class Reading(list):
    """A file's documents and rejections, with what its chunks said of it."""

    def __init__(self, data, name="a.jsonl", chunk_bytes=CHUNK_BYTES, **options):
        data = data.encode() if isinstance(data, str) else data
        self.fields, self.warnings, self.changes = {}, "", {}
        for chunk in CorpusFile(io.BytesIO(data), name, len(data), ReadOptions(**options), "bn").chunks(chunk_bytes):
            self.extend(chunk.documents())
            self.fields |= dict.fromkeys(chunk.text_fields)
            self.warnings += "\n".join(chunk.warnings)
            self.changes |= chunk.changes
        self.fields = list(self.fields)
        self.texts = [item.text if isinstance(item, Document) else item.reason for item in self]
        self.ids = [item.id for item in self if isinstance(item, Document)]


@pytest.fixture(scope="session")
def read():
    return Reading
