"""Where the shards of a run are worked on: this machine's threads, or a Dask cluster."""

from __future__ import annotations

import logging
import operator
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.runtime.threads import ordered_map

if TYPE_CHECKING:
    from distributed import Client

Task = Callable[[], None]
"""A task leaves its result in files, and may be run more than once."""

_CONNECT_SECONDS = 10


class Executor(Protocol):
    def run(self, tasks: Sequence[Task]) -> Iterator[None]:
        """Run every task, yielding once for each that is done. The first error ends the run."""
        ...


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` threads, or the cluster of the Dask scheduler at this address."""
    if scheduler is None:
        yield _Threads(jobs)
        return
    client = _connect(scheduler)
    try:
        yield _Cluster(client, scheduler)
    finally:
        client.close()


@dataclass(frozen=True)
class _Threads:
    jobs: int | None

    def run(self, tasks: Sequence[Task]) -> Iterator[None]:
        return ordered_map(operator.call, tasks, self.jobs)


@dataclass(frozen=True)
class _Cluster:
    client: Client
    address: str

    def run(self, tasks: Sequence[Task]) -> Iterator[None]:
        from distributed import KilledWorker, as_completed

        try:
            self._check_scheduler()
            futures = [
                self.client.submit(task, key=f"smtmine-{uuid.uuid4().hex}") for task in tasks
            ]
            for future in as_completed(futures, loop=self.client.loop):
                if future.status != "finished":
                    future.result()
                future.release()  # or Dask would run it again, should its worker die later
                yield
        except KilledWorker as error:
            raise SmtmineError(
                "one shard ended several Dask workers in a row, most likely for lack of memory: "
                "raise their --memory-limit or lower their --nthreads, and run again"
            ) from error
        except CancelledError as error:
            raise self._lost() from error

    def _check_scheduler(self) -> None:
        if self.client.status != "running":
            raise self._lost()
        if not self.client.nthreads():
            log.warning("the scheduler has no workers yet; waiting for `dask worker`")

    def _lost(self) -> SmtmineError:
        return SmtmineError(
            f"lost the Dask scheduler at {self.address}; finished shards are kept, so run again"
        )


def _connect(address: str) -> Client:
    try:
        from distributed import Client
    except ImportError as error:
        raise SmtmineError(
            "--scheduler needs Dask: pip install '.[cluster]' in the checkout"
        ) from error
    logging.getLogger("distributed").setLevel("CRITICAL")  # its failures reach us as exceptions
    try:
        _greet(address)
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, name="smtmine")
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise SmtmineError(f"cannot reach a Dask scheduler at {address}: {error}") from error


def _greet(address: str) -> None:
    """A `Client` would wait for ever on a port that takes the call and then says nothing."""
    import asyncio

    from distributed import Security, rpc
    from distributed.comm import CommClosedError

    async def greet() -> str:
        tls = Security().get_connection_args("client")
        peer = rpc(address, timeout=_CONNECT_SECONDS, connection_args=tls)
        async with peer, asyncio.timeout(_CONNECT_SECONDS + 1):
            return str((await peer.identity())["type"])

    try:
        with ThreadPoolExecutor(1) as thread:  # the caller may have an event loop of its own
            role = thread.submit(asyncio.run, greet()).result()
    except TimeoutError:
        raise OSError("no answer; give the scheduler's own port, not its dashboard's") from None
    except CommClosedError:
        raise OSError("it hung up; if it uses TLS, give a tls:// address") from None
    if role != "Scheduler":
        raise OSError(f"that is the address of a {role.lower()}")
