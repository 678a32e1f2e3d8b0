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
        started = shown

        def advance() -> None:
            nonlocal done, shown
            done += 1
            if time.monotonic() - shown >= _SECONDS_BETWEEN_LINES:
                shown, rest = time.monotonic(), f"of {total}" if total else "so far"
                if total and done < total:
                    rest += f", about {_duration((shown - started) * (total - done) / done)} left"
                log.info("%s: %d %s", description, done, rest)

        if not self._open:  # work within other work speaks only if it lasts
            log.info("%s", description)
        self._open += 1
        try:
            yield advance
        finally:
            self._open -= 1


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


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
