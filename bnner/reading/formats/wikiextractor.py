"""WikiExtractor's `<doc>` blocks. They look like XML, but have no root and are not always escaped."""

import html
import re
from collections.abc import Iterable, Iterator
from functools import partial

from bnner.errors import InputError
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.reading.records import Piece, Record, Rejection, oversized, reject_encoding
from bnner.reading.streams import line_blocks, with_line_feeds

DOC_START = re.compile(rb'\s*<doc id="[^"\n]*"[^\n]*>[ \t]*\r?$', re.MULTILINE)
_ATTRIBUTE = re.compile(r'(\w+)="(.*?)"(?= \w+="|>\s*$)')


def read_wikiextractor(pieces: Iterable[bytes]) -> Iterator[Piece]:
    lines: list[bytes] = []
    position = size = 0
    for block in line_blocks(with_line_feeds(pieces)):
        for number, line in block.lines():
            if lines and line.strip() == b"</doc>":
                position += 1
                data, lines = b"\n".join(lines), []
                parse = partial(_parse, position, data)
                yield oversized(position, data) if size > MAX_RECORD_BYTES else Piece(size, parse)
            elif bool(lines) == bool(DOC_START.match(line)) and line.strip():
                raise InputError(f"line {number}: expected {'</doc>' if lines else '<doc>'}")
            elif lines or line.strip():
                size = (size if lines else 0) + len(line) + 1 + MAX_RECORD_BYTES * block.too_large
                if size <= MAX_RECORD_BYTES or not lines:
                    lines.append(line)
    if lines:
        raise InputError("the last <doc> is never closed: the file is truncated")


def _parse(position: int, data: bytes) -> list[Record | Rejection]:
    try:
        tag, _, text = data.decode().partition("\n")
    except UnicodeDecodeError as error:
        return [reject_encoding(position, error, data)]
    fields = {name: html.unescape(value) for name, value in _ATTRIBUTE.findall(tag)}
    first_line, _, rest = text.partition("\n")
    is_title = html.unescape(first_line) == fields.get("title")
    return [Record(position, fields | {"text": (rest if is_title else text).strip("\n")})]
