import os

import psutil
import pytest

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.processes import process_map


def test_results_come_in_order_from_other_processes_which_then_end():
    before = psutil.Process().children()
    assert list(process_map(abs, range(-9, 0), 2)) == list(range(9, 0, -1))
    assert str(os.getpid()) not in set(process_map(os.readlink, ["/proc/self"] * 6, 2))
    assert psutil.Process().children() == before


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(SmtmineError, match="ended early"):
        list(process_map(os._exit, [1] * 6, 2))
