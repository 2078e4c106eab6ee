"""The corpus branch of the induction job: word counts, affixes, the lexicon, and what neighbours tell."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import apache_beam as beam
import orjson
from apache_beam.pvalue import AsSingleton, TaggedOutput
from apache_beam.transforms.combiners import ToList

from bnner.errors import InputError
from bnner.induction.affixes import Affix, count_prefixes, count_suffixes, is_word, select_affixes
from bnner.induction.lexicon import Entry, common_words, induce_lexicon
from bnner.reading.options import ReadOptions
from bnner.reading.records import Rejection
from bnner.resources.folder import NamedFile, table_file
from bnner.text.segmenter import segmenter

from ..storage.inputs import Stripe, open_corpus
from ..transforms import Spread, Transform
from .notes import NOTES, Notes

# A worker hands on its word counts when it holds this many.
_MAX_HELD_WORDS = 1_000_000


@dataclass(frozen=True, slots=True)
class CorpusSettings:
    language: str
    reading: ReadOptions
    affix_threshold: int
    min_count: int
    max_words: int
    clusters: bool


class InduceFromCorpus(Transform):
    """Gives the files to write, and the notes on what was read."""

    def __init__(self, shares: Sequence[list[Stripe]], settings: CorpusSettings) -> None:
        super().__init__()
        self._shares, self._settings = shares, settings

    def expand(self, pipeline: Any) -> tuple[Any, Any]:
        settings = self._settings
        whole_shares = [[share] for share in self._shares]
        counted = (
            pipeline
            | "Spread" >> Spread(whole_shares)
            | "Count" >> beam.FlatMap(_count_words, settings).with_outputs(NOTES, main="counts")
        )
        groups = counted.counts | "Sum" >> beam.CombinePerKey(_add) | beam.Values()
        lexicon = (
            groups
            | beam.Map(_frequent, settings)
            | "Frequent" >> beam.CombineGlobally(_most_frequent, settings.max_words)
            | "Lexicon" >> beam.Map(_lexicon, settings.language)
        )
        outputs = [
            groups | InduceAffixes(settings.affix_threshold) | ToList() | beam.Map(_affix_file),
            lexicon | beam.FlatMap(_lexicon_files, settings.language),
        ]
        if settings.clusters:
            outputs.append(
                pipeline
                | "SpreadAgain" >> Spread(whole_shares)
                | "Neighbours" >> beam.Map(_count_neighbours, settings, AsSingleton(lexicon))
                | "SumNeighbours" >> beam.CombineGlobally(_add_neighbours)
                | "Clusters" >> beam.FlatMap(_neighbour_files, settings.language, AsSingleton(lexicon))
            )
        return outputs | beam.Flatten(), counted[NOTES]


class InduceAffixes(Transform):
    """From groups of words, each holding all those with one first letter, to affixes."""

    def __init__(self, threshold: int) -> None:
        super().__init__()
        self._threshold = threshold

    def expand(self, groups: Any) -> Any:
        suffixes = groups | beam.FlatMap(_suffix_counts)
        prefixes = groups | beam.FlatMap(_by_last_letter) | beam.GroupByKey() | beam.FlatMapTuple(_prefix_counts)
        return (suffixes, prefixes) | beam.Flatten() | beam.CombinePerKey(_add) | beam.FlatMap(_select, self._threshold)


def _sentences(share: Iterable[Stripe], settings: CorpusSettings, notes: Notes) -> Iterator[list[list[str]]]:
    """A chunk's worth at a time."""
    for stripe in share:
        try:
            with open_corpus(stripe.file, settings.reading, settings.language) as corpus:
                for chunk in corpus.chunks():
                    texts = []
                    for item in chunk.documents() if stripe.holds(chunk.index) else ():
                        notes.counts["documents"] += 1
                        if isinstance(item, Rejection):
                            notes.reject(item, stripe.file.path)
                        else:
                            texts.append(item.text)
                    yield segmenter(settings.language).sentence_keys("\n".join(texts))
        except InputError as error:
            notes.problems.append(f"{stripe.file.path}: {error}")


def _count_words(share: list[Stripe], settings: CorpusSettings) -> Iterator[Any]:
    notes, counts = Notes(), Counter[str]()
    for sentences in _sentences(share, settings, notes):
        counts.update(chain.from_iterable(sentences))
        notes.counts["tokens"] += sum(map(len, sentences))
        if len(counts) > _MAX_HELD_WORDS:
            yield from _by_first_letter(counts)
            counts = Counter()
    yield from _by_first_letter(counts)
    yield TaggedOutput(NOTES, notes)


def _by_first_letter(counts: dict[str, int]) -> Iterable[tuple[str, dict[str, int]]]:
    """Beam shuffles a few dicts far faster than millions of pairs."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for word, count in counts.items():
        groups[word[:1]][word] = count
    return groups.items()


def _add(parts: Iterable[dict[str, int]]) -> dict[str, int]:
    total = Counter[str]()
    for part in parts:
        total.update(part)
    return dict(total)


def _suffix_counts(words: dict[str, int]) -> Iterator[tuple[str, dict[str, int]]]:
    return ((f"suffix {letter}", part) for letter, part in _by_first_letter(count_suffixes(filter(is_word, words))))


def _by_last_letter(words: dict[str, int]) -> Iterable[tuple[str, list[str]]]:
    groups = defaultdict(list)
    for word in filter(is_word, words):
        groups[word[-1]].append(word)
    return groups.items()


def _prefix_counts(last: str, parts: Iterable[list[str]]) -> Iterator[tuple[str, dict[str, int]]]:
    counts = count_prefixes(chain.from_iterable(parts))
    return ((f"prefix {letter}", part) for letter, part in _by_first_letter(counts))


def _select(group: tuple[str, dict[str, int]], threshold: int) -> list[Affix]:
    return select_affixes(group[0].partition(" ")[0], group[1], threshold)


def _affix_file(affixes: list[Affix]) -> NamedFile:
    return table_file("affixes.tsv", sorted(affixes, key=lambda affix: (affix.kind, -affix.score, affix.affix)))


def _frequent(counts: dict[str, int], settings: CorpusSettings) -> dict[str, int]:
    return {word: count for word, count in counts.items() if count >= settings.min_count}


def _most_frequent(parts: Iterable[dict[str, int]], limit: int) -> dict[str, int]:
    return dict(heapq.nsmallest(limit, _add(parts).items(), key=lambda item: (-item[1], item[0])))


def _lexicon(counts: dict[str, int], language: str) -> bytes:
    """As JSON, which Beam passes between stages many times faster than a list of tuples."""
    return orjson.dumps([tuple(entry) for entry in induce_lexicon(counts, language)])


def _entries(lexicon: bytes) -> list[Entry]:
    return [Entry(*row) for row in orjson.loads(lexicon)]


def _lexicon_files(lexicon: bytes, language: str) -> Iterator[NamedFile]:
    entries = _entries(lexicon)
    yield table_file("lexicon.tsv", entries)
    yield table_file("dictionary.tsv", ([word] for word in common_words(entries, language)))


def _count_neighbours(share: list[Stripe], settings: CorpusSettings, lexicon: bytes) -> list[Any]:
    from bnner.induction.contexts import NeighbourCounter, add_counts

    counter = NeighbourCounter([entry.word for entry in _entries(lexicon)])
    return add_counts(map(counter.count, _sentences(share, settings, Notes())))


def _add_neighbours(parts: Iterable[list[Any]]) -> list[Any]:
    from bnner.induction.contexts import add_counts

    return add_counts(parts)


def _neighbour_files(counts: list[Any], language: str, lexicon: bytes) -> Iterable[NamedFile]:
    from bnner.induction.tables import neighbour_files

    entries = _entries(lexicon)
    return neighbour_files(entries, counts, language) if len(entries) > 1 else ()
