"""Many small requests at once, since each spends most of its time waiting."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

THREADS = 10


def map_concurrently(function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """In order. The first error is raised at once, and what has not begun is dropped."""
    pool = ThreadPoolExecutor(THREADS)
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
