"""Makes the blocks that stages label, and that they are trained on."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from bnner.arrays import bounds_of
from bnner.model.analyser import Analyser, Word
from bnner.model.block import Block
from bnner.resources.titles import Names
from bnner.tagging.plain.title_matcher import TitleMatcher
from bnner.tagging.results import DOCUMENT_WINDOW, TokenDocuments
from bnner.text.segmenter import cut_to_length

# NumPy's engines step through all of a block's sentences at once, so short documents share one.
_BLOCK_TOKENS = 16_000

Window = list[list[Word]]
"""Some of one document's sentences, within which evidence is carried."""


class BlockMaker:
    def __init__(self, analyser: Analyser, titles: Names | None) -> None:
        """Without `titles`, blocks have no WIKI tags."""
        self._analyser, self._matcher = analyser, None if titles is None else TitleMatcher(titles, analyser)

    def blocks(self, documents: TokenDocuments) -> Iterator[tuple[Block, list[Window]]]:
        """An empty sentence is left out, and a long one is cut."""
        windows: list[Window] = []
        tokens = 0
        for document in documents:
            for window in self._windows(document):
                windows.append(window)
                tokens += sum(map(len, window))
                if tokens >= _BLOCK_TOKENS:
                    yield self._block(windows), windows
                    windows, tokens = [], 0
        if windows:
            yield self._block(windows), windows

    def _windows(self, document: Iterable[Sequence[str]]) -> Iterator[Window]:
        sentences = [part for sentence in document for part in cut_to_length(sentence)]
        starts = bounds_of([len(sentence) for sentence in sentences]).tolist()
        for _, numbers in groupby(range(len(sentences)), lambda number: starts[number] // DOCUMENT_WINDOW):
            yield [self._analyser.words(sentences[number]) for number in numbers]

    def _block(self, windows: list[Window]) -> Block:
        sentences = [sentence for window in windows for sentence in window]
        words = [word for sentence in sentences for word in sentence]
        block = Block(self._analyser, words, bounds_of([len(sentence) for sentence in sentences]))
        if self._matcher:
            block.tags["wiki"] = [tag for window in windows for tag in self._matcher.tags(window)]
        return block
