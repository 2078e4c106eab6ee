"""The corpus branch of the induction job: word counts, affixes, the lexicon, and what neighbours tell."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import apache_beam as beam
import orjson
from apache_beam.pvalue import AsIter, AsSingleton, TaggedOutput
from apache_beam.transforms.combiners import ToList
from isal import isal_zlib

from bnner.errors import InputError
from bnner.induction.affixes import Affix, count_prefixes, count_suffixes, is_word, select_affixes
from bnner.induction.lexicon import Entry, common_words, induce_lexicon
from bnner.induction.words import Passage, WordCounter
from bnner.reading.chunks import Chunk
from bnner.reading.options import ReadOptions
from bnner.reading.records import Rejection
from bnner.resources.folder import NamedFile, table_file

from ..storage.inputs import Stripe, open_corpus
from ..transforms import Spread, Transform
from .progress import MERGING, ProgressBoard
from .reading_log import LOG, ReadingLog

# The distinct words that all shares together may count: a local run passes them all through one process.
_MAX_COUNTED_WORDS = 3_000_000
_MIN_COUNTED_WORDS_PER_SHARE = 500_000

FORGOTTEN = "uncounted tokens"


@dataclass(frozen=True, slots=True)
class CorpusSettings:
    language: str
    reading: ReadOptions
    affix_threshold: int
    min_count: int
    max_words: int
    clusters: bool


@dataclass(frozen=True, slots=True)
class _CorpusReader:
    settings: CorpusSettings
    board: ProgressBoard
    total_bytes: int

    def passages(self, share: Iterable[Stripe], step: str, log: ReadingLog) -> Iterator[Passage]:
        """One for each chunk of the share."""
        language, progress, done = self.settings.language, self.board.reporter(), 0
        progress(step, done, self.total_bytes)
        for stripe in share:
            try:
                with open_corpus(stripe.file, self.settings.reading, language) as corpus:
                    for chunk in corpus.chunks():
                        if stripe.holds(chunk.index):
                            yield Passage.of("\n".join(_texts(chunk, stripe.file.path, log)), language)
                            done += chunk.file_bytes
                            progress(step, done, self.total_bytes)
            except InputError as error:
                log.problems.append(f"{stripe.file.path}: {error}")


def _texts(chunk: Chunk, path: str, log: ReadingLog) -> Iterator[str]:
    for item in chunk.documents():
        log.counts["documents"] += 1
        if isinstance(item, Rejection):
            log.reject(item, path)
        else:
            yield item.text
    log.warnings.update(chunk.warnings)


class InduceFromCorpus(Transform):
    """Gives the files to write, and the logs of what was read."""

    def __init__(self, shares: Sequence[list[Stripe]], settings: CorpusSettings, board: ProgressBoard) -> None:
        super().__init__()
        self._shares, self._settings, self._board = shares, settings, board

    def expand(self, pipeline: Any) -> tuple[Any, Any]:
        settings, board = self._settings, self._board
        inputs = {stripe.file for share in self._shares for stripe in share}
        reader = _CorpusReader(settings, board, sum(file.size for file in inputs))
        whole_shares = [[share] for share in self._shares]
        word_limit = max(_MAX_COUNTED_WORDS // len(self._shares), _MIN_COUNTED_WORDS_PER_SHARE, 2 * settings.max_words)
        counted = (
            pipeline
            | "Spread" >> Spread(whole_shares)
            | "Count" >> beam.FlatMap(_count_words, reader, word_limit).with_outputs(LOG, main="counts")
        )
        groups = counted.counts | "Sum" >> beam.GroupByKey() | beam.Values() | beam.Map(_unpacked_sum)
        lexicon = (
            groups
            | beam.Map(_frequent, settings)
            | "Frequent" >> beam.CombineGlobally(_most_frequent, settings.max_words)
            | "Lexicon" >> beam.Map(_lexicon, settings.language, board)
        )
        outputs = [
            groups | InduceAffixes(settings.affix_threshold) | ToList() | beam.Map(_affix_file),
            lexicon | beam.FlatMap(_lexicon_files, settings.language),
        ]
        logs = [counted[LOG]]
        if settings.clusters:
            count = beam.FlatMap(_count_neighbours, reader, AsSingleton(lexicon)).with_outputs(LOG, main="tallies")
            paired = pipeline | "SpreadAgain" >> Spread(whole_shares) | "Neighbours" >> count
            make = beam.FlatMap(_neighbour_files, AsIter(paired.tallies), settings.language, board)
            outputs.append(lexicon | "Clusters" >> make)
            logs.append(paired[LOG])
        return outputs | "Files" >> beam.Flatten(), logs | "Logs" >> beam.Flatten()


class InduceAffixes(Transform):
    """From groups of words, each holding all those with one first letter, to affixes."""

    def __init__(self, threshold: int) -> None:
        super().__init__()
        self._threshold = threshold

    def expand(self, groups: Any) -> Any:
        suffixes = groups | beam.FlatMap(_suffix_counts)
        prefixes = groups | beam.FlatMap(_by_last_letter) | beam.GroupByKey() | beam.FlatMapTuple(_prefix_counts)
        by_letter = (suffixes, prefixes) | beam.Flatten() | "Sum" >> beam.GroupByKey()
        return by_letter | beam.FlatMap(_select, self._threshold)


def _count_words(share: list[Stripe], reader: _CorpusReader, limit: int) -> Iterator[Any]:
    log, counter = ReadingLog(), WordCounter(limit)
    for passage in reader.passages(share, "Counting words", log):
        counter.add(passage)
        log.counts["tokens"] += len(passage.tokens)
    if counter.forgotten_tokens:
        log.counts[FORGOTTEN] = counter.forgotten_tokens
    reader.board.reporter()(MERGING, 0, 0)
    yield from _by_first_letter(counter.counts)
    yield TaggedOutput(LOG, log)


def _by_first_letter(counts: dict[str, int]) -> Iterator[tuple[str, bytes]]:
    """Beam shuffles a few packed groups far faster than millions of pairs, and a local run holds them all."""
    groups: dict[str, list[str]] = defaultdict(list)
    for word in counts:
        groups[word[:1]].append(word)
    for letter, words in groups.items():
        yield letter, _packed({word: counts[word] for word in words})


def _packed(counts: dict[str, int]) -> bytes:
    return isal_zlib.compress(orjson.dumps(counts))


def _unpacked_sum(parts: Iterable[bytes]) -> dict[str, int]:
    return _add(orjson.loads(isal_zlib.decompress(part)) for part in parts)


def _add(parts: Iterable[dict[str, int]]) -> dict[str, int]:
    total = Counter[str]()
    for part in parts:
        total.update(part)
    return dict(total)


def _suffix_counts(words: dict[str, int]) -> Iterator[tuple[str, bytes]]:
    return ((f"suffix {letter}", part) for letter, part in _by_first_letter(count_suffixes(filter(is_word, words))))


def _by_last_letter(words: dict[str, int]) -> Iterator[tuple[str, bytes]]:
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for word in filter(is_word, words):
        groups[word[-1]][word] = words[word]
    return ((letter, _packed(group)) for letter, group in groups.items())


def _prefix_counts(last: str, parts: Iterable[bytes]) -> Iterator[tuple[str, bytes]]:
    counts = count_prefixes(_unpacked_sum(parts))
    return ((f"prefix {letter}", part) for letter, part in _by_first_letter(counts))


def _select(group: tuple[str, Iterable[bytes]], threshold: int) -> list[Affix]:
    kind_and_letter, parts = group
    return select_affixes(kind_and_letter.partition(" ")[0], _unpacked_sum(parts), threshold)


def _affix_file(affixes: list[Affix]) -> NamedFile:
    return table_file("affixes.tsv", sorted(affixes, key=lambda affix: (affix.kind, -affix.score, affix.affix)))


def _frequent(counts: dict[str, int], settings: CorpusSettings) -> dict[str, int]:
    return {word: count for word, count in counts.items() if count >= settings.min_count}


def _most_frequent(parts: Iterable[dict[str, int]], limit: int) -> dict[str, int]:
    return dict(heapq.nsmallest(limit, _add(parts).items(), key=lambda item: (-item[1], item[0])))


def _lexicon(counts: dict[str, int], language: str, board: ProgressBoard) -> bytes:
    """As JSON, which Beam passes between stages many times faster than a list of tuples."""
    board.reporter()("Finding roots and affixes", 0, 0)
    return orjson.dumps([tuple(entry) for entry in induce_lexicon(counts, language)])


def _entries(lexicon: bytes) -> list[Entry]:
    return [Entry(*row) for row in orjson.loads(lexicon)]


def _lexicon_files(lexicon: bytes, language: str) -> Iterator[NamedFile]:
    entries = _entries(lexicon)
    yield table_file("lexicon.tsv", entries)
    yield table_file("dictionary.tsv", ([word] for word in common_words(entries, language)))


def _count_neighbours(share: list[Stripe], reader: _CorpusReader, lexicon: bytes) -> Iterator[Any]:
    from bnner.induction.contexts import NeighbourCounter

    log = ReadingLog()
    yield from NeighbourCounter(_entries(lexicon)).count(reader.passages(share, "Counting neighbours", log))
    # The first pass has counted the rest, but a file may fail in this one alone.
    yield TaggedOutput(LOG, ReadingLog(problems=log.problems))


def _neighbour_files(
    lexicon: bytes, tallies: Iterable[Any], language: str, board: ProgressBoard
) -> Iterable[NamedFile]:
    from bnner.induction.tables import neighbour_files

    entries = _entries(lexicon)
    return neighbour_files(entries, tallies, language, board.reporter()) if len(entries) > 1 else ()
