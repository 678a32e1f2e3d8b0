import os
import threading

import psutil
import pytest

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.processes import Processes, head_start


@pytest.mark.parametrize(("jobs", "others"), [(1, 0), (2, 1), (4, 4)])
def test_results_come_in_order_from_processes_that_serve_until_the_end(jobs, others):
    before = set(psutil.Process().children())
    with Processes(jobs) as processes:
        assert list(processes.map(abs, range(-9, 0))) == list(range(9, 0, -1))
        started = {str(child.pid) for child in set(psutil.Process().children()) - before}
        used = set(processes.map(os.readlink, ["/proc/self"] * 20))
    assert len(started) == others
    assert used - {str(os.getpid())} == started
    assert set(psutil.Process().children()) == before


def test_a_few_items_start_no_process():
    with Processes(4) as processes:
        assert list(processes.map(os.readlink, ["/proc/self"])) == [str(os.getpid())]


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(SmtmineError, match="ended early"), Processes(4) as processes:
        list(processes.map(os._exit, [1] * 6))


def test_large_items_and_results_arrive_whole():
    items = [bytes([number]) * 3_000_000 for number in range(6)]
    with Processes(4) as processes:
        assert list(processes.map(bytearray, items)) == items


def test_the_caller_takes_no_item_before_its_chores_are_done():
    may_end, done = threading.Event(), threading.Event()
    with Processes(2, [may_end.wait, lambda: 1 / 0, done.set]) as processes:
        used = set(processes.map(os.readlink, ["/proc/self"] * 9))
        may_end.set()
        assert done.wait(60)  # although the one before it failed
    assert str(os.getpid()) not in used


@pytest.mark.parametrize(("jobs", "items"), [(1, 9), (2, 1)])
def test_chores_are_skipped_where_no_process_starts(jobs, items):
    done = threading.Event()
    with Processes(jobs, [done.set]) as processes:
        assert list(processes.map(abs, [-1] * items)) == [1] * items
    assert not done.is_set()


def test_a_worker_with_a_head_start_has_its_imports_and_is_the_one_that_serves():
    before = set(psutil.Process().children())
    asked, may_end = "'colorsys' in __import__('sys').modules", threading.Event()
    with head_start(2, ["colorsys"]):
        started = set(psutil.Process().children()) - before
        with Processes(2, [may_end.wait]) as processes:  # the chore leaves all to the worker
            imported = list(processes.map(eval, [asked] * 9))
            used = set(processes.map(os.readlink, ["/proc/self"] * 9))
            may_end.set()
    assert imported == [True] * 9
    assert used == {str(child.pid) for child in started}


@pytest.mark.parametrize(("jobs", "others"), [(1, 0), (2, 1)])
def test_a_head_start_that_nobody_uses_leaves_no_process(jobs, others):
    before = set(psutil.Process().children())
    with head_start(jobs, []):
        assert len(set(psutil.Process().children()) - before) == others
    assert set(psutil.Process().children()) == before
