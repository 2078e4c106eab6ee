"""From a corpus's neighbour counts to the files of a resources folder."""

from collections.abc import Iterable, Iterator, Sequence

from bnner.induction.contexts import NeighbourCounter, Tally
from bnner.induction.lexicon import Entry, common_words
from bnner.induction.patterns import bootstrap
from bnner.induction.vectors import compress, word_clusters, word_vectors
from bnner.languages import rules
from bnner.progress import Progress
from bnner.resources.folder import VECTORS_NAME, NamedFile, table_file, vectors_bytes
from bnner.text.normaliser import normaliser


def neighbour_files(
    lexicon: Sequence[Entry], tallies: Iterable[Tally], language: str, progress: Progress
) -> Iterator[NamedFile]:
    """The patterns, names, vectors and clusters. The tallies are summed twice, which spares holding the sums."""
    counter = NeighbourCounter(lexicon)

    progress("Finding patterns and names", 0, 4)
    clues, keys = rules(language, "clues"), normaliser(language).keys
    seeds = {key: kind for kind, names in clues["seeds"].items() for key in keys(names)}
    not_names = {*common_words(lexicon, language), *keys(clues["common_nouns"])}
    patterns, names = bootstrap(lexicon, counter.totals(tallies), seeds, not_names)
    yield table_file("patterns.tsv", patterns)
    yield table_file("names.tsv", names)

    progress("Making vectors", 1, 4)
    words = [entry.word for entry in lexicon]
    vectors = word_vectors(lexicon, counter.totals(tallies))
    progress("Compressing vectors", 2, 4)
    yield VECTORS_NAME, vectors_bytes(words, compress(vectors))
    progress("Clustering words", 3, 4)
    yield table_file("clusters.tsv", ([word, *row] for word, row in zip(words, word_clusters(vectors), strict=True)))
