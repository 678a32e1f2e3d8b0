"""`ordered_map` on processes, for work that holds the GIL.

`multiprocessing` would import the caller's main script again, and its workers outlive a parent
that is killed. These read tasks from a pipe, and end when it closes.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO, cast

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.threads import Item, Result, ordered_map, usable_cores

_WORTH_STARTING = 4  # items; fewer are done before a process is up
_MAX_PROCESSES = 8  # more would wait for the one thread that feeds them


def process_map(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int | None = None
) -> Iterator[Result]:
    """The function must be importable, and raise nothing; items and results must pickle."""
    jobs, remaining = min(jobs or usable_cores(), _MAX_PROCESSES), iter(items)
    first = list(islice(remaining, _WORTH_STARTING))
    if jobs == 1 or len(first) < _WORTH_STARTING:
        yield from map(function, chain(first, remaining))
        return
    workers: dict[int, _Worker] = {}  # by thread

    def call(item: Item) -> Result:
        thread = threading.get_ident()
        if thread not in workers:
            workers[thread] = _Worker()
        return workers[thread].call(function, item)

    try:
        yield from ordered_map(call, chain(first, remaining), jobs)
    finally:
        for worker in list(workers.values()):
            worker.stop()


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
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            function, item = pickle.load(sys.stdin.buffer)
            sys.stdout.buffer.write(pickle.dumps(function(item)))
            sys.stdout.buffer.flush()
    os._exit(0)  # with nobody left to read, there is nothing to flush


if __name__ == "__main__":
    _serve()
