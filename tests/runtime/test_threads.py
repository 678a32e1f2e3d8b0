import os
import time
from itertools import count, islice

import pytest

from smtmine.runtime.threads import ordered_map, usable_cores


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
