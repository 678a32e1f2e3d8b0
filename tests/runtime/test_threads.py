import os
import threading
import time
from itertools import count, islice

import pytest

from smtmine.runtime.threads import _quotas, busy_helpers, ordered_map, usable_cores


@pytest.mark.parametrize(
    ("membership", "files", "quotas"),
    [
        ("0::/job/step", {"job/step/cpu.max": "max 100000", "job/cpu.max": "250000 100000"}, [3]),
        ("0::/", {"cpu.max": "50000 100000\n"}, [1]),
        ("0::/", {}, []),
        (
            "5:memory:/x\n4:cpu,cpuacct:/docker/not-mounted",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            [4],
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_cgroup_quotas(tmp_path, membership, files, quotas):
    for name, text in {"cgroup": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(_quotas(tmp_path / "cgroup", tmp_path)) == quotas


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="Linux only")
def test_affinity_limits_the_cores():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize("jobs", [1, 3])
def test_map_keeps_order_and_reads_only_a_little_ahead(jobs):
    def slow_for_some(number):
        time.sleep(0.002 * (number % 3 == 0))
        return -number

    endless = count()
    assert list(islice(ordered_map(slow_for_some, endless, jobs), 20)) == list(range(0, -20, -1))
    assert next(endless) <= 20 + 2 * jobs


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(ordered_map(lambda number: 1 / number, [2, 1, 0, 3], 2))


def test_work_takes_the_job_of_a_helper_that_is_done():
    def thread_of(number):
        if number == 2:
            busy_helpers.remove("helper")
        return number, threading.current_thread() is threading.main_thread()

    busy_helpers.add("helper")
    found = list(ordered_map(thread_of, range(6), jobs=2))
    assert found == [(number, number <= 2) for number in range(6)]
