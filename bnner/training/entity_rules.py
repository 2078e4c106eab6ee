"""Makes the word lists that are applied to entities after decoding."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from bnner.labelled.sentence import LabelledSentence
from bnner.languages import rules
from bnner.languages.tagsets import PERSON_TYPES
from bnner.model.model import EntityRules
from bnner.resources.resources import Resources
from bnner.resources.titles import Names
from bnner.text.morphology import morphology
from bnner.text.normaliser import normaliser

_MARKS = "।,.;:!?-—'\"()[]/"


def never_names(resources: Resources, language: str) -> list[str]:
    """Pronouns, function words, marks, and the language's listed common nouns in all their forms."""
    inflections = morphology(language)
    nouns = normaliser(language).keys(rules(language, "clues")["common_nouns"])
    roots = {*inflections.listed("pronouns"), *inflections.listed("closed_class"), *nouns}
    words = resources.vocabulary.words
    forms = {
        word for word, root in zip(words, resources.vocabulary.roots.tolist(), strict=True) if words[root] in roots
    }
    return sorted(roots | forms | set(_MARKS))


def without_common_words(
    sentences: Sequence[LabelledSentence], common: Collection[str], language: str
) -> list[LabelledSentence]:
    keys, listed = normaliser(language).keys, set(common)

    def cleaned(sentence: LabelledSentence) -> LabelledSentence:
        spans = sentence.entities or []
        firsts = keys([sentence.tokens[span.start] for span in spans])
        names = [
            span for span, key in zip(spans, firsts, strict=True) if span.end - span.start > 1 or key not in listed
        ]
        return replace(sentence, entities=names)

    return list(map(cleaned, sentences))


def name_parts(corpora: Iterable[Sequence[LabelledSentence]], language: str) -> Names:
    """The commonest type of each word that is an entity on its own, or a word of a person's name."""
    types: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in (sentence for corpus in corpora for sentence in corpus):
        for start, end, kind in sentence.entities or ():
            if end - start == 1 or kind in PERSON_TYPES:
                for key in normaliser(language).keys(sentence.tokens[start:end]):
                    types[key][kind] += 1
    return {key: counts.most_common(1)[0][0] for key, counts in sorted(types.items()) if key[:1].isalpha()}


def with_inherited(rules: EntityRules, base: EntityRules) -> EntityRules:
    """An adapted model goes on carrying, and knows the base's name parts of the types that it still has."""
    kinds = set(rules.parts.values())
    parts = {word: kind for word, kind in base.parts.items() if kind in kinds} | rules.parts
    return replace(rules, carry=rules.carry or base.carry, parts=parts)
