"""`ordered_map` on processes, for work that holds the GIL.

They are loky's, since those of `multiprocessing` would import the caller's main script again.
"""

from __future__ import annotations

import atexit
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING, Self

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.runtime.threads import Item, Result, in_order, usable_cores

if TYPE_CHECKING:
    from loky import ProcessPoolExecutor

_WORTH_STARTING = 4  # items; fewer are done before a process is up
_MAX_PROCESSES = 8  # more would wait for the one thread that feeds them
_QUIET_TRACKER = "ignore:resource_tracker"  # after a signal it cleans up, and need not say so


class Processes:
    """Workers that start when there is enough to do, and keep what they cache until the end."""

    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = min(jobs or usable_cores(), _MAX_PROCESSES)
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=error is not None)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The function, the items and the results must pickle."""
        remaining = iter(items)
        first = list(islice(remaining, _WORTH_STARTING if self._jobs > 1 else 0))
        if len(first) < _WORTH_STARTING:
            yield from map(function, chain(first, remaining))
            return
        self._pool = self._pool or _start_pool(self._jobs)
        with _noticing_loss():
            yield from in_order(self._pool, function, chain(first, remaining), 2 * self._jobs)


def on_processes(tasks: Sequence[Callable[[], object]], jobs: int | None) -> Iterator[None]:
    """Run long tasks, which log nothing there, and yield whenever one is done."""
    pool = _start_pool(min(jobs or usable_cores(), len(tasks)))
    running = list(map(pool.submit, tasks))
    try:
        with _noticing_loss():
            for done in as_completed(running):
                done.result()
                yield
    finally:
        pool.shutdown(kill_workers=not all(task.done() for task in running))


@contextmanager
def in_background(task: Callable[[], object]) -> Iterator[None]:
    """Run a task on another process beside the block.

    The block must not depend on the task, which may fail unheard, and is ended with the block.
    """
    pool = _start_pool(1)
    running = pool.submit(task)
    try:
        yield
    finally:
        pool.shutdown(kill_workers=not running.done())


def tune_interpreter() -> None:
    """Settings for a process of our own; a program that imports smtmine keeps its own."""
    gc.set_threshold(100_000)  # text makes millions of small tuples, and no cycles to collect
    atexit.register(gc.freeze)  # nor are any worth a search on the way out
    sys.setswitchinterval(1e-3)  # a thread between two kernels should not wait long for the GIL
    bytes(1 << 24)  # once glibc has freed so large a block, it keeps smaller ones for use again


@contextmanager
def _noticing_loss() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor as error:
        raise SmtmineError("a worker process ended early; was it out of memory?") from error


def _start_pool(size: int) -> ProcessPoolExecutor:
    """Workers inherit a mask that blocks Ctrl-C, from a thread that no signal can stop halfway."""
    from multiprocessing import resource_tracker

    from loky import ProcessPoolExecutor

    def start_workers() -> None:
        resource_tracker.ensure_running()  # first, since starting it clears the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        pool.submit(int)  # the first task starts them all

    if _QUIET_TRACKER not in sys.warnoptions:  # which loky's tracker of semaphores is started with
        sys.warnoptions.append(_QUIET_TRACKER)
    keep = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}  # what a worker caches is no leak
    pool = ProcessPoolExecutor(size, initializer=_start_worker, initargs=(os.getpid(),), env=keep)
    try:
        with ThreadPoolExecutor(1) as thread:
            thread.submit(start_workers).result()
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    return pool


def _start_worker(parent: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(0)

    tune_interpreter()
    log.disabled = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=end_with_parent, daemon=True).start()
