"""Tells the format of a labelled file, and parses it."""

import re
from collections.abc import Iterator

from bnner.labelled.columns import parse_columns
from bnner.labelled.json_records import parse_json
from bnner.labelled.options import LabelOptions
from bnner.labelled.parsed import Lines, ParsedSentence, Remarks
from bnner.labelled.ssf import is_ssf, parse_ssf
from bnner.labelled.webanno import parse_webanno
from bnner.labelled.word_tags import parse_word_tags, tag_separator

_SAMPLE_LINES = 2000
_JSON_START = re.compile(r'(?:\[\s*)*\{\s*"|(?:\[\s*)+"[^"\t]')


def parse(lines: Lines, remarks: Remarks, options: LabelOptions) -> Iterator[ParsedSentence]:
    sample = [line for _, line in lines[:_SAMPLE_LINES] if line.strip(" \t;,") and not line.startswith("# ")]
    if _JSON_START.match(" ".join(sample[:5]).lstrip()):
        return parse_json(lines, remarks, options.language)
    if sample and sample[0].startswith("#FORMAT=WebAnno"):
        return parse_webanno(lines, remarks)
    if is_ssf(sample):
        return parse_ssf(lines)
    if separator := tag_separator(sample):
        return parse_word_tags(lines, separator, remarks)
    return parse_columns(lines, sample, remarks, options)
