"""Sentence records as a spaCy `Doc`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bnner.extras import require_extra
from bnner.languages.tagsets import universal_tag
from bnner.output.schema import SentenceRecord

if TYPE_CHECKING:
    from spacy.tokens import Doc


def spacy_doc(records: Sequence[SentenceRecord]) -> "Doc":
    """Character offsets stay those of the document. Records do not hold what lay between sentences, so it is spaces."""
    require_extra("spacy", "making a spaCy document")
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

    rows: list[tuple[str, str, str, str, bool]] = []
    spaces: list[bool] = []
    end = 0
    for record in records:
        columns = zip(record["tokens"], record["offsets"], record["pos"], record["ner"], strict=True)
        previous = 0
        for number, (token, offset, pos, ner) in enumerate(columns):
            gap = record["text"][previous:offset] if number else " " * (record["start"] - end)
            if rows and gap.startswith(" "):
                spaces[-1], gap = True, gap[1:]
            if gap:  # spaCy keeps any other white space as a token.
                rows.append((gap, "_SP", "SPACE", ner if ner.startswith("I-") else "O", not rows))
            rows.append((token, pos, universal_tag(pos, token), ner, not number and not (gap and len(rows) == 1)))
            spaces += [False] * (len(rows) - len(spaces))
            previous = offset + len(token)
        end = record["start"] + len(record["text"])
    words, tags, universal, entities, starts = ([row[at] for row in rows] for at in range(5))
    return Doc(Vocab(), words, spaces, tags=tags, pos=universal, ents=entities, sent_starts=starts)  # type: ignore[arg-type]
