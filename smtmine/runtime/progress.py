"""Messages and progress. Both go to the logger `smtmine`, which the command line shows."""

import logging
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

log = logging.getLogger("smtmine")


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, showing how far the work has come."""
    log.info(description)
    yield from items
