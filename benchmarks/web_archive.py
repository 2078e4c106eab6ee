"""Peak memory of `bnner tag` on a WARC file that warcio wrote, and on one of ten times as many pages."""

import html
import io
import shutil
import sys
from itertools import islice

from common import DATA, WORK, measure
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from bnner.training.self_training import raw_documents

PAGES = 1600


def main() -> None:
    archive, output = WORK / "pages.warc.gz", WORK / "tagged-pages"
    for pages in (PAGES, 10 * PAGES):
        with archive.open("wb") as stream:
            writer = WARCWriter(stream)
            for number, article in enumerate(islice(raw_documents([DATA / "news-more/ittefaq.jsonl.gz"], "bn"), pages)):
                body = "".join(f"<p>{html.escape(line)}</p>" for line in article.text.splitlines())
                page = io.BytesIO(f"<html><meta charset=utf-8><body><article>{body}</article></html>".encode())
                headers = StatusAndHeaders("200 OK", [("Content-Type", "text/html")], "HTTP/1.1")
                url = f"https://paper.example/{number}"
                writer.write_record(writer.create_warc_record(url, "response", page, http_headers=headers))
        shutil.rmtree(output, ignore_errors=True)
        run = measure(sys.executable, "-m", "bnner_pipelines", "tag", archive, "--output", output, cores=1)
        print(f"{pages:,} pages, {archive.stat().st_size / 1e6:.0f} MB: {run}", flush=True)


if __name__ == "__main__":
    main()
