"""The attributes of a word that templates can name. An empty string means that the word has none.

A bundle holds its weights by these names, so a meaning never changes. native/model/attributes.h repeats most.
"""

import math
import re
from collections.abc import Callable

from bnner.model.analyser import Analyser, Word
from bnner.resources.vocabulary import CLUSTER_SIZES, WORD_CLASSES

_LONG_WORD = 10
_SHAPE_RUNS = ((re.compile("[a-z]+"), "a"), (re.compile("[\u0600-\u0dff]+"), "x"), (re.compile("0{6,}"), "00000"))


def name_and_size(attribute: str) -> tuple[str, int]:
    """`suffix` and 3 for `suffix3`. Raises ValueError if there is no such attribute."""
    name = attribute.rstrip("0123456789")
    size = int(attribute[len(name) :] or 0)
    if name not in _ATTRIBUTES or (name == "cluster" and size not in CLUSTER_SIZES):
        raise ValueError(f"not an attribute of words: {attribute!r}")
    return name, size


def value_of(attribute: str, word: Word, analyser: Analyser) -> str:
    if attribute not in word.attributes:
        name, size = name_and_size(attribute)
        word.attributes[attribute] = _ATTRIBUTES[name](word, analyser, size)
    return word.attributes[attribute]


def _cluster(word: Word, analyser: Analyser, size: int) -> str:
    clusters = analyser.vocabulary.clusters
    cluster = -1 if clusters is None or word.row is None else clusters[word.row, CLUSTER_SIZES.index(size)]
    return str(cluster) if cluster >= 0 else ""


def _word_class(word: Word, analyser: Analyser, _: int) -> str:
    return "" if word.row is None else WORD_CLASSES[int(analyser.vocabulary.classes[word.row])]


def _rarity(word: Word, analyser: Analyser, _: int) -> str:
    return str(int(math.log2(analyser.vocabulary.count_of(word.key) + 1) / 2))


def _shape(word: Word, *_: object) -> str:
    """`00/00/0000` for a date, `0x` for `৫টি`, `a` for a Latin word, and a mark for itself."""
    shape = word.key
    for run, mark in _SHAPE_RUNS:
        shape = run.sub(mark, shape)
    return shape


def _ending(word: Word, *_: object) -> str:
    """What follows the stem; `=` if nothing does, and `~` if the stem itself has changed."""
    return (word.key.removeprefix(word.stem) or "=") if word.key.startswith(word.stem) else "~"


def _inflection(word: Word, analyser: Analyser, _: int) -> str:
    rules = analyser.morphology
    kinds = (("n", rules.noun_endings), ("v", rules.verb_endings), ("a", rules.adjective_endings))
    return "".join(kind for kind, endings in kinds if endings.stems(word.key)) or "-"


def _induced_suffix(word: Word, analyser: Analyser, _: int) -> str:
    stems = analyser.induced_suffixes.stems(word.key, 1)
    return word.key[len(stems[-1]) :] if stems else "-"


def _induced_prefix(word: Word, analyser: Analyser, _: int) -> str:
    rests = analyser.reversed_prefixes.stems(word.key[::-1], 1)
    return word.key[: -len(rests[-1])] if rests else "-"


def _listed(word: Word, listed: dict[str, str]) -> str:
    return listed[form] if (form := word.form_in(listed)) else ""


_ATTRIBUTES: dict[str, Callable[[Word, Analyser, int], str]] = {
    "bias": lambda *_: "1",
    "word": lambda word, *_: word.key,
    "prefix": lambda word, _, size: word.key[:size],
    "suffix": lambda word, _, size: word.key[max(len(word.key) - size, 0) :],
    "number": lambda word, *_: "1" if "0" in word.key and not word.key.strip("0.,") else "",
    "length": lambda word, *_: str(min(len(word.key), _LONG_WORD)),
    "shape": _shape,
    "rarity": _rarity,
    "stem": lambda word, *_: word.stem,
    "ending": _ending,
    "inflection": _inflection,
    "class": _word_class,
    "induced_prefix": _induced_prefix,
    "induced_suffix": _induced_suffix,
    "cluster": _cluster,
    "clue": lambda word, analyser, _: _listed(word, analyser.resources.clues),
    "context": lambda word, analyser, _: analyser.resources.contexts.get(word.key, ""),
    "name": lambda word, analyser, _: _listed(word, analyser.resources.names),
}
