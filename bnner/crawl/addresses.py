"""A site's addresses: which are its own, and which are the index pages of its days."""

import re
from dataclasses import dataclass
from datetime import date
from urllib.parse import urljoin, urlsplit, urlunsplit

from requests.utils import requote_uri

# `%B2` is part of an escaped letter, and no month's name.
_DATE_FIELD = re.compile(r"%(?:-?[md]|[Yyj]|[bB](?![0-9A-Fa-f]))")
_TRACKING = re.compile(r"utm_\w+|fbclid|gclid")
_DEFAULT_PORTS = {"http": 80, "https": 443}
_PAGE_NUMBER = re.compile(r"[?&;](?:page|paged|pg|p|offset|start)=\d+|[/_-]page[/_-]?\d+")
_NOT_A_PAGE = re.compile(
    r"\.(?:jpe?g|png|gif|webp|svg|ico|pdf|zip|mp[34]|css|js|docx?|xlsx?|apk|rss|xml)$", re.IGNORECASE
)


def resolved(base: str, link: str) -> str | None:
    """Without a fragment, a password or tracking parameters. None unless it is a web address."""
    try:
        parts = urlsplit(urljoin(base, link.strip()))
        if parts.scheme not in _DEFAULT_PORTS or not parts.hostname or "@" in parts.netloc or "\\" in parts.netloc:
            return None
        host = parts.netloc.lower()
        host = host.rpartition(":")[0] if parts.port == _DEFAULT_PORTS[parts.scheme] else host
        query = "&".join(each for each in parts.query.split("&") if not _TRACKING.fullmatch(each.partition("=")[0]))
        return urlunsplit((parts.scheme, host, requote_uri(parts.path or "/"), requote_uri(query), ""))
    except ValueError:
        return None


def site_of(url: str) -> str:
    """Its host and port. `www.` and the scheme do not count."""
    return urlsplit(url).netloc.removeprefix("www.")


def may_be_page(url: str) -> bool:
    return not _NOT_A_PAGE.search(urlsplit(url).path)


def without_page_number(url: str) -> str:
    parts = urlsplit(url)
    return _PAGE_NUMBER.sub("", f"{parts.path}?{parts.query}").replace("&", "?").replace("/?", "?").rstrip("/?")


@dataclass(frozen=True, slots=True)
class Template:
    text: str

    @property
    def has_date(self) -> bool:
        return bool(_DATE_FIELD.search(self.text))

    def url(self, day: date) -> str | None:
        def value(field: re.Match[str]) -> str:
            shown = day.strftime(field[0].replace("-", ""))
            return shown.lstrip("0") if "-" in field[0] else shown

        return resolved("", _DATE_FIELD.sub(value, self.text))

    def is_index(self, url: str) -> bool:
        """Of any day."""
        marked = without_page_number(resolved("", _DATE_FIELD.sub("~DATE~", self.text)) or "")
        pattern = "[0-9A-Za-z]{1,9}".join(map(re.escape, marked.split("~DATE~")))
        return bool(re.fullmatch(pattern, without_page_number(url)))
