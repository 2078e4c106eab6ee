"""The induced lexicon's roots, against the lemmas of the ISI Kolkata corpus."""

from common import DATA, INDUCED

from bnner.model.analyser import Analyser
from bnner.resources.folder import read_resources


def main() -> None:
    rows = [line.split("\t") for line in (DATA / "pos/isi-lemmas/lemmas.txt").read_text().splitlines()]
    analyser = Analyser("bn", read_resources(INDUCED, "bn"))
    words, lemmas = (analyser.words([row[column].strip() for row in rows if len(row) == 3]) for column in (0, 2))
    tokens = [(word.key, word.stem, lemma.key) for word, lemma in zip(words, lemmas, strict=True)]
    for name, items in (("tokens", tokens), ("distinct pairs of word and lemma", set(tokens))):
        right, uncut = (100 * sum(item[column] == item[2] for item in items) / len(items) for column in (1, 0))
        print(f"{len(items):,} {name}: {right:.1f}% right; {uncut:.1f}% with no cutting at all")


if __name__ == "__main__":
    main()
