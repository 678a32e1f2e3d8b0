"""What a person sees on standard error: messages, and progress bars if it is a terminal."""

from __future__ import annotations

import logging
import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING

from smtmine.runtime.progress import Lines, log, show_progress_with

if TYPE_CHECKING:
    from rich.progress import Progress


def show_messages() -> None:
    log.addHandler(_Messages())
    log.setLevel("INFO")
    log.propagate = False  # some libraries give the root logger a handler
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        show_progress_with(_Bars())


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "smtmine: warning: " if record.levelno >= logging.WARNING else ""
        # While bars are drawn, rich stands in for `sys.stderr` and prints above them.
        sys.stderr.write(f"{prefix}{record.getMessage()}\n")


class _Bars:
    """A bar for each open piece of work of known size. A stream gets lines, as in a log file."""

    def __init__(self) -> None:
        self._lines = Lines()

    @cached_property
    def _progress(self) -> Progress:
        from rich import progress
        from rich.console import Console

        return progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
            speed_estimate_period=math.inf,  # by default, steps of over 30 s give no estimate
        )

    @contextmanager
    def __call__(self, description: str, total: int | None) -> Iterator[Callable[[], None]]:
        if total is None or not log.isEnabledFor(logging.INFO):
            with self._lines(description, total) as advance:
                yield advance
            return
        bars = self._progress
        bars.start()
        bars.console.show_cursor()  # a killed process could not bring it back
        task = bars.add_task(description, total=total)
        try:
            yield partial(bars.advance, task)
        finally:
            bars.remove_task(task)
            if not bars.task_ids:
                bars.stop()
        if not bars.task_ids:
            log.info("%s", description)
