"""Whether one name can be short for another."""

from functools import lru_cache

from bnner.languages import rules
from bnner.linking.name_words import Name, NameWords, places_in

_LONGEST_ABBREVIATION = 30
_LONGEST_PIECE = 5
_CACHED = 20_000


class Shortenings:
    def __init__(self, language: str, words: NameWords) -> None:
        data, clues = rules(language, "names"), rules(language, "clues")["clues"]
        self._common = words.folded([*clues.get("honorific", ()), *clues.get("surname", ())])
        self._kinds = words.folded(clues.get("organisation", ()))
        self._complete = self._kinds | words.folded(data.get("complete", ()))
        self._optional, self._unlettered, self._offshoots, self._heads = (
            words.folded(data.get(key, ())) for key in ("optional", "unlettered", "offshoots", "heads")
        )
        self._ministries, self._conjunctions, self._of = (
            words.folded(data.get(key, ())) for key in ("ministries", "conjunctions", "of")
        )
        self._letters = {words.fold(name): initials for name, initials in data.get("letters", {}).items()}
        self._initials = lru_cache(_CACHED)(self._spelled_letters)

    def is_generic(self, key: str) -> bool:
        """Such as `পুলিশ`: each document has its own."""
        return key in self._complete or key in self._heads or key in self._common

    def of_person(self, short: Name, long: Name) -> bool:
        """Common words alone must stand together: `মো. আলী` is not `মো. রফিক আলী`."""
        if short.key in self._letters or not (places := places_in(short, long)):
            return False
        return places[-1] - places[0] < len(places) or not self._common.issuperset(short.words)

    def of_organisation(self, short: Name, long: Name) -> bool:
        """Most names that hold another are of another body, as `ঢাকা বিশ্ববিদ্যালয় শিক্ষক সমিতি` is."""
        if not (places := places_in(short, long)):
            return False
        before, after = long.words[: places[0]], long.words[places[-1] + 1 :]
        if len(places) == 1 and short.key in self._kinds:
            return not after and short.key in self._heads
        if short.words[-1] in self._ministries and not after and not self._conjunctions.isdisjoint(long.words):
            return True
        if places[-1] - places[0] >= len(places):
            return len(places) > 2 and not before and not after
        if self._optional.issuperset(before + after):
            return True
        if not self._optional.issuperset(before):
            return not after and short.key in self._heads
        return self._may_stop_before(short, after)

    def _may_stop_before(self, short: Name, rest: tuple[str, ...]) -> bool:
        if rest[0] in self._of:
            return short.words[0] not in self._optional
        is_complete = short.words[-1] in self._complete or self._initials(short.key)
        return not is_complete and self._offshoots.isdisjoint(rest) and not any(map(str.isdigit, rest))

    def abbreviates(self, short: Name, long: Name) -> bool:
        """By the Latin initials of its words, or by their first letters in Bengali, as in `দুদক`."""
        letters, words = short.words[0], long.words
        if len(short.words) == 2 and short.words[1] == words[-1]:  # `ঢামেক হাসপাতাল`
            words = words[:-1]
        elif len(short.words) > 1:
            return False
        initials = self._initials(letters)
        starts = letters[:1] + (initials[0] if initials else "")
        if not any(word[:1] in starts for word in words[:2]) or letters in long.every_form:
            return False
        lettered = tuple(word for word in words if word not in self._unlettered)
        with_first = (words[0], *(word for word in words[1:] if word not in self._unlettered))
        return any(
            len(each) > 1 and (_are_initials(initials, each) or _are_beginnings(letters, each))
            for each in {words, lettered, with_first}
        )

    def _spelled_letters(self, text: str) -> list[str]:
        """For each Latin letter that the text spells, the letters that it stands for. Empty for other text."""
        for name, initials in self._letters.items() if len(text) <= _LONGEST_ABBREVIATION else ():
            if text == name:
                return [initials]
            if text.startswith(name) and (others := self._initials(text[len(name) :])):
                return [initials, *others]
        return []


def _are_initials(initials: list[str], words: tuple[str, ...]) -> bool:
    return len(initials) == len(words) > 2 and all(word[:1] in own for word, own in zip(words, initials, strict=True))


def _are_beginnings(text: str, words: tuple[str, ...]) -> bool:
    if not text or not words:
        return not text and not words
    lengths = range(1, min(len(text), len(words[0]) - 1, _LONGEST_PIECE) + 1)
    return any(words[0].startswith(text[:length]) and _are_beginnings(text[length:], words[1:]) for length in lengths)
