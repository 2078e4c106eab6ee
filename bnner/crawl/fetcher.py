"""Fetches a site's pages politely, within bounds of size and time, and never leaves the site."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any
from urllib.parse import urljoin

import requests
import urllib3
from protego import Protego

from bnner.crawl.addresses import resolved, site_of
from bnner.errors import InputError
from bnner.version import __version__

AGENT = "bnner"
MAX_PAGE_BYTES = 8 * 2**20
MAX_LIST_BYTES = 64 * 2**20

_TRIES, _MOST_REDIRECTS = 3, 10
_LONGEST_WAIT = 900
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524}
_NOT_TEXT = ("image/", "video/", "audio/", "font/", "application/pdf")


class NotFetched(Exception):
    """`reason` is a short fixed name, for counting."""

    def __init__(self, reason: str, detail: str = "", *, status: int = 0) -> None:
        super().__init__(detail or reason)
        self.reason, self.status = reason, status


class SiteClosed(InputError):
    """No more requests may be made in this run."""


@dataclass(frozen=True, slots=True)
class Response:
    url: str
    status: int
    headers: Mapping[str, str]
    body: bytes


class Fetcher:
    """`on_pause` is told the time until which the site has asked to be left alone."""

    def __init__(
        self, start: str, *, delay: float, timeout: float, contact: str | None, on_pause: Callable[[float], None]
    ) -> None:
        self.site, self._delay, self._timeout, self._on_pause = site_of(start), delay, timeout, on_pause
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"{AGENT}/{__version__} ({contact or 'news corpus crawler'})"
        self._robots: dict[str, Protego] = {}
        self.not_before = 0.0

    def fetch(self, url: str, limit: int = MAX_PAGE_BYTES, *, obeys_robots: bool = True) -> Response:
        for _ in range(_MOST_REDIRECTS):
            if site_of(url) != self.site:
                raise NotFetched("off-site", f"it leads off the site, to {url}")
            if obeys_robots and not self._robots_for(url).can_fetch(url, AGENT):
                raise NotFetched("disallowed", "robots.txt disallows it")
            response = self._with_retries(url, limit)
            if response.status == 200:
                return response
            if not (300 <= response.status < 400 and "Location" in response.headers):
                reason = "missing" if response.status in (404, 410) else "refused"
                raise NotFetched(reason, f"HTTP status {response.status}", status=response.status)
            # Headers are read as Latin-1, but servers send UTF-8.
            url = resolved(url, response.headers["Location"].encode("latin-1").decode(errors="replace")) or ""
        raise NotFetched("redirect-loop", f"more than {_MOST_REDIRECTS} redirects")

    def _robots_for(self, url: str) -> Protego:
        """As RFC 9309 says, a missing file allows everything, and one that cannot be reached allows nothing."""
        address = urljoin(url, "/robots.txt")
        if address not in self._robots:
            try:
                text = self.fetch(address, obeys_robots=False).body.decode("utf-8-sig", "replace")
            except NotFetched as error:
                if error.reason not in ("missing", "refused", "redirect-loop") or error.status >= 500:
                    raise SiteClosed(f"cannot read {address}, so nothing may be fetched: {error}") from error
                text = ""
            robots = self._robots[address] = Protego.parse(text)
            if (asked := robots.crawl_delay(AGENT) or 0) > self._delay:
                self.not_before, self._delay = self.not_before + asked - self._delay, asked
        return self._robots[address]

    def _with_retries(self, url: str, limit: int) -> Response:
        for attempt in range(_TRIES):
            self._wait()
            asked = 0.0
            try:
                response = self._within_time(url, limit)
            except (OSError, urllib3.exceptions.HTTPError, ValueError) as error:
                failure = NotFetched("unreachable", _cause(error, self._timeout))
            else:
                if response.status not in _PASSING_STATUSES:
                    return response
                failure, asked = NotFetched("unreachable", f"HTTP status {response.status}"), _retry_after(response)
            finally:
                self.not_before = time.time() + self._delay
            self.not_before = time.time() + max(asked, max(self._delay, 0.1) * 2 ** (attempt + 1))
            if asked:
                self._on_pause(self.not_before)
        raise failure

    def _wait(self) -> None:
        seconds = self.not_before - time.time()
        if seconds > max(_LONGEST_WAIT, self._delay * 2**_TRIES):
            raise SiteClosed(f"the site asks to be left alone until {time.ctime(self.not_before)}; run again then")
        time.sleep(max(seconds, 0))

    def _within_time(self, url: str, limit: int) -> Response:
        """A socket's own timeout does not end a reply that comes a byte at a time."""
        outcome: Future[Response] = Future()

        def request() -> None:
            try:
                outcome.set_result(self._request(url, limit))
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=request, daemon=True).start()
        return outcome.result(self._timeout)

    def _request(self, url: str, limit: int) -> Response:
        deadline, body = time.monotonic() + self._timeout, bytearray()
        request = self._session.prepare_request(requests.Request("GET", url))
        settings: Mapping[str, Any] = self._session.merge_environment_settings(url, {}, True, None, None)
        # The session itself would read the whole body of a redirect.
        with self._session.get_adapter(url).send(request, timeout=self._timeout, **settings) as reply:
            if reply.status_code == 200 and reply.headers.get("Content-Type", "").startswith(_NOT_TEXT):
                raise NotFetched("not-an-article")
            while reply.status_code == 200 and (piece := reply.raw.read1(2**16, decode_content=True)):
                body += piece
                if len(body) > limit:
                    raise NotFetched("too-large", f"it is larger than {limit // 2**20} MiB")
                if time.monotonic() > deadline:
                    raise TimeoutError
            return Response(url, reply.status_code, reply.headers, bytes(body))


def _retry_after(response: Response) -> float:
    try:
        return float(urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0")))
    except urllib3.exceptions.InvalidHeader:
        return 0


def _cause(error: BaseException, timeout: float) -> str:
    if isinstance(error, TimeoutError | requests.Timeout | urllib3.exceptions.ReadTimeoutError):
        return f"it took more than {timeout:g} s"
    while error.__context__:
        error = error.__context__
    return str(error)
