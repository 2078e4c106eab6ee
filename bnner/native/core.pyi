from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from bnner.arrays import Ints
from bnner.document import Document

class Scanner:
    def __init__(self, *, traits: bytes, match: Callable[[str, int], Any], longest_word: int) -> None: ...

class Mark:
    def __init__(self, *, role: int, normal_form: int) -> None: ...

class SentenceEnds:
    def __init__(
        self,
        *,
        marks: dict[int, Mark],
        longest_aside: int,
        most_trailing: int,
        dot_parts_sentences: Callable[[str, str], bool],
        follows_quotation: Callable[[str, bool], bool],
    ) -> None: ...

class Segmenter:
    def __init__(self, *, scanner: Scanner, sentence_ends: SentenceEnds, longest_sentence: int) -> None: ...
    def numbered(self, text: str, /) -> tuple[list[str], Ints, Ints]: ...

class KeyMaker:
    def __init__(
        self, *, letters: dict[int, str], special_pairs: list[tuple[int, int]], keys: Callable[[list[str]], list[str]]
    ) -> None: ...
    def keys_of(self, tokens: list[str], /) -> list[str]: ...

class Endings:
    def __init__(self, endings: list[str], shortest_stem: int) -> None: ...

def allow_wide_registers(is_allowed: bool, /) -> None: ...

class Analyser:
    def __init__(
        self,
        *,
        words: list[str],
        frequency: ArrayLike,
        roots: ArrayLike,
        codes: ArrayLike,
        centres: ArrayLike,
        noun_endings: Endings,
        guessed_endings: Endings,
    ) -> None: ...
    def count_of(self, key: str, /) -> int: ...

class Attribute:
    @staticmethod
    def column(column: ArrayLike, values: list[str], /) -> Attribute: ...
    @staticmethod
    def listed(listed: dict[str, str], /) -> Attribute: ...
    @staticmethod
    def asked(value_of_key: Callable[[str], str], /) -> Attribute: ...
    @staticmethod
    def computed(name: str, size: int, /) -> Attribute | None: ...

class TemplateWeights:
    def __init__(
        self,
        *,
        parts: Sequence[tuple[str, int]],
        is_of_vector: bool,
        values: ArrayLike,
        labels: ArrayLike,
        weights: ArrayLike,
    ) -> None: ...

class StageWeights:
    def __init__(
        self, *, transitions: ArrayLike, values: dict[str, list[str]], templates: list[TemplateWeights]
    ) -> None: ...

class PathWeights:
    def __init__(self, *, first: list[float], moves: list[float], last: list[float]) -> None: ...

class ClassifierSearch:
    def __init__(self, *, paths: PathWeights, is_greedy: bool, is_backward: bool) -> None: ...

class Member:
    def __init__(self, *, weights: StageWeights, search: ClassifierSearch | None) -> None: ...

class Ballot:
    def __init__(self, *, votes: list[list[float]], paths: PathWeights) -> None: ...

class StagePlan:
    def __init__(self, *, members: list[Member], ballot: Ballot | None) -> None: ...

class Label:
    def __init__(self, *, pos: int, prefix: str, type: int) -> None: ...

class TagNames:
    def __init__(self, *, pos: list[str], wiki: list[str], edge: str) -> None: ...

class Model:
    def __init__(
        self,
        *,
        key_maker: KeyMaker,
        analyser: Analyser,
        attributes: dict[str, Attribute],
        stages: list[StagePlan],
        labels: list[list[Label]],
        tags: TagNames,
        entity_types: int,
    ) -> None: ...

class Evidence:
    def __init__(self, slope: float, intercept: float) -> None: ...

class TitleMatcher:
    def __init__(
        self, *, names: dict[str, int], organisation: int, dictionary: list[str], case_endings: Endings
    ) -> None: ...

class Carrier:
    def __init__(self, *, person: int, confident: float, possible: float, evidence: Evidence) -> None: ...

class NameCleanUp:
    def __init__(
        self, *, is_name: list[bool], native_letters: list[str], role_of: Callable[[str], int], quotation_words: int
    ) -> None: ...

class NamesOnly:
    def __init__(self, *, never_names: list[str], listed: list[str]) -> None: ...

class ListedNames:
    def __init__(
        self,
        *,
        names: dict[str, int],
        noun_endings: Endings,
        fits: Callable[[str, str], bool],
        of_word: Evidence,
        of_phrase: Evidence,
        likely: float,
    ) -> None: ...

class Spotter:
    def __init__(
        self, *, words: list[str], endings: Endings, numerals: list[str], use_of: Callable[[str], int]
    ) -> None: ...

class QuantityReader:
    def __init__(self, *, find: Callable[[str], Sequence[tuple[Any, ...]]], capacity: int) -> None: ...

class Rules:
    def __init__(
        self,
        *,
        titles: TitleMatcher | None,
        carrier: Carrier | None,
        clean_up: NameCleanUp | None,
        names_only: NamesOnly | None,
        users_names: ListedNames | None,
        spotter: Spotter | None,
        quantities: QuantityReader | None,
        calibration: Evidence,
    ) -> None: ...

class Namer:
    def __init__(
        self,
        *,
        word: Callable[[str], str],
        last_word: Callable[[str, bool], str],
        is_person: list[bool],
        capacity: int,
    ) -> None: ...

class Batch:
    def counts(self) -> tuple[int, int, int, int]: ...
    def mentions(self) -> list[tuple[int, int, int, str, str, list[str], list[int]]]: ...
    def names(self, types: list[str], /) -> list[list[tuple[str, str, str]]]: ...

class Pass:
    def __init__(
        self, *, segmenter: Segmenter, model: Model, rules: Rules, namer: Namer, cached_words: int, window_tokens: int
    ) -> None: ...
    def tag(self, documents: Iterable[Document], wants_confidence: bool, min_confidence: float, /) -> Batch: ...
    def label_tokens(
        self, documents: Iterable[Iterable[Iterable[str]]], wants_confidence: bool, /
    ) -> list[tuple[list[int], list[tuple[int, int, int, float]]]]: ...

class Cursor:
    @property
    def sentence(self) -> int: ...

class RecordWriter:
    def __init__(
        self, *, schema: Mapping[str, Any], pos_tags: list[str], types: list[str], entity_tags: list[str]
    ) -> None: ...
    def jsonl(self, batch: Batch, supplied: dict[str, list[Any]], cursor: Cursor, /) -> bytes: ...
    def avro(self, batch: Batch, supplied: dict[str, list[Any]], cursor: Cursor, /) -> bytes: ...
    def dicts(self, batch: Batch, supplied: dict[str, list[Any]], cursor: Cursor, /) -> list[dict[str, Any]]: ...
