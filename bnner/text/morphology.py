"""A language's inflections, and the ways to cut them from a word. All words here are keys."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from typing import Any

from bnner.languages import rules
from bnner.text.normaliser import normaliser

MIN_ROOT_LENGTH = 2
# A word is whole if its own inflected forms are at least this frequent, relative to it.
_PROOF_SHARE = 0.02
# A root must not be far rarer than the form that it is cut from.
_ROOT_SHARE = 0.02
# A name with a plural ending is far rarer than the name. A commoner one, such as `মনিরা`, is another name.
_GROUP_SHARE = 0.02

Frequency = Callable[[str], int]


class Endings:
    """Finds which of many endings a word has, by walking back from its last letter."""

    def __init__(self, endings: Iterable[str]) -> None:
        self.listed = list(filter(None, endings))
        self._trie: dict[str, Any] = {}
        for ending in self.listed:
            node = self._trie
            for letter in reversed(ending):
                node = node.setdefault(letter, {})
            node[""] = True

    def stems(self, word: str, shortest: int = MIN_ROOT_LENGTH) -> list[str]:
        """What is left without each ending, longest first."""
        node, found, at = self._trie, [], len(word)
        while at > shortest and (next_node := node.get(word[at - 1])):
            node, at = next_node, at - 1
            if "" in node:
                found.append(word[:at])
        return found


class Morphology:
    def __init__(self, language: str) -> None:
        self._data, self._normalise = rules(language, "morphology"), normaliser(language).normalise
        self._vowels = frozenset(self._data["vowels"])
        self._after_vowel = tuple(self.listed("case_after_vowel"))
        self._after_consonant = tuple(self.listed("case_after_consonant"))
        cases = ["", *self._after_vowel, *self._after_consonant, *self.listed("case_after_any")]
        emphatics = ["", *self.listed("emphatics")]
        self._classifiers = self.listed("classifiers")
        self._classifier_endings = Endings(self._classifiers + self.listed("number_endings"))
        numbers = ["", *self.listed("number_endings"), *self._classifiers]
        self.case_endings = Endings(map("".join, product(["", "'"], cases, emphatics)))
        self.noun_endings = Endings(map("".join, product(["", "'"], numbers, cases, emphatics)))
        verb_endings = self.listed("verb_endings") + self.listed("telling_verb_endings")
        self.verb_endings = Endings(map("".join, product(verb_endings, emphatics)))
        self.adjective_endings = Endings(self.listed("adjective_suffixes") + self.listed("degree_suffixes"))
        self._locatives, self._group_endings = self.listed("never_on_a_person"), self.listed("group_endings")
        of_names = [case for case in cases if case not in self.listed("never_on_a_name")]
        of_people = [case for case in of_names if case not in self._locatives]
        self._name_endings = Endings(map("".join, product(["", "'"], of_names, emphatics)))
        self._person_endings = Endings(map("".join, product(["", "'"], of_people, emphatics)))
        self._name_tails = tuple(self.listed("name_tails"))
        self._loose_endings = self.listed("loose_endings")
        self._proofs, self._safe = self.listed("proofs_of_root"), frozenset(self.listed("safe_endings"))

    def listed(self, key: str) -> list[str]:
        return [self._normalise(item) for item in self._data[key]]

    def fits(self, root: str, ending: str) -> bool:
        """Some endings follow only vowels: `ঢাকা` takes `র`, but `শহর` is not `শহ` with it."""
        if root[-1] in self._vowels:
            return not ending.startswith(self._after_consonant) or root[-1] in "ংৎ"
        return ending not in self._after_vowel

    def is_case_ending(self, word: str) -> bool:
        """As written after a hyphen: `ইউনেসকো-এর`."""
        return word in self._loose_endings or "" in self.case_endings.stems(word, 0)

    def is_whole(self, word: str, frequency: Frequency) -> bool:
        enough, inflected = _PROOF_SHARE * frequency(word), 0
        for ending in self._proofs:
            if self.fits(word, ending) and (inflected := inflected + frequency(word + ending)) > enough:
                return True
        return False

    def root_of(self, word: str, endings: Endings, frequency: Frequency) -> str | None:
        """The most frequent root that the word can have; the word if it is whole; None if the corpus cannot say."""
        stems = [stem for stem in endings.stems(word) if self.fits(stem, word[len(stem) :])]
        if not stems or self.is_whole(word, frequency):
            return word
        least = _ROOT_SHARE * frequency(word)
        attested = [stem for stem in stems if frequency(stem) > least]
        if len(attested) == 1:
            return attested[0]
        # Cutting stops at the first whole word: `মনিরের` is `মনির`, however frequent a shorter one may be.
        whole = [stem for stem in attested if self.is_whole(stem, frequency)]
        return max(whole or attested, key=frequency, default=None)

    def without_classifier(self, word: str, frequency: Frequency) -> str:
        """Classifiers do not stack either: `মাটিটা` shows that `মাটি` is not `মা` with one."""
        if any(frequency(word + classifier) for classifier in self._classifiers):
            return word
        return next((stem for stem in self._classifier_endings.stems(word) if frequency(stem) > frequency(word)), word)

    def without_case(self, word: str, frequency: Frequency) -> str:
        """The last word of a name as it stands alone."""
        return self._without(word, self._name_endings, frequency)

    def person_without_case(self, word: str, frequency: Frequency, is_known: Callable[[str], bool]) -> str:
        """A person is not in the locative, so `মানে` is whole, and `মানের` may be `মানে` with `র`."""
        bare = self._without(word, self._person_endings, frequency)
        for locative in self._locatives:
            if word.startswith(bare + locative) and is_known(bare + locative) and not is_known(bare):
                return bare + locative
        for plural in self._group_endings:
            # `মেসিদের` is not an unheard-of `মেসিদ` in the genitive.
            stem = word.removesuffix(plural)
            if len(stem) < len(bare) < len(word) and frequency(bare) + 1 < _GROUP_SHARE * frequency(stem):
                return stem
            stem = bare.removesuffix(plural)
            if (
                is_known(stem)
                and frequency(bare) < _GROUP_SHARE * frequency(stem)
                and not self.is_whole(bare, frequency)
            ):
                return stem
        return bare

    def _without(self, word: str, endings: Endings, frequency: Frequency) -> str:
        if not (stems := endings.stems(word)):
            return word
        if marked := [stem for stem in stems if word[len(stem)] == "'"]:
            return marked[0]
        safe = (stem for stem in reversed(stems) if word[len(stem) :] in self._safe or stem.endswith(self._name_tails))
        return self.root_of(word, endings, frequency) or next(safe, word)


@cache
def morphology(language: str) -> Morphology:
    return Morphology(language)
