"""Avro's container around records that are already encoded."""

import os
from collections.abc import Iterable
from typing import IO, Any

from isal import isal_zlib

_SYNC_BYTES = 16
_WITHOUT_HEADER = -15


def write_avro(stream: IO[bytes], schema: dict[str, Any], blocks: Iterable[tuple[int, bytes]]) -> None:
    """Each block comes with its number of records. Deflate is the one codec that every Avro reader must have."""
    import fastavro

    marker = os.urandom(_SYNC_BYTES)
    fastavro.writer(stream, fastavro.parse_schema(schema), [], "deflate", sync_marker=marker)
    for count, data in blocks:
        fastavro.schemaless_writer(stream, "long", count)
        fastavro.schemaless_writer(stream, "bytes", isal_zlib.compress(data, 1, _WITHOUT_HEADER))
        stream.write(marker)
