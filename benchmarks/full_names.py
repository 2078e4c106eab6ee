"""How many short names of the development articles get their full name, from the labelled mentions and from ours."""

import csv
from collections.abc import Iterator

from common import DATA, NER_DEVELOPMENT, corpus

import bnner
from bnner.evaluation.markdown import table
from bnner.linking.full_names import FullNames, named_in
from bnner.model.bundle import open_bundle
from bnner.tagging.names import Namer
from bnner.text.normaliser import normaliser

Links = dict[tuple[int, str], tuple[str, str]]
"""From an article's number and a mention to its name and full name."""


def plain(text: str) -> str:
    return "".join(normaliser("bn").normalise(text).split())


def articles() -> Iterator[list]:
    sentences = iter(corpus(NER_DEVELOPMENT).sentences)
    for article in (DATA / NER_DEVELOPMENT).read_text().split("-DOCSTART-\tO")[1:]:
        yield [next(sentences) for block in article.split("\n\n") if block.strip()]


def expected() -> Links:
    with (DATA / "model-labelled/names-dev.tsv").open() as lines:
        rows = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    return {(int(row["document"]), plain(row["mention"])): (row["name"], row["full_name"]) for row in rows}


def of_our_mentions() -> Links:
    tagger = bnner.load(full_names=True)
    return {
        (number, plain(entity.text)): (entity.name, entity.full_name)
        for number, article in enumerate(articles(), 1)
        for entity in tagger.tag_tokens([each.tokens for each in article]).entities
    }


def of_labelled_mentions() -> Links:
    name_of, linker, links = Namer(open_bundle("default").model()).name, FullNames("bn"), {}
    for number, article in enumerate(articles(), 1):
        texts, named = [], []
        for sentence in article:
            starts = [len(" ".join([*sentence.tokens[:at], ""])) for at in range(len(sentence.tokens) + 1)]
            own = [(" ".join(sentence.tokens[start:end]), start, end, kind) for start, end, kind in sentence.entities]
            entities = [
                {"name": name_of(text, kind), "type": kind, "start": starts[start], "end": starts[end] - 1}
                for text, start, end, kind in own
            ]
            texts += [text for text, *_ in own]
            named += named_in(" ".join(sentence.tokens), entities)
        for text, (name, _, _), full_name in zip(texts, named, linker.of(named), strict=True):
            links[number, plain(text)] = name, full_name
    return links


def row(title: str, ours: Links, gold: Links) -> tuple[object, ...]:
    """A link from a mention that the labels lack cannot be judged, so it is counted apart."""
    wanted, made = (
        {key: plain(full) for key, (name, full) in links.items() if plain(name) != plain(full)}
        for links in (gold, ours)
    )
    right = sum(wanted.get(key) == full for key, full in made.items())
    judged = len(made.keys() & gold.keys())
    return title, len(wanted), judged, len(made) - judged, 100 * right / len(wanted), 100 * right / judged


if __name__ == "__main__":
    rows = [row("labelled", of_labelled_mentions(), expected()), row("tagged", of_our_mentions(), expected())]
    print(table(("Mentions", "With a fuller name", "Links judged", "Other links", "Get it, %", "Links right, %"), rows))
