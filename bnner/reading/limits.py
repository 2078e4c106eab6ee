"""Bounds on one record, far above any real article, that keep a worker's memory bounded."""

MAX_RECORD_BYTES = 16 * 2**20
"""Of one line, row, element, block, page or HTML file, after decompression, as UTF-8."""

MAX_NESTING = 100
"""Of JSON containers and XML elements."""

MAX_ARCHIVE_NESTING = 3

MAX_BLOCK_BYTES = 256 * 2**20
"""Of what must be held whole, after decompression: an Avro block, a part of a workbook, a JSON table that is stored
by column, and a zip, Parquet or Excel file inside an archive."""

MAX_REJECTED_CONTENT = 2**20
"""Characters of a rejected record that are copied to the output; its position leads to the rest."""

TOO_LARGE = f"the record is larger than {MAX_RECORD_BYTES // 2**20} MiB"
TOO_DEEP = f"the record is nested more than {MAX_NESTING} levels deep"
OVER_BLOCK_LIMIT = f"larger than {MAX_BLOCK_BYTES // 2**20} MiB"
