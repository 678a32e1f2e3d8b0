"""Counting the items of a stream as they pass."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def counted(items: Iterable[Item], counts: Counter[str], name: str) -> Iterator[Item]:
    """Yield the items, and add 1 to `counts[name]` for each."""
    for item in items:
        counts[name] += 1
        yield item
