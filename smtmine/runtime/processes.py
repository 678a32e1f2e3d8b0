"""`ordered_map` on processes, for work that holds the GIL.

`multiprocessing` would import the caller's main script again, and its workers outlive a parent
that is killed. These read tasks from a socket, and end when it closes.
"""

from __future__ import annotations

import atexit
import gc
import operator
import os
import pickle
import socket
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import chain, islice
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self, cast

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.threads import Item, Result, ordered_map, usable_cores

_WORTH_STARTING = 4  # items; fewer are done before a process is up
_MAX_PROCESSES = 8  # more would wait for the one thread that feeds them
_FEW_TO_FEED = 3  # up to so many jobs, the calling process has the time to be one of them
_SIZE_BYTES = 8

Chore = Callable[[], object]
"""Fills a cache ahead of need. It may be skipped, and its errors are left for whoever needs it."""

_started_early: list[_Worker] = []


class Processes:
    """Workers that start when there is enough to do, and keep what they cache until the end.

    While they work, the calling process does its `chores`, and only then takes a share of the
    items. Chores that are left at the end are dropped.
    """

    def __init__(self, jobs: int | None = None, chores: Iterable[Chore] = ()) -> None:
        self._jobs = min(jobs or usable_cores(), _MAX_PROCESSES)
        self._takes_share = self._jobs <= _FEW_TO_FEED
        self._workers: list[_Worker] = []
        self._idle: SimpleQueue[Callable[..., Any]] = SimpleQueue()
        self._chores = deque(chores)
        self._helper = Thread(target=self._do_chores)

    def __enter__(self) -> Self:
        if self._jobs > 1 and _started_early:
            self._workers.append(_started_early.pop())
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._chores.clear()
        for worker in self._workers:
            worker.stop()
        if self._helper.is_alive() and not isinstance(error, KeyboardInterrupt):
            self._helper.join()

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The function must be importable, and raise nothing; items and results must pickle."""
        remaining = iter(items)
        first = list(islice(remaining, _WORTH_STARTING if self._jobs > 1 else 0))
        if len(first) < _WORTH_STARTING:
            return map(function, chain(first, remaining))
        if self._helper.ident is None:
            self._start()

        def call(item: Item) -> Result:
            work = self._idle.get()
            try:
                return cast(Result, work(function, item))
            finally:
                self._idle.put(work)

        return ordered_map(call, chain(first, remaining), self._jobs)

    def _start(self) -> None:
        while len(self._workers) < self._jobs - self._takes_share:
            self._workers.append(_Worker())
        for worker in self._workers:
            self._idle.put(worker.call)
        self._helper.start()

    def _do_chores(self) -> None:
        while self._chores:
            with suppress(Exception):
                self._chores.popleft()()
        if self._takes_share:
            self._idle.put(operator.call)


@contextmanager
def head_start(jobs: int | None, modules: Sequence[str]) -> Iterator[None]:
    """Start a worker for the next `Processes`, to import `modules` while we import our own."""
    if (jobs or usable_cores()) > 1:
        _started_early.append(_Worker(modules))
    try:
        yield
    finally:
        if _started_early:
            _started_early.pop().stop()


def tune_interpreter() -> None:
    """Settings for a process of our own; a program that imports smtmine keeps its own."""
    gc.set_threshold(100_000)  # text makes millions of small tuples, and no cycles to collect
    atexit.register(gc.freeze)  # nor are any worth a search on the way out
    sys.setswitchinterval(1e-3)  # a thread between two kernels should not wait long for the GIL


class _Worker:
    def __init__(self, modules: Sequence[str] = ()) -> None:
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(True)  # whatever default timeout the program has set
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *modules],
                stdin=theirs.fileno(),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is the parent's to handle
            )

    def call(self, function: Callable[[Item], Result], item: Item) -> Result:
        try:
            _send(self._socket, (function, item))
            return cast(Result, _receive(self._socket))
        except (OSError, EOFError) as error:
            raise SmtmineError("a worker process ended early; was it out of memory?") from error

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._socket.close()


def _send(channel: socket.socket, value: object) -> None:
    data = pickle.dumps(value)
    channel.sendall(len(data).to_bytes(_SIZE_BYTES) + data)


def _receive(channel: socket.socket) -> Any:
    return pickle.loads(_read(channel, int.from_bytes(_read(channel, _SIZE_BYTES))))


def _read(channel: socket.socket, size: int) -> bytes:
    """In one call as a rule. A pipe gives 64 kB at a time, and each would wait for the GIL."""
    data = b""
    while len(data) < size:
        if not (more := channel.recv(size - len(data), socket.MSG_WAITALL)):
            raise EOFError
        data += more
    return data


def _serve(modules: Sequence[str]) -> None:
    tune_interpreter()
    for module in modules:
        import_module(module)
    channel = socket.socket(fileno=sys.stdin.fileno())
    channel.setblocking(True)
    with suppress(EOFError, ConnectionError):
        while True:
            function, item = _receive(channel)
            _send(channel, function(item))
    os._exit(0)  # with nobody left to read, there is nothing to flush


if __name__ == "__main__":
    _serve(sys.argv[1:])
