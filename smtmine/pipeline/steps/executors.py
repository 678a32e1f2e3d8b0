"""Executors, which run the shards of a stage on this machine or on a Dask cluster."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Protocol

from smtmine.pipeline.steps.cluster import open_cluster
from smtmine.runtime.processes import Processes
from smtmine.runtime.threads import Item, Result, ordered_map, usable_cores

_MAX_MAPPING = 3  # threads; more would wait for the one that takes their results


class Mapper(Protocol):
    """Something that applies a function to many items in parallel."""

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the results in order, reading few items ahead. All that is passed must pickle."""
        ...


class Executor(Mapper, Protocol):
    """A `Mapper` that can also run tasks whose results are files."""

    def run(self, tasks: Sequence[Callable[[], None]]) -> Iterator[None]:
        """Run every task, yielding once for each that is done. The first error ends the run.

        A task leaves its result in files, and may be run more than once.
        """
        ...

    def processes(self) -> AbstractContextManager[Mapper]:
        """Open a mapper for plain Python work, which holds the GIL and gains nothing by threads."""
        ...


@dataclass(frozen=True)
class Local:
    """An `Executor` on the threads of this process, with other processes for plain Python work."""

    jobs: int | None = None

    def run(self, tasks: Sequence[Callable[[], None]]) -> Iterator[None]:
        return ordered_map(operator.call, tasks, self.jobs)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return ordered_map(function, items, min(self.jobs or usable_cores(), _MAX_MAPPING))

    def processes(self) -> Processes:
        return Processes(self.jobs)


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """Open an executor on `jobs` local cores, or on the Dask scheduler at this address."""
    if scheduler is None:
        yield Local(jobs)
    else:
        with open_cluster(scheduler) as cluster:
            yield cluster
