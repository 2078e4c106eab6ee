"""How true `confidence` is on the development file, for the model's own entities and for carried and listed ones.

Each row ends with a regression on the confidence's log odds. A slope of 1 and an intercept of 0 mean that the
constants in bnner/tagging/evidence.py fit; other values say how to change them.
"""

from dataclasses import replace

import numpy as np
from common import DATA, NER_DEVELOPMENT, corpus
from sklearn.linear_model import LogisticRegression

from bnner.evaluation.markdown import table
from bnner.labelled.schemes import Span
from bnner.labelled.sentence import token_documents
from bnner.model.bundle import open_bundle
from bnner.resources.folder import with_lists
from bnner.resources.resources import Resources
from bnner.resources.titles import Names, keyed
from bnner.tagging.annotator import Annotator
from bnner.tagging.given_tokens import predict
from bnner.tagging.names import Namer

MODEL, SENTENCES = open_bundle("default").model(), corpus(NER_DEVELOPMENT).sentences
BANDS = (0.5, 0.7, 0.9, 0.99)

Found = dict[tuple[int, Span], float]


def entities(annotator: Annotator) -> Found:
    predictions = predict(annotator, token_documents(SENTENCES), confidence=True)
    return {
        (number, span): confidence
        for number, each in enumerate(predictions)
        for span, confidence in zip(each.entities, each.confidence, strict=True)
    }


def users_list() -> Names:
    """The names of every other article, among some 20,000 public names of people and places."""
    places = ("cities.tsv", "geonames-cities.tsv", "districts.csv", "upazilas.csv", "unions.csv")
    lists = [("PER", DATA / "lists/person-names.tsv"), *(("LOC", DATA / "lists" / name) for name in places)]
    name_of = Namer(MODEL).name
    own = [
        (name_of(" ".join(each.tokens[start:end]), kind), kind)
        for each in SENTENCES
        for start, end, kind in each.entities or ()
        if each.document % 2
    ]
    return with_lists(Resources(), "bn", lists, None).titles | keyed(own, "bn")


def row(name: str, found: Found) -> list[object]:
    claimed = np.clip(list(found.values()), 1e-4, 1 - 1e-4)
    right = np.array([span in (SENTENCES[number].entities or ()) for number, span in found])
    bands = [np.digitize(claimed, BANDS) == band for band in range(len(BANDS) + 1)]
    cells = [f"{claimed[own].mean():.0%}, {right[own].mean():.0%} of {own.sum()}" if own.any() else "" for own in bands]
    fit = LogisticRegression(C=100).fit(np.log(claimed / (1 - claimed))[:, None], right)
    return [name, *cells, f"{claimed.mean():.1%}, {right.mean():.1%}", fit.coef_[0, 0], fit.intercept_[0]]


def main() -> None:
    plain = entities(Annotator(replace(MODEL, rules=replace(MODEL.rules, carry=False))))
    carried = entities(Annotator(MODEL))
    listed = entities(Annotator(MODEL, titles=users_list()))
    doubtful = {key: value for key, value in listed.items() if plain.get(key, 0) < 0.5}
    rows = [
        row("The default model", carried),
        row("Of those, carried names", {key: value for key, value in carried.items() if plain.get(key) != value}),
        row("With --titles", listed),
        row(
            "Of those, single words in doubt", {key: p for key, p in doubtful.items() if key[1].end - key[1].start == 1}
        ),
        row(
            "Of those, longer names in doubt", {key: p for key, p in doubtful.items() if key[1].end - key[1].start > 1}
        ),
    ]
    bands = [f"under {limit}" for limit in BANDS]
    print(table(("Claimed, and right", *bands, "higher", "all", "Slope", "Intercept"), rows))


if __name__ == "__main__":
    main()
