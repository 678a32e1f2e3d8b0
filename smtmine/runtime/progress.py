"""Messages and progress. Both go to the logger `smtmine`, which the command line shows."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import AbstractContextManager, contextmanager
from typing import TypeVar

Item = TypeVar("Item")

Meter = Callable[[str, int | None], AbstractContextManager[Callable[[], None]]]
"""Shows one piece of work, given its description and size. Its value counts one item as done."""

log = logging.getLogger("smtmine")

_SECONDS_BETWEEN_LINES = 15.0


class Lines:
    """Progress as plain lines: one when the work begins, then a few a minute."""

    def __init__(self) -> None:
        self._open = 0

    @contextmanager
    def __call__(self, description: str, total: int | None) -> Iterator[Callable[[], None]]:
        done, shown = 0, time.monotonic()

        def advance() -> None:
            nonlocal done, shown
            done += 1
            if time.monotonic() - shown >= _SECONDS_BETWEEN_LINES:
                log.info("%s: %d %s", description, done, f"of {total}" if total else "so far")
                shown = time.monotonic()

        if not self._open:  # work within other work speaks only if it lasts
            log.info("%s", description)
        self._open += 1
        try:
            yield advance
        finally:
            self._open -= 1


_meter: Meter = Lines()


def show_progress_with(meter: Meter) -> None:
    global _meter
    _meter = meter


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, showing how far the work has come. Worker threads show nothing."""
    if threading.current_thread() is not threading.main_thread():
        yield from items
        return
    if total is None and isinstance(items, Sized):
        total = len(items)
    with _meter(description, total) as advance:
        for item in items:
            yield item
            advance()
