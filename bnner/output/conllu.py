"""A sentence record as a CoNLL-U block."""

import unicodedata

from bnner.languages.tagsets import universal_tag
from bnner.output.schema import SentenceRecord


def _one_line(text: str) -> str:
    return " ".join(text.split())


def conllu_block(record: SentenceRecord) -> bytes:
    """UPOS in column 4, the model's own tag in column 5, and the entity tag as `NE=` in column 10."""
    doc_id = "_".join(record["doc_id"].split())
    lines = [] if record["index"] else [f"# newdoc id = {doc_id}"]
    lines += [f"# sent_id = {doc_id}-{record['index']}", f"# text = {_one_line(record['text'])}"]
    lines += [f"# meta::{_one_line(key)} = {_one_line(value)}" for key, value in record["meta"].items()]
    tokens, offsets = record["tokens"], record["offsets"]
    columns = zip(tokens, offsets, [*offsets[1:], None], record["pos"], record["ner"], strict=True)
    for number, (token, offset, next_offset, pos, ner) in enumerate(columns, 1):
        glued = "|SpaceAfter=No" if offset + len(token) == next_offset else ""
        lines.append(f"{number}\t{token}\t_\t{universal_tag(pos, token)}\t{pos}\t_\t_\t_\t_\tNE={ner}{glued}")
    # The format requires NFC, and no line may end in a space.
    return unicodedata.normalize("NFC", "\n".join([*map(str.rstrip, lines), "\n"])).encode()
