"""The output folder, and the record of what has been fetched into it.

An article is first committed to the record, with its address. It then goes out in a file that is written whole and
never changed. So a kill loses and doubles nothing, and `bnner tag` has only new files to tag.
"""

import hashlib
import sqlite3
from datetime import UTC, datetime
from pathlib import Path

import orjson

from bnner.crawl.corpus_files import Article, corpus_bytes
from bnner.errors import OutputError
from bnner.paths import write_whole

STATE_NAME = ".crawl.sqlite"
FORMAT_VERSION = 1

_ARTICLES_PER_FILE = 500
_MOST_RUNS_FOR_A_PAGE = 5
_TABLES = f"""
CREATE TABLE IF NOT EXISTS done (key TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS failed (url TEXT PRIMARY KEY, runs INTEGER);
CREATE TABLE IF NOT EXISTS unwritten (file TEXT, article BLOB);
CREATE TABLE IF NOT EXISTS pauses (site TEXT PRIMARY KEY, until REAL);
PRAGMA user_version = {FORMAT_VERSION};
"""


class Archive:
    def __init__(self, folder: Path, kind: str) -> None:
        self._folder, self._kind = folder, kind
        state = folder / STATE_NAME
        if not state.exists() and any(folder.glob("articles-*")):
            raise OutputError(f"{folder} has articles but no {STATE_NAME}, so they would be stored again; use another")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(state, timeout=0)
            # The lock lasts until this process ends, however it does.
            self._db.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
            if self._db.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                raise OutputError(f"{state} is from a newer bnner; upgrade it")
            self._db.executescript(_TABLES)
        except (OSError, sqlite3.Error) as error:
            cause = "another crawl is using it" if "locked" in str(error) else error
            raise OutputError(f"cannot crawl into {folder}: {cause}") from error

    def close(self) -> None:
        self._db.close()

    def has(self, key: str) -> bool:
        return self._db.execute("SELECT 1 FROM done WHERE key = ?", [key]).fetchone() is not None

    def finish(self, *keys: str) -> None:
        """Each is a page's address, or stands for a day or a text."""
        with self._db:
            self._db.executemany("INSERT OR IGNORE INTO done VALUES (?)", [[key] for key in keys])
            self._db.executemany("DELETE FROM failed WHERE url = ?", [[key] for key in keys])

    def fail(self, url: str) -> None:
        with self._db:
            self._db.execute("INSERT INTO failed VALUES (?, 1) ON CONFLICT DO UPDATE SET runs = runs + 1", [url])

    def to_retry(self) -> list[str]:
        return [url for (url,) in self._db.execute("SELECT url FROM failed WHERE runs < ?", [_MOST_RUNS_FOR_A_PAGE])]

    def add(self, article: Article, urls: list[str], canonical: str | None) -> bool:
        """False if it is there already, under another address."""
        # Some sites give every page one canonical address, so that counts only with the headline.
        parts = [article["text"], *([canonical] if canonical else [])]
        keys = [hashlib.sha256(f"{article.get('title')}\n{part}".encode()).hexdigest()[:32] for part in parts]
        is_new = not any(map(self.has, keys))
        if is_new:
            self._db.execute("INSERT INTO unwritten VALUES (NULL, ?)", [orjson.dumps(article)])
        self.finish(*keys, *urls)
        if self._db.execute("SELECT count(*) FROM unwritten").fetchone()[0] >= _ARTICLES_PER_FILE:
            self.write_out()
        return is_new

    def write_out(self) -> None:
        """The name is committed first, so that after a kill the same file is written again."""
        name = f"articles-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.{self._kind}"
        with self._db:
            self._db.execute("UPDATE unwritten SET file = ? WHERE file IS NULL", [name])
        for (file,) in self._db.execute("SELECT DISTINCT file FROM unwritten").fetchall():
            rows = self._db.execute("SELECT article FROM unwritten WHERE file = ? ORDER BY rowid", [file])
            articles = [orjson.loads(article) for (article,) in rows]
            write_whole(self._folder / file, corpus_bytes(articles, file.rpartition(".")[2]))
            with self._db:
                self._db.execute("DELETE FROM unwritten WHERE file = ?", [file])

    def pause(self, site: str, until: float) -> None:
        with self._db:
            self._db.execute("REPLACE INTO pauses VALUES (?, ?)", [site, until])

    def paused_until(self, site: str) -> float:
        return float(self._db.execute("SELECT total(until) FROM pauses WHERE site = ?", [site]).fetchone()[0])
