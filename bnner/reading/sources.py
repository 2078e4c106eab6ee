"""Tells a file's format, and opens it as one or more runs of records: an archive's files, or a workbook's sheets."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import IO

from bnner.errors import InputError
from bnner.paths import naming
from bnner.reading.cleaning import ISCII_CONVERTED, Cleaner
from bnner.reading.field_names import TEXT_NAMES, fold
from bnner.reading.formats import archives, excel
from bnner.reading.formats.avro import AVRO_START, read_avro
from bnner.reading.formats.delimited import read_delimited
from bnner.reading.formats.headers import HeaderRule
from bnner.reading.formats.html import PageParser, read_html
from bnner.reading.formats.json import read_json
from bnner.reading.formats.plain_text import read_plain_text
from bnner.reading.formats.warc import WARC_START, read_warc
from bnner.reading.formats.wikiextractor import DOC_START, read_wikiextractor
from bnner.reading.formats.xml import read_xml
from bnner.reading.legacy.encodings import from_windows_1252, is_one_byte
from bnner.reading.legacy.iscii import from_iscii
from bnner.reading.limits import MAX_ARCHIVE_NESTING
from bnner.reading.options import ReadOptions
from bnner.reading.records import Piece
from bnner.reading.streams import as_utf8, decompressed, peek, whole
from bnner.reading.suffixes import FORMAT_OF_SUFFIX, HIDDEN_PREFIXES, format_suffix

_PARQUET_START, _ZIP_STARTS, _XLS_START = b"PAR1", (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_TAR_START = re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_OTHER_BINARY = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|7z\xbc\xaf|Rar!\x1a|SQLite format")
_OTHER_OFFICE_PARTS = {"mimetype", "[Content_Types].xml"}
_ABOUT_THE_DATA = re.compile(r"(?:readme|licen[cs]e|copying)(?:\.\w+)?", re.IGNORECASE)
_UNREADABLE = "this kind of archive, image or office file cannot be read; unpack it, or export it as CSV or text"


@dataclass(frozen=True, slots=True)
class Source:
    member: str
    """`/name` inside an archive or a workbook, and else empty."""
    pieces: Iterator[Piece]
    has_fields: bool = True
    """Plain text and pages have none to choose among."""
    is_crawl: bool = False
    """Text in another language is then to be expected."""
    change: str | None = None
    """What has been done to the text of all its records."""


class Opener:
    def __init__(self, options: ReadOptions, cleaner: Cleaner, warn: Callable[[str], None]) -> None:
        self._options, self._warn = options, warn
        self._headers = HeaderRule(self._names_text, cleaner.weigh, options.no_header)
        self._pages = PageParser(cleaner.language, options.convert_legacy)

    def _names_text(self, name: str) -> bool:
        wanted = self._options.text_field
        return fold(name) == fold(wanted) if wanted else fold(name) in TEXT_NAMES

    def sources(
        self, name: str, stored: Iterable[bytes], stream: IO[bytes] | None, member: str = "", depth: int = 0
    ) -> Iterator[Source]:
        """`stream` has the same bytes as `stored`, if they can be read in any order."""
        start, stored = peek(stored)
        head, content = peek(decompressed(stored))
        kind = self._options.input_format or FORMAT_OF_SUFFIX.get(format_suffix(name))

        def seekable() -> IO[bytes]:
            return stream if stream and head is start else io.BytesIO(whole(content, "the packed file"))

        if head.startswith(_ZIP_STARTS):
            yield from self._zip_sources(seekable(), member, depth)
        elif _TAR_START.match(head):
            yield from self._archive_sources(archives.tar_members(content), member, depth)
        elif head.startswith(_XLS_START):
            yield from self._sheet_sources(excel.xls_sheets(whole(content, "the workbook")), member)
        elif head.startswith(_PARQUET_START) or kind == "parquet":
            from bnner.reading.formats.parquet import read_parquet

            yield Source(member, read_parquet(seekable()))
        elif head.startswith(AVRO_START) or kind == "avro":
            yield Source(member, read_avro(content))
        elif WARC_START.match(head):
            yield Source(member, read_warc(content, self._pages), has_fields=False, is_crawl=True)
        elif _OTHER_BINARY.match(head):
            raise InputError(_UNREADABLE)
        elif kind == "binary":
            raise InputError(f"the file is damaged, or is not what {format_suffix(name)} says; see --input-format")
        else:
            yield self._decoded_source(kind, content, member)

    def _decoded_source(self, kind: str | None, content: Iterable[bytes], member: str) -> Source:
        """A file in Unicode is read as that, whatever the options say."""
        head, content = peek(as_utf8(content))
        if self._options.encoding == "iscii" and (head.isascii() or is_one_byte(head)):
            source = self._text_source(kind, from_iscii(content), member)
            return source if head.isascii() else replace(source, change=ISCII_CONVERTED)
        is_ansi = self._options.convert_legacy and kind not in ("html", "xml") and is_one_byte(head)
        return self._text_source(kind, from_windows_1252(content) if is_ansi else content, member)

    def _text_source(self, kind: str | None, content: Iterable[bytes], member: str) -> Source:
        head, content = peek(content)
        if DOC_START.match(head) and kind in (None, "text", "xml") and self._options.input_format != "text":
            return Source(member, read_wikiextractor(content))
        kind = kind or _guess_format(head)
        if kind in ("csv", "tsv"):
            return Source(member, read_delimited(content, "," if kind == "csv" else "\t", self._headers, self._warn))
        if kind == "text":
            return Source(member, read_plain_text(content, self._options.split), has_fields=False)
        if kind == "html":
            return Source(member, read_html(content, self._pages), has_fields=False)
        return Source(member, read_xml(content) if kind == "xml" else read_json(content))

    def _zip_sources(self, stream: IO[bytes], member: str, depth: int) -> Iterator[Source]:
        archive = archives.open_zip(stream)
        if "xl/workbook.xml" in archive.namelist():
            return self._sheet_sources(excel.xlsx_sheets(stream), member)
        if not _OTHER_OFFICE_PARTS.isdisjoint(archive.namelist()):
            raise InputError(_UNREADABLE)
        return self._archive_sources(archives.zip_members(archive), member, depth)

    def _sheet_sources(self, sheets: list[excel.Sheet], member: str) -> Iterator[Source]:
        for name, rows in sheets:
            yield Source(f"{member}/{name}", excel.read_sheet(rows, self._headers, self._warn))

    def _archive_sources(self, files: Iterator[archives.Member], member: str, depth: int) -> Iterator[Source]:
        """They are chosen as a folder's are."""
        if depth >= MAX_ARCHIVE_NESTING:
            raise InputError(f"archives are nested more than {MAX_ARCHIVE_NESTING} deep")
        read, skipped = 0, None
        for name, content in files:
            if any(part.startswith(HIDDEN_PREFIXES) and part != ".." for part in name.split("/")):
                continue
            is_known = self._options.input_format or format_suffix(name) in ("", *FORMAT_OF_SUFFIX)
            if not is_known or _ABOUT_THE_DATA.fullmatch(name.rpartition("/")[2]):
                skipped = skipped or name
                continue
            read += 1
            with naming(name):
                yield from self.sources(name, content, None, f"{member}/{name}", depth + 1)
        if not read:
            raise InputError("the archive holds no file of a known type; see --input-format")
        if skipped:
            self._warn(f"files that are not text to tag, such as {skipped!r}, were skipped")


def _guess_format(head: bytes) -> str:
    if re.match(rb'\s*(?:\[\s*)?\{\s*"', head):
        return "json"
    if re.match(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)", head, re.IGNORECASE):
        return "html"
    if re.match(rb"\s*<(?:\?xml|mediawiki|rss|feed)", head):
        return "xml"
    if b"\0\0" in head[:1024]:
        raise InputError("cannot tell the format from the name or content; name it with --input-format")
    return "text"
