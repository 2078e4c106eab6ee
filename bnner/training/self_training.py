"""Self-training with document and sentence selection, after Ekbal's slides. The added labels are model-labelled.

Ekbal chooses documents by the names in the test set; here the development set takes its place.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bnner.document import Document
from bnner.errors import UsageError
from bnner.evaluation.evaluate import evaluate_ner, sentence_identity
from bnner.labelled.schemes import spans_of
from bnner.labelled.sentence import Corpus, LabelledSentence
from bnner.model.model import Model
from bnner.output.schema import SentenceRecord
from bnner.paths import PathLike, naming
from bnner.progress import Progress
from bnner.reading.chunks import CorpusFile
from bnner.reading.options import ReadOptions
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.tagger import Tagger
from bnner.training.options import TrainingOptions
from bnner.training.trainer import train_model

ROUNDS, SENTENCES_PER_ROUND = 2, 3000

_MIN_SHARED_NAMES, _MIN_NAMES, _MIN_TOKENS = 3, 7, 5
# Ekbal asks most of four engines to agree; one CRF's confidence stands in for that.
_MIN_CONFIDENCE = 0.8


def raw_documents(paths: Iterable[PathLike], language: str) -> Iterator[Document]:
    for path in paths:
        with naming(path), Path(path).open("rb") as stream:
            for chunk in CorpusFile(stream, str(path), Path(path).stat().st_size, ReadOptions(), language).chunks():
                yield from (item for item in chunk.documents() if isinstance(item, Document))


def self_train(
    model: Model,
    pos: Sequence[Corpus],
    ner: Sequence[Corpus],
    development: Corpus,
    documents: Iterator[Document],
    options: TrainingOptions,
    progress: Progress,
    base: Model | None = None,
) -> Model:
    """Each round adds selected sentences to what made `model`, and is kept only if development F1 rises."""
    if options.engines != ("crf",):
        raise UsageError("self-training needs the confidence of the crf engine")
    known = {sentence_identity(each, model.language) for corpus in (*ner, development) for each in corpus.sentences}
    best = evaluate_ner(Annotator(model), development)["f1"]
    added: list[LabelledSentence] = []
    rounds = [{"sentences": 0, "f1": best, "kept": True}]
    for _ in range(ROUNDS):
        progress("Selecting sentences", 0, 0)
        selected = _select(model, development, documents, known)
        if not selected:
            break
        extra = Corpus("self-training (model-labelled)", added + selected)
        candidate = train_model(pos, [*ner, extra], model.resources, options, progress, base=base)
        score = evaluate_ner(Annotator(candidate), development)["f1"]
        rounds.append({"sentences": len(selected), "f1": score, "kept": score > best})
        if score > best:
            model, best, added = candidate, score, extra.sentences
    return replace(model, training={**model.training, "self_training": rounds})


def _select(
    model: Model, development: Corpus, documents: Iterator[Document], known: set[str]
) -> list[LabelledSentence]:
    tagger = Tagger(model, options=TagOptions(confidence=True))
    wanted = {entity.name for entity in tagger.tag_tokens([each.tokens for each in development.sentences]).entities}
    selected: list[LabelledSentence] = []
    for number, document in enumerate(documents):
        records = list(tagger.records([document]))
        names = [entity["name"] for record in records for entity in record["entities"]]
        if len(names) < _MIN_NAMES or len(wanted.intersection(names)) < _MIN_SHARED_NAMES:
            continue
        for record in filter(_is_informative, records):
            sentence = LabelledSentence(record["tokens"], entities=spans_of(record["ner"]), document=number)
            if (identity := sentence_identity(sentence, model.language)) not in known:
                known.add(identity)
                selected.append(sentence)
        if len(selected) >= SENTENCES_PER_ROUND:
            break
    return selected


def _is_informative(record: SentenceRecord) -> bool:
    weakest = min((entity["confidence"] for entity in record["entities"]), default=0)
    return len(record["tokens"]) >= _MIN_TOKENS and bool(weakest >= _MIN_CONFIDENCE)
