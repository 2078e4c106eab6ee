"""The tagger that users hold."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bnner import native
from bnner.document import Document
from bnner.model.bundle import open_bundle
from bnner.model.model import Model
from bnner.output.schema import SentenceRecord
from bnner.paths import PathLike, naming
from bnner.resources.titles import Names, parse_titles
from bnner.tag_options import TagOptions
from bnner.tagging import FALLBACK_WARNING
from bnner.tagging.given_tokens import predict
from bnner.tagging.names import Namer
from bnner.tagging.plain.batch import PlainBatch, TaggedSentence
from bnner.tagging.record_maker import RecordMaker
from bnner.tagging.results import Found, Labels
from bnner.tagging.sentence import Sentence, TaggedText
from bnner.text.tokeniser import Token

_DOC_ID = "text"


class Tagger:
    """Made by `bnner.load`. One tagger may be shared between threads."""

    def __init__(self, model: Model, *, titles: Names | None = None, options: TagOptions | None = None) -> None:
        self._maker, self._namer = RecordMaker(model, titles=titles, options=options), Namer(model)
        self.language, self.decoder = model.language, self._maker.decoder

    def tag(self, text: str) -> TaggedText:
        """Tags one document."""
        if not isinstance(text, str):
            raise TypeError(f"tag() takes one string, not {type(text).__name__}; see tag_tokens() and records()")
        return TaggedText(map(Sentence.from_record, self.records([Document(_DOC_ID, text)])))

    def tag_tokens(self, sentences: Sequence[Sequence[str]]) -> TaggedText:
        """Tags one document that is already tokenised. Its text is taken to be the tokens between spaces."""
        if isinstance(sentences, str) or any(isinstance(sentence, str) for sentence in sentences):
            raise TypeError("tag_tokens() takes a list of sentences, each a list of tokens")
        batch = self._batch_of_tokens(sentences)
        records = batch.records(self._maker.optional_fields.of(batch))
        tagged, asked = TaggedText(), self._maker.options.quantities
        for index, sentence in enumerate(sentences):
            start = tagged[-1].start + len(tagged[-1].text) if tagged else 0
            empty = Sentence(_DOC_ID, index, start, "", [], [], [], [], [], {}, quantities=[] if asked else None)
            tagged.append(Sentence.from_record(next(records)) if len(sentence) else empty)
        return tagged

    def records(self, documents: Iterable[Document]) -> Iterator[SentenceRecord]:
        """The fast way to tag many documents: a dict for each sentence, as `bnner tag` writes it."""
        return self._maker.records(documents)

    def _batch_of_tokens(self, sentences: Sequence[Sequence[str]]) -> PlainBatch:
        """Without the empty sentences."""
        options, tagged, start = self._maker.options, [], 0
        predictions = predict(self._maker.annotator, [sentences], confidence=options.wants_confidence)
        for index, (sentence, predicted) in enumerate(zip(sentences, predictions, strict=True)):
            tokens = []
            for text in sentence:
                tokens.append(Token(text, start, start + len(text)))
                start += len(text) + 1
            entities = [
                Found(*span, chance) for span, chance in zip(predicted.entities, predicted.confidence, strict=True)
            ]
            if tokens:
                tagged.append(TaggedSentence(0, index, tokens, Labels(predicted.pos, entities)))
        document = Document(_DOC_ID, " ".join(token for sentence in sentences for token in sentence))
        return PlainBatch([document], tagged, self._namer, options)


def open_model(model: PathLike, titles: PathLike | None, options: TagOptions) -> tuple[Model, Names | None]:
    bundle = open_bundle(model)
    names = None
    if titles is not None:
        with naming(titles):
            data = Path(titles).read_bytes()
        names = parse_titles(data, str(titles), bundle.language)
    bundle.require(options, titles=names)
    return bundle.model(), names


def load(
    model: PathLike = "default",
    *,
    titles: PathLike | None = None,
    confidence: bool = False,
    min_confidence: float = 0.0,
    nested: bool = False,
    transliterate: bool = False,
    full_names: bool = False,
    quantities: bool = False,
) -> Tagger:
    """Loads `default`, `pipelined`, `joint` or the bundle at a path.

    `titles` is a `titles.tsv` whose names are added to the model's own. `confidence` gives each entity a
    probability, and `min_confidence` also drops those below it. `nested` lists the entities inside others.
    `transliterate` spells each name in Latin letters. `full_names` gives each entity the fullest name that its
    document has for it. `quantities` lists dates, times, money, percentages, measures and numbers with their values.
    """
    options = TagOptions(
        confidence=confidence,
        min_confidence=min_confidence,
        nested=nested,
        transliterate=transliterate,
        full_names=full_names,
        quantities=quantities,
    )
    opened, names = open_model(model, titles, options)
    if not native.AVAILABLE:
        warnings.warn(FALLBACK_WARNING, RuntimeWarning, stacklevel=2)
    return Tagger(opened, titles=names, options=options)
