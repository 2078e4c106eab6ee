"""How often the compiled decoder and CRFsuite's own tagger give the same tags, over all of six-papers."""

import sys

import numpy as np
from common import DATA

from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.tagger import open_model
from bnner.text.segmenter import segmenter
from bnner.training.self_training import raw_documents


def main(name: str = "default") -> None:
    model, _ = open_model(name, None, TagOptions())
    compiled, reference = Annotator(model, compiled=True), Annotator(model, compiled=False)
    tokens = other_pos = other_ner = 0
    for document in raw_documents([DATA / "news/six-papers.jsonl.gz"], "bn"):
        segments = segmenter("bn").segment([document.text])
        for ours, theirs in zip(compiled.annotate(segments), reference.annotate(segments), strict=True):
            tokens += (size := len(ours.pos))
            other_pos += int(np.count_nonzero(ours.pos != theirs.pos))
            other_ner += int(np.count_nonzero(ours.spans.iob2(size) != theirs.spans.iob2(size)))
    print(f"{name}: of {tokens:,} tokens, {other_pos} differ in POS tag and {other_ner} in entity tag")


if __name__ == "__main__":
    main(*sys.argv[1:])
