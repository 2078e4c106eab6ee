"""The experiments of Hasan, Rahman and Ng (2009) on any corpus, with the same folds for every system."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from scipy import stats

from bnner.errors import InputError
from bnner.evaluation.scores import Scores, entity_scores, pos_scores
from bnner.labelled.conform import conform
from bnner.labelled.sentence import Corpus, LabelledSentence, documents_of
from bnner.model.model import Model
from bnner.progress import Progress, no_progress
from bnner.resources.resources import Resources
from bnner.tagging.given_tokens import Prediction, predictions
from bnner.text.normaliser import normaliser
from bnner.training.options import TrainingOptions
from bnner.training.trainer import StageBuilder, train_model

FOLDS = 5


@dataclass(frozen=True, slots=True)
class Row:
    features: str
    resources: Resources


def folds_of(corpus: Corpus) -> Iterator[tuple[Corpus, list[LabelledSentence]]]:
    """Whole documents are dealt in turn, so that a story's names are not on both sides."""
    groups = list(documents_of(corpus.sentences))
    if len(groups) < FOLDS:
        groups = [[sentence] for sentence in corpus.sentences]
    if len(groups) < FOLDS:
        raise InputError(f"{corpus.name} has too few sentences for {FOLDS} folds")
    for fold in range(FOLDS):
        training = [sentence for at, group in enumerate(groups) if at % FOLDS != fold for sentence in group]
        yield (
            replace(corpus, sentences=training),
            [sentence for group in groups[fold::FOLDS] for sentence in group],
        )


def run_experiment(
    pos: Corpus | None,
    ner: Corpus | None,
    rows: Mapping[str, Row],
    options: TrainingOptions,
    progress: Progress,
) -> Scores:
    """`pos` and `ner` are the same object for a corpus with both layers. A joint model needs both."""
    tables: dict[str, dict[str, Scores]] = {"pos": {}, "pipelined": {}, "joint": {}}
    for done, (name, row) in enumerate(rows.items()):
        own = replace(options, features=row.features)
        pos_models = []
        if pos:
            progress(f"POS: {name}", done, len(rows))
            pos_models = [train_model([training], [], row.resources, own) for training, _ in folds_of(pos)]
            tables["pos"][name] = _pos_row(pos, pos_models)
        if ner:
            progress(f"NER: {name}", done + 0.4, len(rows))
            if pos and pos is not ner:
                pos_models = [train_model([pos], [], row.resources, own)] * FOLDS
            for architecture, scores in _ner_rows(ner, pos_models, row.resources, own).items():
                tables[architecture][name] = scores
    tests = [
        _paired_test(f"{table}: {first}", results[first], f"{table}: {second}", results[second])
        for table, results in tables.items()
        for first, second in combinations(results, 2)
    ]
    tests += [
        _paired_test(f"pipelined: {name}", tables["pipelined"][name], f"joint: {name}", joint)
        for name, joint in tables["joint"].items()
    ]
    return {
        "folds": FOLDS,
        **{table: results for table, results in tables.items() if results},
        "t_tests": tests,
    }


def _pos_row(corpus: Corpus, models: Sequence[Model]) -> Scores:
    keys = normaliser(models[0].language).keys
    gold: list[str] = []
    found: list[str] = []
    seen: list[bool] = []
    by_fold = []
    for model, (training, test) in zip(models, folds_of(corpus), strict=True):
        start = len(gold)
        words = set(keys([token for sentence in training.sentences for token in sentence.tokens]))
        gold += [tag for sentence in test for tag in sentence.pos or ()]
        found += [tag for each in predictions(model, test) for tag in each.pos]
        seen += [key in words for key in keys([token for sentence in test for token in sentence.tokens])]
        by_fold.append(pos_scores(gold[start:], found[start:])["accuracy"])
    return pos_scores(gold, found, seen) | {"by_fold": by_fold}


def _ner_rows(
    ner: Corpus, pos_models: Sequence[Model], resources: Resources, options: TrainingOptions
) -> dict[str, Scores]:
    """Both architectures learn entities from the same sentences. Each fold's POS model has not seen that fold."""
    builder, tests = StageBuilder(resources, options, no_progress), [test for _, test in folds_of(ner)]
    parts = [conform(test, options.language) for test in tests]
    featured = [[replace(sentence, pos=None) for sentence in part] for part in parts]
    if pos_models:
        featured = [
            builder.pos_tagged(part, model.stages["pos"]) for part, model in zip(parts, pos_models, strict=True)
        ]
    by_fold: dict[str, list[tuple[list[LabelledSentence], list[Prediction]]]] = {}
    for fold, test in enumerate(tests):
        stages = dict(pos_models[fold].stages) if pos_models else {}
        stages["ner"] = builder.trainer("ner").train([_all_but(featured, fold)])
        models = {"pipelined": Model(options.language, resources, stages)}
        if pos_models:
            stage = builder.joint_stage(models["pipelined"], [], [_all_but(parts, fold)])
            models["joint"] = Model(options.language, resources, {"joint": stage})
        for architecture, model in models.items():
            by_fold.setdefault(architecture, []).append((test, predictions(model, test)))
    return {
        architecture: _entity_row(folds) | {"by_fold": [_entity_row([fold])["f1"] for fold in folds]}
        for architecture, folds in by_fold.items()
    }


def _all_but(parts: Sequence[list[LabelledSentence]], fold: int) -> list[LabelledSentence]:
    return [sentence for number, part in enumerate(parts) if number != fold for sentence in part]


def _entity_row(folds: Sequence[tuple[list[LabelledSentence], list[Prediction]]]) -> Scores:
    gold = (sentence.entities or [] for test, _ in folds for sentence in test)
    return entity_scores(gold, (each.entities for _, found in folds for each in found))


def _paired_test(first: str, before: Scores, second: str, after: Scores) -> Scores:
    """Two-tailed, over the folds. Differences that do not vary have no p-value."""
    differences = [round(b - a, 2) for a, b in zip(before["by_fold"], after["by_fold"], strict=True)]
    p = float(stats.ttest_rel(after["by_fold"], before["by_fold"]).pvalue) if len(set(differences)) > 1 else None
    return {"from": first, "to": second, "difference": round(fmean(differences), 2), "p": p}
