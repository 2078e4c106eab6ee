"""Mends the kinds of entity that a reader would reject at a glance."""

from collections.abc import Callable, Collection
from enum import IntEnum
from itertools import pairwise

from bnner.languages.tagsets import NAME_TYPES
from bnner.reading.script import script_length
from bnner.resources.titles import Names
from bnner.tagging.plain.draft import Draft
from bnner.tagging.results import Found
from bnner.text.tokeniser import is_link_or_picture

# So many foreign words in a row are a quotation, which the model cannot read, and not a name.
QUOTATION_WORDS = 7


class WordRole(IntEnum):
    NATIVE = 0
    FOREIGN = 1
    LINK = 2
    OPENS = 3
    CLOSES = 4
    MARK = 5
    OTHER = 6


_BRACKETS = {"(": WordRole.OPENS, "[": WordRole.OPENS, ")": WordRole.CLOSES, "]": WordRole.CLOSES}


def role_of(key: str, language: str) -> WordRole:
    if is_link_or_picture(key):
        return WordRole.LINK
    if not key[:1].isalpha():
        return _BRACKETS.get(key, WordRole.OTHER if any(map(str.isalnum, key)) else WordRole.MARK)
    return WordRole.NATIVE if script_length(key, language) else WordRole.FOREIGN


def is_name(kind: str) -> bool:
    """Of a person, place or organisation. A user's own types may be meant for links, and are left alone."""
    return kind.upper() in NAME_TYPES


def clean_up_names(sentence: Draft, language: str) -> None:
    if not sentence.entities:
        return
    roles = [role_of(word.key, language) for word in sentence.words]

    def is_unbalanced(entity: Found) -> bool:
        own = roles[entity.start : entity.end]
        return is_name(entity.type) and own.count(WordRole.OPENS) != own.count(WordRole.CLOSES)

    _cut(sentence, lambda entity: is_name(entity.type), [role == WordRole.LINK for role in roles])
    _cut(sentence, is_unbalanced, [role in (WordRole.OPENS, WordRole.CLOSES) for role in roles])  # `Party (ABC`
    sentence.entities = [each for each in sentence.entities if not (is_name(each.type) and _is_no_name(each, roles))]


def _is_no_name(entity: Found, roles: list[WordRole]) -> bool:
    return set(roles[entity.start : entity.end]) == {WordRole.MARK} or _is_quoted(entity, roles)


def _is_quoted(entity: Found, roles: list[WordRole]) -> bool:
    start, end = entity.start, entity.end
    if WordRole.NATIVE in roles[start:end]:
        return False
    while start > 0 and roles[start - 1] != WordRole.NATIVE:
        start -= 1
    while end < len(roles) and roles[end] != WordRole.NATIVE:
        end += 1
    return roles[start:end].count(WordRole.FOREIGN) >= QUOTATION_WORDS


def one_word_names(titles: Names) -> list[str]:
    """Of places and organisations."""
    return [name for name, kind in titles.items() if " " not in name and kind != "PER"]


def keep_names_only(sentence: Draft, never_names: Collection[str], listed: Collection[str]) -> None:
    """For models trained with `--names-only`."""
    words = sentence.words

    def is_common(at: int) -> bool:
        return words[at].key == "-" or words[at].key in never_names

    def is_pair(entity: Found) -> bool:
        ends = entity.start, entity.end - 1
        return entity.end - entity.start == 3 and all(words[at].form_in(listed) and not is_common(at) for at in ends)

    _cut(sentence, is_pair, [word.key == "-" for word in words])  # `ঢাকা-খুলনা` is two names.
    sentence.entities = [each for each in sentence.entities if each.end - each.start > 1 or not is_common(each.start)]


def _cut(sentence: Draft, is_chosen: Callable[[Found], bool], is_mark: list[bool]) -> None:
    """Each chosen entity becomes the pieces between its marks."""
    pieces = []
    for entity in sentence.entities:
        marks = [at for at in range(entity.start, entity.end) if is_mark[at]]
        if not marks or not is_chosen(entity):
            pieces.append(entity)
            continue
        for left, right in pairwise([entity.start - 1, *marks, entity.end]):
            if left + 1 < right:
                chance = sentence.chances.of_type(left + 1, right, entity.type) if sentence.chances else 1
                pieces.append(Found(left + 1, right, entity.type, chance))
    sentence.entities = pieces
