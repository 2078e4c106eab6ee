"""The feature templates of each stage, in named groups, and the named sets of groups."""

from collections.abc import Iterable
from dataclasses import dataclass

from bnner.errors import UsageError
from bnner.model.templates import Template


def _at(attribute: str, *offsets: int) -> list[str]:
    return [f"{attribute}[{offset}]" for offset in offsets]


def _grams(attribute: str, *firsts: int, size: int = 2) -> list[str]:
    return ["+".join(_at(attribute, *range(first, first + size))) for first in firsts]


def _per_corpus(*templates: str) -> list[str]:
    return [f"corpus+{template}" for template in templates]


@dataclass(frozen=True, slots=True)
class Group:
    """The joint stage takes the union of the POS and NER templates, without those that look at POS tags."""

    both: Iterable[str] = ()
    pos: Iterable[str] = ()
    ner: Iterable[str] = ()


_WINDOW, _NEAR = (-2, -1, 0, 1, 2), (-1, 0, 1)

GROUPS = {
    # Hasan, Rahman and Ng (2009), tables 2 and 5. `bias[-1]` is the edge exactly at the first word.
    "paper-baseline": Group(
        both=[*_at("word", *_WINDOW), "prefix3[0]", "suffix3[0]"],
        pos=[*_grams("word", -2, -1, 0, 1), *_grams("word", -2, size=3), "number[0]"],
        ner=[*_at("pos", *_WINDOW), *_grams("pos", -2, -1, 0, 1), "bias[-1]"],
    ),
    "paper-affixes": Group(
        [each for name in ("induced_prefix", "induced_suffix") for each in (*_at(name, -1, 0), *_grams(name, -1))]
    ),
    "paper-wiki": Group([*_at("wiki", -1, 0), *_grams("wiki", -1)]),
    "words": Group(
        both=[
            *_at("bias", *_NEAR),
            *_at("word", *_NEAR),
            *(f"{end}{size}[0]" for end in ("prefix", "suffix") for size in (1, 2, 3, 4)),
        ],
        ner=_at("word", -2, 2),
    ),
    "bigrams": Group(_grams("word", -1, 0)),
    "shapes": Group([*_at("shape", *_NEAR), "length[0]", "rarity[0]"]),
    "stems": Group([*_at("stem", *_NEAR), *_at("ending", *_NEAR)]),
    "lexicon": Group(pos=_at("class", *_NEAR)),
    "inflection": Group(pos=["inflection[0]"]),
    "affixes": Group(["induced_prefix[0]", *_at("induced_suffix", -1, 0)]),
    "clusters": Group([each for size in (64, 256, 1024) for each in _at(f"cluster{size}", *_NEAR)]),
    "vectors": Group(
        both=["vector96[0]"],
        pos=_at("vector32", -1, 1),
        ner=[*_at("vector96", -1, 1), *_at("vector32", -2, 2)],
    ),
    "clues": Group(ner=_at("clue", *_WINDOW)),
    "patterns": Group(ner=[*_at("name", *_NEAR), *_at("context", -2, -1, 1, 2)]),
    "pos": Group(ner=_at("pos", *_NEAR)),
    "wiki": Group(["wiki[0]"]),
    "corpus": Group(_per_corpus("bias[0]", "stem[0]", "cluster256[0]")),
}

FEATURE_SETS = {
    "default": [
        "words",
        "shapes",
        "stems",
        "lexicon",
        "vectors",
        "clues",
        "pos",
        "wiki",
        "corpus",
    ],
    "baseline": ["paper-baseline"],
    "baseline+affixes": ["paper-baseline", "paper-affixes"],
    "baseline+wiki": ["paper-baseline", "paper-wiki"],
    "baseline+affixes+wiki": ["paper-baseline", "paper-affixes", "paper-wiki"],
}


def groups_of(features: str) -> list[str]:
    """A comma-separated list of sets and groups. `-name` takes a group out again."""
    groups: list[str] = []
    for item in features.split(","):
        name = item.strip().removeprefix("-")
        if name not in FEATURE_SETS and name not in GROUPS:
            raise UsageError(f"unknown features {name!r}; choose from {', '.join(FEATURE_SETS | GROUPS)}")
        named = FEATURE_SETS.get(name, [name])
        groups = [each for each in groups if each not in named] + ([] if item.strip().startswith("-") else named)
    return groups


def stage_templates(features: str, stage: str) -> list[Template]:
    texts: list[str] = []
    for group in map(GROUPS.__getitem__, groups_of(features)):
        texts += [*group.both, *(group.pos if stage != "ner" else ()), *(group.ner if stage != "pos" else ())]
    templates = [Template.parse(text) for text in dict.fromkeys(texts)]
    # A shorter vector is the start of a longer one, so a place needs only its longest.
    longest = {each.parts[0][1]: each for each in sorted(templates, key=lambda each: each.dimensions)}
    return [each for each in templates if not each.dimensions or each is longest[each.parts[0][1]]]
