"""What to crawl."""

import re
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True, kw_only=True)
class CrawlOptions:
    source: str
    """The address of a day's index page, with fields such as `%Y`; or that of a sitemap, a feed or one index page."""
    output: str
    first_day: date | None = None
    last_day: date | None = None
    links: re.Pattern[str] | None = None
    format: str = "jsonl"
    delay: float = 1.0
    timeout: float = 30.0
    contact: str | None = None
    language: str = "bn"
    convert_legacy: bool = False
