"""An executor on the workers of a Dask scheduler."""

from __future__ import annotations

import logging
import pickle
import socket
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Self

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.runtime.threads import Item, Result
from smtmine.runtime.version import installed_versions

if TYPE_CHECKING:
    from distributed import Client, Future, Worker

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_CHECKS, _PAUSED_CHECKS = 5.0, 12  # a pause of a minute ends the run
_MAX_AHEAD = 128  # items of a `map`; each holds a few megabytes in the scheduler

_loaded_versions = cache(installed_versions)


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    """Connect to the Dask scheduler at this address, and check the versions of its workers."""
    with closing(_connect(address)) as client:
        cluster = Cluster(client, address)
        cluster.check_workers()
        yield cluster


@dataclass(frozen=True)
class Cluster:
    """An `Executor` that sends its tasks to a Dask scheduler."""

    client: Client
    address: str

    def run(self, tasks: Sequence[Callable[[], None]]) -> Iterator[None]:
        with self._stage():
            for future in list(map(self._submit, tasks)):
                self._result(future)
                future.release()  # or Dask would run it again, should its worker die later
                yield

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        pending: deque[Future] = deque()
        with self._stage():
            for item in items:
                pending.append(self._submit(partial(function, item)))
                if len(pending) > min(2 * self._threads(), _MAX_AHEAD):  # workers may come late
                    yield pickle.loads(self._result(pending.popleft()))
            while pending:
                yield pickle.loads(self._result(pending.popleft()))

    def processes(self) -> AbstractContextManager[Self]:
        return nullcontext(self)

    def check_workers(self) -> None:
        """Refuse workers that have other versions. Each task checks again, for late workers."""
        for worker, versions in self.client.run(installed_versions, on_error="return").items():
            if isinstance(versions, ImportError):
                raise SmtmineError(f"the worker {worker} lacks a package: {versions}")
            if isinstance(versions, dict):  # or else it has just died
                _check_versions(worker, versions, _loaded_versions())

    def _submit(self, task: Callable[[], object]) -> Future:
        """Send a task as bytes, so that it is unpickled only after the versions are checked."""
        import cloudpickle

        checked = partial(_run_checked, _loaded_versions(), cloudpickle.dumps(task))
        return self.client.submit(checked, key=f"smtmine-{uuid.uuid4().hex}")

    def _result(self, future: Future) -> bytes:
        """Wait for a task, but not for ever on workers that have paused at their memory limit.

        Dask resumes a worker when it has spilled its results. Ours hold none, so it never does.
        """
        checks = 0
        while True:
            try:
                return future.result(_SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                if future.done():  # the task itself raised this, or has only just ended
                    return future.result()
            paused = self._paused_in_the_way(future)
            checks = checks + 1 if paused else 0
            if checks == 1:
                log.warning(
                    f"waiting for Dask workers that have paused for lack of memory: {paused}"
                )
            if checks == _PAUSED_CHECKS:
                raise SmtmineError(
                    f"Dask workers stay paused at their memory limit ({paused}): raise their "
                    "--memory-limit or lower their --nthreads, and run again"
                )

    def _paused_in_the_way(self, future: Future) -> str:
        """Name the paused worker that has this task, or all workers if all have paused."""
        with suppress(OSError):  # a lost scheduler cancels the future
            states = self.client.run(_state, on_error="ignore")
            paused = [worker for worker, state in states.items() if state == "paused"]
            if paused and len(paused) < len(states):
                tasks = self.client.processing(paused)
                paused = [worker for worker in paused if future.key in tasks.get(worker, ())]
            return ", ".join(paused)
        return ""

    def _threads(self) -> int:
        if self.client.status == "running":
            with suppress(OSError):
                return sum(self.client.nthreads().values())
        raise self._lost()

    @contextmanager
    def _stage(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            if not self._threads():
                log.warning("the scheduler has no workers yet; waiting for `dask worker`")
            yield
        except KilledWorker as error:
            raise SmtmineError(
                "one shard ended several Dask workers in a row, most likely for lack of memory: "
                "raise their --memory-limit or lower their --nthreads, and run again"
            ) from error
        except CancelledError as error:
            raise self._lost() from error

    def _lost(self) -> SmtmineError:
        return SmtmineError(
            f"lost the Dask scheduler at {self.address}; finished steps are kept, so run again"
        )


def _state(dask_worker: Worker) -> str:
    return dask_worker.status.name


def _run_checked(versions: dict[str, str], task: bytes) -> bytes:
    _check_versions(f"on {socket.gethostname()}", _loaded_versions(), versions)
    return pickle.dumps(pickle.loads(task)(), pickle.HIGHEST_PROTOCOL)


def _check_versions(worker: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    """Refuse a worker's other versions, since the keys of the work folder name ours."""
    differences = [
        f"{name} {theirs[name]} and not {version}"
        for name, version in ours.items()
        if theirs.get(name, version) != version
    ]
    if differences:
        raise SmtmineError(
            f"the worker {worker} has {', '.join(differences)}, which can change results: "
            "install the same versions on every machine"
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
    """Ask who is at the address, since a `Client` would wait for ever on a silent port."""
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
