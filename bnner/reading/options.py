"""How to read a corpus."""

from dataclasses import dataclass

from bnner.errors import UsageError

INPUT_FORMATS = ("jsonl", "json", "csv", "tsv", "avro", "parquet", "text", "html", "xml")
ENCODINGS = ("iscii",)
SPLITS = ("line", "block", "file")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Every default is worked out from the file. Field names match whatever their case or spacing."""

    text_field: str | None = None
    id_field: str | None = None
    keep: tuple[str, ...] = ()
    """Fields to copy into `meta`."""
    headline: bool = False
    """Tag the headline too, as the first line of the document's text."""
    headline_field: str | None = None
    split: str = "line"
    """What a document is in plain text: a `line`, a `block` between empty lines, or the `file`."""
    input_format: str | None = None
    no_header: bool = False
    """The first row of a table is data. Its columns are `column1`, `column2` and so on."""
    convert_legacy: bool = False
    """Turn text in a Bijoy font into Unicode."""
    encoding: str | None = None
    """`iscii`, for text files that are not Unicode."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "keep", (self.keep,) if isinstance(self.keep, str) else tuple(self.keep))
        if self.split not in SPLITS:
            raise UsageError(f"unknown split {self.split!r}; choose from {', '.join(SPLITS)}")
        if self.input_format not in (None, *INPUT_FORMATS):
            raise UsageError(f"unknown input format {self.input_format!r}; choose from {', '.join(INPUT_FORMATS)}")
        if self.encoding not in (None, *ENCODINGS):
            raise UsageError(f"unknown encoding {self.encoding!r}; UTF-8 and UTF-16 need no flag, and `iscii` does")
