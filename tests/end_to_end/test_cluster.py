"""A real Dask scheduler and worker processes, on the loopback address only."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import dask
import numpy as np
import pytest

from smtmine.formats.stores.array_folder import save_arrays
from smtmine.pipeline.steps.executors import open_executor
from smtmine.pipeline.steps.workspace import Workspace, _make
from smtmine.runtime.errors import InputError, SmtmineError

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self):
        contact = self.folder / "scheduler.json"
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", contact)
        for _ in range(1200):
            if contact.exists() and contact.read_text().endswith("}"):
                break
            time.sleep(0.05)
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self, *options):
        return self._dask("worker", self.address, "--nthreads", "1", "--no-nanny", *options)

    def _dask(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        self.processes.append(subprocess.Popen(command, cwd=self.folder))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("smtmine.pipeline.steps.cluster._CONNECT_SECONDS", 2)


@contextmanager
def waiting_for_workers(command):
    """A run, once it has come to its first work for a cluster that has no workers."""
    arguments = [sys.executable, "-m", "smtmine", *map(str, command)]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("no workers yet" in line for line in process.stderr)
            yield process
        finally:
            process.kill()


def test_shards_outlive_a_killed_worker_and_errors_come_back(cluster, tmp_path):
    workers = [cluster.add_worker(), cluster.add_worker()]
    deaths = tmp_path / "deaths"

    def build(number, folder):
        (folder / "result").write_text("half")
        if number == 3 and not deaths.exists():
            deaths.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        if number < 0:
            raise InputError("input", "bad", 7)
        (folder / "result").write_text(str(number))

    with Workspace(tmp_path / "out") as work, open_executor(None, cluster.address) as executor:
        folders = work.steps("count", [(k, partial(build, k)) for k in range(8)], executor)
        with pytest.raises(InputError, match="input:7: bad"):
            work.steps("count", [(-1, partial(build, -1))], executor)
    assert [(folder / "result").read_text() for folder in folders] == list("01234567")
    assert int(deaths.read_text()) in [worker.pid for worker in workers]


def test_a_stream_keeps_its_order_though_a_worker_is_killed(cluster, tmp_path):
    cluster.add_worker(), cluster.add_worker()
    death, numbers = tmp_path / "death", iter(range(30))

    def square(number):
        if number == 7 and not death.exists():
            death.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    with open_executor(None, cluster.address) as executor:
        squares = executor.map(square, numbers)
        assert next(squares) == 0
        assert numbers.__length_hint__() >= 25
        assert list(squares) == [number**2 for number in range(1, 30)]
    assert death.exists()


def test_mine_gives_the_same_bytes_though_it_and_a_worker_are_killed(
    cli, cluster, reference, fresh
):
    with waiting_for_workers(fresh.command("--scheduler", cluster.address)):
        assert [step.name.split("-")[0] for step in fresh.steps()] == ["seed"]  # no collection
    worker = cluster.add_worker()
    with ThreadPoolExecutor() as pool:
        run = pool.submit(cli, *fresh.command("--scheduler", cluster.address), timeout=300)
        while not any(step.name.startswith("searching") for step in fresh.steps()):
            assert not run.done(), run.result()
            time.sleep(0.002)
        worker.kill()
        assert not (fresh.path / "pairs.tsv").exists()
        cluster.add_worker()
        run.result()
    assert fresh.results() == reference.results()


def test_the_output_is_aligned_by_workers(cluster, reference, finished):
    (finished.path / "corpus.links").unlink()
    with waiting_for_workers(finished.command("--scheduler", cluster.address)) as run:
        assert not (finished.path / "corpus.links").exists()
        cluster.add_worker()
        assert run.wait(300) == 0
    assert finished.results() == reference.results()


def test_a_worker_with_other_libraries_is_refused_whenever_it_comes(cluster):
    for name in ("numba", "ftfy"):  # workers start in this folder, so they find these first
        record = cluster.folder / f"{name}-0.1.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Name: {name}\nVersion: 0.1\n")
    refusal = "has numba 0.1 and not .*, ftfy 0.1 and not .*: install the same versions"
    with open_executor(None, cluster.address) as executor:
        cluster.add_worker()
        with pytest.raises(SmtmineError, match=refusal):
            list(executor.run([(cluster.folder / "done").touch]))
    assert not (cluster.folder / "done").exists()
    with pytest.raises(SmtmineError, match=f"the worker tcp://127.0.0.1:.* {refusal}"):
        open_executor(None, cluster.address).__enter__()


def test_a_worker_that_stays_paused_is_an_error(cluster, monkeypatch):
    monkeypatch.setattr("smtmine.pipeline.steps.cluster._SECONDS_BETWEEN_CHECKS", 0.1)
    cluster.add_worker("--memory-limit", "20MB")  # less than Python needs
    with (
        open_executor(None, cluster.address) as executor,
        pytest.raises(SmtmineError, match=r"stay paused .*127\.0\.0\.1.*--memory-limit"),
    ):
        list(executor.run([partial(time.sleep, 0.2)] * 50))


def test_a_scheduler_that_dies_is_an_error(cluster, impatient):
    cluster.add_worker()
    end_scheduler = partial(os.kill, cluster.scheduler.pid, signal.SIGKILL)
    with open_executor(None, cluster.address) as executor:
        for _ in range(2):  # during a stage, and before the next
            with pytest.raises(SmtmineError, match="lost the Dask scheduler"):
                list(executor.run([end_scheduler]))


@pytest.mark.parametrize(("listening", "cause"), [(False, "Timed out"), (True, "no answer")])
def test_an_unreachable_scheduler_is_an_error(impatient, listening, cause):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(SmtmineError, match=f"cannot reach .* {address}: {cause}"):
            open_executor(None, address).__enter__()


def test_a_plain_address_is_an_error_where_tls_is_required(cluster):
    settings = dask.config.set({"distributed.comm.require-encryption": True})
    with settings, pytest.raises(SmtmineError, match="encryption required"):
        open_executor(None, cluster.address).__enter__()


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SmtmineError, match=r"\[cluster\]"):
        open_executor(None, "tcp://127.0.0.1:0").__enter__()


def test_a_worker_needs_our_files(tmp_path):
    with pytest.raises(SmtmineError, match="shared file system"):
        _make(tmp_path / "step", print, tmp_path / "elsewhere")


def test_a_worker_that_outlives_its_run_finishes_no_step_with_files_missing(tmp_path):
    def build(draft):
        save_arrays(draft, first=np.arange(3))
        with Workspace(tmp_path):  # the next run starts, and clears what the last one left
            pass
        save_arrays(draft, second=np.arange(3))

    scratch = tmp_path / ".smtmine-work" / "scratch"
    scratch.mkdir(parents=True)
    with pytest.raises(FileNotFoundError):
        _make(tmp_path / "step", build, scratch)
    assert not (tmp_path / "step").exists()
