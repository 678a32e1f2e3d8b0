"""Where the shards of a run are worked on: this machine, or a Dask cluster."""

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
    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The results in order, with only a few items read ahead. All three must pickle."""
        ...


class Executor(Mapper, Protocol):
    def run(self, tasks: Sequence[Callable[[], None]]) -> Iterator[None]:
        """Run every task, yielding once for each that is done. The first error ends the run.

        A task leaves its result in files, and may be run more than once.
        """
        ...

    def processes(self) -> AbstractContextManager[Mapper]:
        """For work that holds the GIL."""
        ...


@dataclass(frozen=True)
class Local:
    """Threads, and processes where threads would not help."""

    jobs: int | None = None

    def run(self, tasks: Sequence[Callable[[], None]]) -> Iterator[None]:
        return ordered_map(operator.call, tasks, self.jobs)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return ordered_map(function, items, min(self.jobs or usable_cores(), _MAX_MAPPING))

    def processes(self) -> Processes:
        return Processes(self.jobs)


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` cores, or the cluster of the Dask scheduler at this address."""
    if scheduler is None:
        yield Local(jobs)
    else:
        with open_cluster(scheduler) as cluster:
            yield cluster
