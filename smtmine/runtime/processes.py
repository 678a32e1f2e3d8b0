"""`ordered_map` on processes, for work that holds the GIL.

`multiprocessing` would import the caller's main script again, and its workers outlive a parent
that is killed. These read tasks from a pipe, and end when it closes.
"""

from __future__ import annotations

import atexit
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from queue import SimpleQueue
from typing import IO, Self, cast

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.threads import Item, Result, ordered_map, usable_cores

_WORTH_STARTING = 4  # items; fewer are done before a process is up
_MAX_PROCESSES = 8  # more would wait for the one thread that feeds them
_FEW_TO_FEED = 3  # up to so many jobs, the calling process has the time to be one of them


class Processes:
    """Workers that start when there is enough to do, and keep what they cache until the end."""

    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = min(jobs or usable_cores(), _MAX_PROCESSES)
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.stop()

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The function must be importable, and raise nothing; items and results must pickle."""
        remaining = iter(items)
        first = list(islice(remaining, _WORTH_STARTING if self._jobs > 1 else 0))
        if len(first) < _WORTH_STARTING:
            return map(function, chain(first, remaining))
        idle: SimpleQueue[Callable[[Item], Result]] = SimpleQueue()
        if self._jobs <= _FEW_TO_FEED:
            idle.put(function)
        while len(self._workers) < self._jobs - idle.qsize():
            self._workers.append(_Worker())
        for worker in self._workers:
            idle.put(partial(worker.call, function))

        def call(item: Item) -> Result:
            work = idle.get()
            try:
                return work(item)
            finally:
                idle.put(work)

        return ordered_map(call, chain(first, remaining), self._jobs)


def tune_interpreter() -> None:
    """Settings for a process of our own; a program that imports smtmine keeps its own."""
    gc.set_threshold(100_000)  # text makes millions of small tuples, and no cycles to collect
    atexit.register(gc.freeze)  # nor are any worth a search on the way out
    sys.setswitchinterval(1e-3)  # a thread between two kernels should not wait long for the GIL


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the parent's to handle
        )
        self._tasks = cast(IO[bytes], self._process.stdin)
        self._results = cast(IO[bytes], self._process.stdout)

    def call(self, function: Callable[[Item], Result], item: Item) -> Result:
        try:
            self._tasks.write(pickle.dumps((function, item)))
            self._tasks.flush()
            return cast(Result, pickle.load(self._results))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise SmtmineError("a worker process ended early; was it out of memory?") from error

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._tasks, self._results):
            with suppress(OSError):
                pipe.close()


def _serve() -> None:
    tune_interpreter()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            function, item = pickle.load(sys.stdin.buffer)
            sys.stdout.buffer.write(pickle.dumps(function(item)))
            sys.stdout.buffer.flush()
    os._exit(0)  # with nobody left to read, there is nothing to flush


if __name__ == "__main__":
    _serve()
