"""Sentences as HTML with their entities highlighted. The text itself is always escaped."""

from collections.abc import Iterable
from html import escape

from bnner.output.schema import SentenceRecord

_COLOURS = {"PER": "#cfe3ff", "LOC": "#c9efd4", "ORG": "#ffe2b8"}
_LABEL_STYLE = "font:600 .65em sans-serif;margin-left:.35em;vertical-align:middle"


def text_pieces(record: SentenceRecord) -> list[tuple[str, str]]:
    """The sentence in order, each piece with its entity type or an empty string."""
    text, pieces, at = record["text"], [], 0
    for entity in record["entities"]:
        pieces += [(text[at : entity["start"]], ""), (entity["text"], entity["type"])]
        at = entity["end"]
    return [*pieces, (text[at:], "")]


def _marked(text: str, kind: str) -> str:
    """Styles are inline because notebooks drop style sheets."""
    style = f"background:{_COLOURS.get(kind, '#e6dcf7')};color:#111;padding:.05em .3em;border-radius:.3em"
    return f'<mark style="{style}">{escape(text)}<span style="{_LABEL_STYLE}">{escape(kind)}</span></mark>'


def _sentence_html(record: SentenceRecord) -> str:
    return "".join(_marked(text, kind) if kind else escape(text) for text, kind in text_pieces(record))


def sentences_html(records: Iterable[SentenceRecord]) -> str:
    paragraphs = "".join(f'<p dir="auto">{_sentence_html(record)}</p>' for record in records)
    return f'<div class="tex2jax_ignore mathjax_ignore" style="line-height:2">{paragraphs}</div>'
