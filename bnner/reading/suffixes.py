"""What a file's name says of it."""

from pathlib import PurePosixPath

from bnner.reading.streams import COMPRESSION_SUFFIXES

HIDDEN_PREFIXES = (".", "_", "~$")

FORMAT_OF_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "json"),
    **dict.fromkeys((".txt", ".text"), "text"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".xml", ".rss", ".atom", ".rdf"), "xml"),
    **dict.fromkeys((".tsv", ".tab"), "tsv"),
    **dict.fromkeys((".zip", ".xlsx", ".xlsm", ".xls"), "binary"),
    **dict.fromkeys((".tar", ".tgz", ".tbz2", ".txz", ".warc", ".wet"), "binary"),
    ".csv": "csv",
    ".avro": "avro",
    ".parquet": "parquet",
}
PACKED_SUFFIXES = (*COMPRESSION_SUFFIXES, ".avro", ".parquet", ".zip", ".xlsx", ".xlsm", ".tgz", ".tbz2", ".txz")


def format_suffix(path: str) -> str:
    """`.jsonl` for `a.JSONL.gz`; empty if there is none."""
    name = PurePosixPath(path.lower())
    return PurePosixPath(name.stem).suffix if name.suffix in COMPRESSION_SUFFIXES else name.suffix
