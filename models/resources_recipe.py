"""Adds to the induced resources what a first model finds in the news. All of that is model-labelled."""

import argparse
import shutil
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from bnner.labelled.reader import read_sentences
from bnner.labelled.sentence import Sentences
from bnner.model.bundle import open_bundle
from bnner.model.model import Model
from bnner.output.schema import SentenceRecord
from bnner.reading.tables import read_table
from bnner.resources.folder import COLUMNS, VECTORS_NAME, table_file, vectors_bytes
from bnner.resources.titles import Title
from bnner.tag_options import TagOptions
from bnner.tagging.tagger import Tagger
from bnner.training.self_training import raw_documents

from .findings import Findings

# A shorter sentence may stand in unrelated articles.
_TELLING_TOKENS = 8


def findings_in(news: Sequence[Path], model: Model, training: Sentences, development: Sentences) -> Findings:
    findings = Findings(model.entity_types)
    records = Tagger(model, options=TagOptions(confidence=True)).records(raw_documents(news, model.language))
    for record in _fresh(records, training, development):
        findings.add(record)
    return findings


def _fresh(records: Iterable[SentenceRecord], training: Sentences, development: Sentences) -> Iterator[SentenceRecord]:
    """Each sentence once, and none whose labels the model has seen or whose article is used to judge it."""
    seen = {" ".join(each.tokens) for each in training}
    telling = {" ".join(each.tokens) for each in development if len(each.tokens) >= _TELLING_TOKENS}
    for _, group in groupby(records, lambda record: record["doc_id"]):
        article = {" ".join(record["tokens"]): record for record in group}
        if telling.isdisjoint(article):
            yield from (record for text, record in article.items() if text not in seen)
            seen.update(article)


def _wikipedia_titles(folder: Path) -> list[Title]:
    """Too many of the `token` rule's rows are not names for them to be shipped."""
    with (folder / "titles.tsv").open("rb") as stream:
        titles = [Title(*cells) for _, cells in read_table(stream, COLUMNS["titles.tsv"])]
    return [title for title in titles if title.rule != "token"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("induced", "model", "training", "development", "output"):
        parser.add_argument(f"--{name}", type=Path, required=True)
    parser.add_argument("--news", type=Path, nargs="+", required=True)
    given = parser.parse_args()

    model = open_bundle(given.model).model()
    findings = findings_in(
        given.news, model, list(read_sentences(given.training)), list(read_sentences(given.development))
    )
    vocabulary = model.resources.vocabulary
    shutil.copytree(given.induced, given.output, dirs_exist_ok=True)
    (given.output / VECTORS_NAME).write_bytes(vectors_bytes(vocabulary.words, findings.vectors(vocabulary)))
    name, data = table_file("titles.tsv", [*_wikipedia_titles(given.induced), *findings.long_names()])
    (given.output / name).write_bytes(data)


if __name__ == "__main__":
    main()
