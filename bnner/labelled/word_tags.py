"""Lines of `word_TAG` or `word/TAG`."""

import re
from collections.abc import Iterator, Sequence

from bnner.labelled.parsed import ENTITY_TAG, Lines, ParsedSentence, Remarks, Row, mostly

_MARKUP = re.compile(r"</?[A-Za-z][^>]*>")
_TAGGED_WORD = {
    "_": re.compile(r"(\S+?)_([A-Z][A-Z0-9_-]*|[A-Za-z][^\s_]*)"),
    **{mark: re.compile(rf"(\S+){re.escape(mark)}([A-Za-z][^\s{re.escape(mark)}]*)") for mark in "/\\|"},
}


def tag_separator(sample: Sequence[str]) -> str | None:
    """None if these are not such lines."""
    words = [word for line in sample if not _MARKUP.fullmatch(line.strip()) for word in line.split()]
    return next((mark for mark in "/\\|_" if mostly(map(_TAGGED_WORD[mark].fullmatch, words), 0.6)), None)


def parse_word_tags(lines: Lines, separator: str, remarks: Remarks) -> Iterator[ParsedSentence]:
    lines = [(number, line) for number, line in lines if not _MARKUP.fullmatch(line.strip())]
    has_one_a_line = mostly((len(line.split()) == 1 for _, line in lines if line.strip()), 0.95)
    sentences, pattern = [ParsedSentence()], _TAGGED_WORD[separator]
    for number, line in lines:
        if not (has_one_a_line and line.strip()):
            sentences.append(ParsedSentence())
        for word in line.split():
            if found := pattern.fullmatch(word):
                sentences[-1].rows.append(Row(number, found[1], found[2], found[2]))
            else:
                remarks.report(number, f"expected word{separator}TAG, found {word[:40]!r}; it is skipped")
    rows = [row for sentence in sentences for row in sentence.rows]
    is_ner = mostly((ENTITY_TAG.fullmatch(row.ner or "") for row in rows), 0.3)
    has_both = is_ner and mostly(pattern.fullmatch(row.token) for row in rows)
    for row in rows:
        row.pos, row.ner = (None, row.ner) if is_ner else (row.pos, None)
        if has_both and (found := pattern.fullmatch(row.token)):
            row.token, row.pos = found.groups()
    return (sentence for sentence in sentences if sentence.rows)
