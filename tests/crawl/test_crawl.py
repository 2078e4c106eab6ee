"""The command against a real server on loopback."""

import gzip
import json
import os
import re
import shlex
import subprocess
import sys
import threading
import time
from datetime import date
from itertools import pairwise

import pytest

MENU = '<nav><a href="/">প্রচ্ছদ</a> <a href="/sport">খেলা</a> <a href="/weather.html">পূর্বাভাস</a></nav>'
BODY = ["রহিম উদ্দিন আজ সকালে খুলনায় {} নম্বর পাঠাগার চালু করেন। সেখানে দুই হাজার বই আছে।", "শিশুরা বিনা খরচে পড়তে পারবে।"]


def page(heading, body, head=""):
    return (
        f"<html><head><title>{heading} | দৈনিক নমুনা</title>{head}</head><body>{MENU}<div><h1>{heading}</h1>{body}</div>"
        "<footer>সম্পাদক ও প্রকাশকের অনুমতি ছাড়া কোনো লেখা ছাপা যাবে না।</footer></body></html>"
    )


def article(number):
    head = '<meta property="article:section" content="দেশ">'
    byline = '<div class="byline">নিজস্ব প্রতিবেদক, খুলনা</div><time>৫ জানুয়ারি ২০২৬</time>'
    return page(
        f"খুলনায় আরও একটি পাঠাগার {number}", byline + "".join(f"<p>{each.format(number)}</p>" for each in BODY), head
    )


def index(*links):
    return page("আর্কাইভ", "".join(link if "<" in link else f'<a href="{link}">খবর</a>' for link in links))


def stories(site, *numbers):
    site.pages |= {f"/news/{number}": article(number) for number in numbers}
    return [f"/news/{number}" for number in numbers]


@pytest.fixture
def crawl(run_bnner, site, tmp_path):
    def run(*flags, source="/archive/%Y-%m-%d", days=("2026-01-05", "2026-01-05"), code=0):
        dates = ["--from", days[0], "--to", days[1]] if days else []
        command = ["crawl", site.url + source, *dates, "--output", tmp_path / "archive", "--delay", 0, *flags]
        return run_bnner(*command, code=code).stderr

    return run


@pytest.fixture
def stored(tmp_path):
    def read():
        files = sorted((tmp_path / "archive").glob("*.jsonl"))
        return [json.loads(line) for file in files for line in file.read_text().splitlines()]

    return read


def numbers(articles):
    return [int(each["title"].split()[-1]) for each in articles]


def test_an_archive_is_crawled_once_and_only_its_articles_are_kept(site, new_site, crawl, stored):
    other, prose = new_site(), f"<p>{BODY[0] * 2}</p>"
    teasers = "".join(f'<h2><a href="/news/{n}">খেলার খবর</a></h2><p>{BODY[0].format(n)}</p>' for n in (1, 2, 3))
    site.pages |= {
        "/robots.txt": "User-agent: bnner\nDisallow: /private/*\n",
        "/archive/2026-01-05": index(
            *stories(site, 1, 2),
            *("/news/1#top", "/news/2?utm_source=x", "/print/1", "/moved", "/ads/7", "/offer", "/english", "/a.jpg"),
            *("/private/1", "/to-private", "/away", f"{other.url}/news/9", "mailto:desk@a.example", "http://[bad"),
            '<a href="?page=2">২</a> <a rel="next" href="/archive/2026-01-09">পরের দিন</a>',
        ),
        "/archive/2026-01-05?page=2": index(*stories(site, 3), '<a href="/archive/2026-01-05/3">পরবর্তী</a>'),
        "/archive/2026-01-05/3": index(*stories(site, 4)),
        "/archive/2026-01-07": index("/news/4", *stories(site, 5)),
        "/": index("/news/1"),
        "/print/1": article(1),
        "/moved": (301, {"Location": "/news/2"}),
        "/to-private": (302, {"Location": "/private/2"}),
        "/away": (302, {"Location": f"{other.url}/news/9"}),
        "/ads/7": page("নতুন ফ্ল্যাট কিনুন আজই সস্তায়", prose),
        "/offer": page("বিজ্ঞাপন", prose),
        "/weather.html": page("ঢাকার আকাশ আজ মেঘলা থাকবে", prose),
        "/sport": page("খেলা", teasers),
        "/english": page(
            "A new library opens", "<p>It has two thousand books. Children may read them for free.</p>" * 2
        ),
    }
    days = ("2026-01-05", "2026-01-07")
    said = crawl("--contact", "desk@a.example", days=days)
    assert numbers(stored()) == [1, 2, 3, 4, 5]
    assert stored()[0] == {
        "url": f"{site.url}/news/1",
        "title": "খুলনায় আরও একটি পাঠাগার 1",
        "date": "2026-01-05",
        "section": "দেশ",
        "reporter": "নিজস্ব প্রতিবেদক",
        "location": "খুলনা",
        "text": "\n".join(BODY).format(1),
    }
    assert "days: 2 read, 0 read before, 1 with no index page, 0 failed" in said
    assert other.requests == []
    assert not [path for path in site.paths() if path.startswith(("/private", "/a.jpg", "/archive/2026-01-09"))]
    assert [agent.startswith("bnner/") and "desk@a.example" in agent for agent in site.agents] == [True]

    site.requests.clear()
    site.pages["/archive/2026-01-06"] = index("/news/1", *stories(site, 6))
    assert "Stored 1 new" in crawl(days=days)
    assert (site.paths(), numbers(stored())) == (["/robots.txt", "/archive/2026-01-06", "/news/6"], [1, 2, 3, 4, 5, 6])


@pytest.mark.parametrize("kind", ["jsonl", "xml"])
def test_the_archive_is_tagged_and_induced_from_with_no_flags(
    site, crawl, run_bnner, small_model, part_lines, tmp_path, kind
):
    site.pages["/archive/2026-01-05"] = index(*stories(site, 1, 2))
    site.pages["/news/2"] = article(2).replace("পারবে", "পারবে &amp; ৩ &lt; ৫")
    crawl("--format", kind)
    reading = ["--keep", "date,section,location", "--headline"]
    run_bnner("tag", tmp_path / "archive", "--model", small_model, "--output", tmp_path / "plain")
    run_bnner("tag", tmp_path / "archive", "--model", small_model, "--output", tmp_path / "out", *reading)
    records = list(map(json.loads, part_lines(tmp_path / "out")))
    assert (len(part_lines(tmp_path / "plain")), len(records)) == (6, 8)
    assert (records[0]["doc_id"], records[0]["text"]) == (f"{site.url}/news/1", "খুলনায় আরও একটি পাঠাগার 1")
    assert records[-1]["meta"] == {"date": "2026-01-05", "section": "দেশ", "location": "খুলনা"}
    assert records[-1]["text"].endswith("পারবে & ৩ < ৫।")
    run_bnner("induce", "--corpus", tmp_path / "archive", "--no-clusters", "--min-count", 1, "--output", tmp_path / "r")
    assert "পাঠাগার" in (tmp_path / "r/lexicon.tsv").read_text()


def drips(request):
    for byte in b"HTTP/1.0 200 OK\r\n" + b"X: y\r\n" * 20:
        request.wfile.write(bytes([byte]))
        time.sleep(0.05)


def test_bad_pages_fail_alone_and_passing_errors_are_tried_again(site, crawl, stored):
    bomb = gzip.compress(b" " * 50_000_000)
    bad = {
        "/slow": drips,
        "/loop": (302, {"Location": "/loop"}),
        "/huge": b" " * 9_000_000,
        "/bomb": lambda request: request.answer(200, {"Content-Encoding": "gzip"}, bomb),
        "/cut": lambda request: request.answer(200, {"Content-Length": 99_999}, article(7).encode()),
        "/down": (500, {}),
    }
    site.pages |= bad | {"/archive/2026-01-05": index(*bad, "/gone", "/busy", *stories(site, 2))}
    site.pages["/busy"] = [(503, {}), (429, {"Retry-After": 1}), article(1)]
    said = crawl("--timeout", 1)
    assert numbers(stored()) == [1, 2]
    assert "10 (4 missing, 3 unreachable, 1 redirect-loop, 2 too-large) failed" in said
    assert f"{site.url}/slow: it took more than 1 s" in said
    assert site.times("/busy")[2] - site.times("/busy")[1] >= 1

    site.requests.clear()
    site.pages |= {path: article(number) for number, path in enumerate(["/slow", "/loop", "/cut", "/down"], 3)}
    crawl()
    assert (site.paths(), numbers(stored())) == (["/robots.txt", "/slow", "/loop", "/cut", "/down"], [1, 2, 3, 4, 5, 6])


@pytest.mark.parametrize(("robots", "delay"), [("", 0.15), ("User-agent: *\nCrawl-delay: 0.15", 0)])
def test_requests_are_spaced(site, crawl, robots, delay):
    site.pages |= {"/robots.txt": robots, "/archive/2026-01-05": index(*stories(site, 1, 2), "/other")}
    crawl("--delay", delay, "--links", r"/news/\d")
    assert site.paths() == ["/robots.txt", "/archive/2026-01-05", "/news/1", "/news/2"]
    assert min(later - earlier for (_, earlier), (_, later) in pairwise(site.requests)) >= 0.14


@pytest.mark.parametrize(
    ("pages", "message"),
    [
        ({"/robots.txt": (503, {})}, "so nothing may be fetched"),
        ({"/robots.txt": (501, {})}, "so nothing may be fetched"),
        ({"/robots.txt": "User-agent: *\nDisallow: /"}, "robots.txt disallows it"),
        ({"/archive/2026-01-05": (403, {})}, "HTTP status 403"),
    ],
)
def test_an_index_that_cannot_be_read_fails_the_run(site, crawl, pages, message):
    site.pages |= pages
    assert message in crawl(code=1)


def test_a_long_retry_after_holds_for_the_next_run_too(site, crawl):
    site.pages["/archive/2026-01-05"] = (429, {"Retry-After": 7200})
    assert "left alone until" in crawl(code=1)
    site.requests.clear()
    assert ("left alone until" in crawl(code=1), site.requests) == (True, [])


def test_sitemaps_and_feeds(site, crawl, stored):
    def entries(form, days):
        return "".join(
            form.format(site.url + link, day) for link, day in zip(stories(site, *days), days.values(), strict=True)
        )

    urls = entries("<url><loc>{}</loc><lastmod>{}</lastmod></url>", {1: "2026-01-05T10:00:00+06:00", 2: "2025-01-01"})
    items = entries("<item><link>{}</link><pubDate>{}</pubDate></item>", {1: "", 3: "Mon, 05 Jan 2026 10:00:00 GMT"})
    site.pages |= {
        "/sitemap.xml": f"<sitemapindex><sitemap><loc>{site.url}/a.xml.gz</loc></sitemap></sitemapindex>",
        "/a.xml.gz": gzip.compress(
            f'<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">{urls}</urlset>'.encode()
        ),
        "/rss": f'<rss version="2.0"><channel>{items}</channel></rss>',
        "/atom": '<feed xmlns="http://www.w3.org/2005/Atom"><entry><link href="/news/2"/></entry></feed>',
    }
    for source in ("/sitemap.xml", "/rss"):
        crawl(source=source)
    crawl(source="/atom", days=None)
    assert numbers(stored()) == [1, 3, 2]
    assert "no such page" in crawl(source="/feed", days=None, code=1)


def test_after_a_kill_nothing_is_lost_or_fetched_again(site, crawl, stored, tmp_path):
    reached, released = threading.Event(), threading.Event()
    site.pages["/archive/2026-01-05"] = index(*stories(site, 1, 2, 3, 4))
    site.pages["/news/3"] = [lambda _: (reached.set(), released.wait(60)), article(3)]
    command = [
        "crawl",
        f"{site.url}/archive/%Y-%m-%d",
        "--to",
        "2026-01-05",
        "--delay",
        "0",
        "--output",
        tmp_path / "archive",
    ]
    with subprocess.Popen([sys.executable, "-m", "bnner_pipelines", *command]) as first:
        try:
            assert reached.wait(60)
            assert "another crawl is using it" in crawl(code=1)
        finally:
            first.kill()
            released.set()
    site.requests.clear()
    crawl()
    assert numbers(stored()) == [1, 2, 3, 4]
    assert site.paths() == ["/robots.txt", "/archive/2026-01-05", "/news/3", "/news/4"]


def test_an_archive_in_a_bijoy_font(site, crawl, stored):
    body = '<font face="SutonnyMJ"><h1>XvKvq evm Pjvi Lei</h1>' + "<p>Avwg evsjvq Mvb MvB| iwng XvKvq _v‡Kb|</p>" * 3
    site.pages |= {
        "/archive/2026-01-05": index("/1"),
        "/1": f"<html><body>{body}</font></body></html>".encode("cp1252"),
    }
    crawl("--convert-legacy")
    assert stored()[0]["text"].startswith("আমি বাংলায় গান গাই। রহিম ঢাকায় থাকেন।")


@pytest.mark.slow
def test_three_nights_of_the_systemd_unit(site, examples, tmp_path):
    unit = (examples.parent / "deploy/systemd/bnner-tag.service").read_text()
    settings = dict(each.split("=") for line in re.findall("(?m)^Environment=(.*)", unit) for each in line.split())
    today = date.today()
    settings |= {"ARCHIVE": tmp_path / "archive", "OUTPUT": tmp_path / "tagged", "SINCE": today}
    settings["PAPER"] = settings["PAPER"].replace("https://paper.example", site.url).replace("%%", "%")
    line = re.search("(?m)^ExecStart=(.*)", unit.replace("\\\n", " "))[1]
    command = shlex.split(line.replace("$$", "$").replace("/opt/bnner/bin", os.path.dirname(sys.executable)))
    environment = {name: str(value) for name, value in settings.items()} | {"LANG": "C", "no_proxy": "127.0.0.1"}
    for published, new, total in [((1, 2), 2, 2), ((1, 2, 3), 1, 3), ((), 0, 3)]:
        site.pages[f"/archive/{today}"] = index(*stories(site, *published)) if published else (403, {})
        night = subprocess.run(command, env=environment, cwd="/", capture_output=True, text=True)
        assert (night.returncode, "now holds" in night.stderr) == (0 if published else 1, True), night.stderr
        manifest = json.loads((tmp_path / "tagged/manifest.json").read_text())
        assert (manifest["run"]["counts"]["tagged"], manifest["counts"]["tagged"]) == (new, total)
