import bz2
import gzip
import io
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnner import InputError
from bnner.reading.limits import MAX_RECORD_BYTES
from bnner.wikipedia.dump import Page, read_pages


def page(title, text="লেখা"):
    return f"<page><title>{title}</title><ns>0</ns><revision><text>{text}</text></revision></page>\n"


PARTS = ["<mediawiki>\n", *map(page, range(12)), "</mediawiki>\n"]
XML = "".join(PARTS).encode()
DUMPS = {
    "plain": XML,
    "utf-16": XML.decode().encode("utf-16"),
    "gzip": gzip.compress(XML),
    "bzip2": bz2.compress(XML),
    "multistream": b"".join(bz2.compress(part.encode()) for part in PARTS),
    "streams that cut pages": b"".join(bz2.compress(XML[at : at + 101]) for at in range(0, len(XML), 101)),
}


def read(data, sections=1):
    return [list(read_pages(io.BytesIO(data), len(data), section, sections)) for section in range(sections)]


@given(st.sampled_from(list(DUMPS)), st.integers(1, 200))
def test_any_sections_hold_each_page_once(kind, sections):
    found = read(DUMPS[kind], sections)
    assert sorted(int(each.title) for pages in found for each in pages) == list(range(12))
    assert sections == 1 or max(map(len, found)) < 12


@given(st.sampled_from(list(DUMPS)), st.integers(1, 9), st.floats(0.1, 0.99))
def test_a_truncated_dump_fails(kind, sections, share):
    with pytest.raises(InputError, match="truncated"):
        read(DUMPS[kind][: int(len(DUMPS[kind]) * share)], sections)


@pytest.mark.parametrize("kind", DUMPS)
def test_each_section_reports_how_far_it_is(kind):
    parts_read = []
    pages = list(read_pages(io.BytesIO(DUMPS[kind]), len(DUMPS[kind]), 1, 2, parts_read.append))
    assert len(parts_read) == len(pages)
    assert 0 < parts_read[0] <= parts_read[-1] == 1


def test_a_dump_cut_between_streams_fails():
    with pytest.raises(InputError, match="truncated"):
        read(b"".join(bz2.compress(part.encode()) for part in PARTS[:-1]), 3)


def test_bad_pages_are_rejected_by_name():
    bad = [
        page("ভাঙা", "<a>"),
        page("গভীর", "<a>" * 200 + "</a>" * 200),
        page("বড়", "a" * (MAX_RECORD_BYTES + 10**6)),
    ]
    ((*rejected, good),) = read("".join(["<mediawiki>", *bad, page("ভালো"), "</mediawiki>"]).encode())
    assert [(each.content, each.reason) for each in rejected] == [
        ("ভাঙা", "bad-xml"),
        ("গভীর", "too-deep"),
        ("বড়", "too-large"),
    ]
    assert good == Page("ভালো", 0, None, "লেখা")


@pytest.mark.slow
def test_the_shared_dumps_have_the_pages_that_a_plain_parser_finds(shared_data):
    paths = list((shared_data / "wikipedia").rglob("*.xml.bz2"))
    assert len(paths) == 10
    for path in paths:
        expected = len(ElementTree.fromstring(bz2.decompress(path.read_bytes())).findall("{*}page"))
        pages = [each for section in read(path.read_bytes(), 2) for each in section]
        assert sum(isinstance(each, Page) for each in pages) == expected, path.name
