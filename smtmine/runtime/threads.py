"""Running kernels on several cores, with results that do not depend on how many."""

import operator
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    """Count the cores that this process may use, by its CPU affinity and its container's quota."""
    from loky import cpu_count  # too slow to import for a command that needs no threads

    return cpu_count()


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
    threads = jobs or usable_cores()
    if threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from in_order(pool, function, items, ahead or 2 * threads)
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
    if (jobs or usable_cores()) == 1:
        result = load()
        yield lambda: result
        return
    with ThreadPoolExecutor(1) as thread:
        loading = thread.submit(load)
        yield loading.result
        loading.result()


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
