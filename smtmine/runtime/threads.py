"""Running kernels on several cores, with results that do not depend on how many."""

import math
import operator
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

busy_helpers: set[object] = set()
"""An element for each process or thread that works beside the main one, and takes a job."""


def free_jobs(jobs: int | None) -> int:
    """How many threads or processes to start now. By default there is a job for each core."""
    return max((jobs or usable_cores()) - len(busy_helpers), 1)


def usable_cores() -> int:
    """The cores that this process may use, by its CPU affinity and its cgroups' quotas."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_quotas(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))])


def _quotas(membership: Path, mount: Path) -> Iterator[int]:
    """The quota, in cores, of each cgroup (version 1 or 2) of the process and of its ancestors."""
    for line in _read(membership).splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            words = " ".join(_read(mount / controllers / folder / name) for name in names).split()
            if len(words) == 2 and words[0].isdigit():  # no quota reads "max" or "-1"
                yield math.ceil(int(words[0]) / int(words[1]))


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def chunks(total: int, size: int) -> list[tuple[int, int]]:
    """Cut `range(total)` into `(start, stop)` pieces of a fixed size."""
    return [(start, min(start + size, total)) for start in range(0, total, size)]


def together(*tasks: Callable[[], object], jobs: int | None) -> None:
    """Run tasks that do not depend on each other. It pays if all but one let go of the GIL."""
    deque(ordered_map(operator.call, tasks, jobs, ahead=len(tasks)), maxlen=0)


def ordered_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None = None,
    ahead: int = 0,
) -> Iterator[Result]:
    """`map` on `jobs` threads (default: all cores), in order, and only a few items ahead."""
    remaining, jobs = iter(items), jobs or usable_cores()
    if free_jobs(jobs) == 1:
        for result in map(function, remaining):
            yield result
            if free_jobs(jobs) > 1:  # a helper is done
                break
    threads = free_jobs(jobs)
    pool = ThreadPoolExecutor(threads)
    try:
        yield from in_order(pool, function, remaining, ahead or 2 * threads)
    except Exception:
        pool.shutdown(cancel_futures=True)  # work under way may finish, unlike after a signal
        raise
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_order(
    pool: Executor, function: Callable[[Item], Result], items: Iterable[Item], ahead: int
) -> Iterator[Result]:
    """As `pool.map`, which would read all the items first."""
    pending: deque[Future[Result]] = deque()
    for item in items:
        pending.append(pool.submit(function, item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def prefetching(load: Callable[[], Result], jobs: int | None) -> Iterator[Callable[[], Result]]:
    """Run `load` on a thread beside the block, or with one job before it. Its errors are raised.

    What is yielded waits for its result.
    """
    if free_jobs(jobs) == 1:
        result = load()
        yield lambda: result
        return
    with ThreadPoolExecutor(1) as thread:
        loading = thread.submit(load)
        yield loading.result
        loading.result()


def beside(
    task: Callable[[], Result], jobs: int | None
) -> AbstractContextManager[Callable[[], Result]]:
    """As `prefetching`, for a longer task: the block has one job less while it runs."""

    def run() -> Result:
        busy_helpers.add(run)
        try:
            return task()
        finally:
            busy_helpers.remove(run)

    return prefetching(run, jobs)


def batched(
    items: Iterable[Item], size_of: Callable[[Item], int], size: float
) -> Iterator[list[Item]]:
    """The items in order, in lists that end as soon as their sizes add up to `size`."""
    batch, filled = [], 0
    for item in items:
        batch.append(item)
        filled += size_of(item)
        if filled >= size:
            yield batch
            batch, filled = [], 0
    if batch:
        yield batch
