import gc
import io
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import numpy as np

from smtmine.formats.stores.array_folder import map_array, read_archive, save_arrays


@contextmanager
def interrupted_by(function):
    """Another thread gets to call it whenever this one allocates."""
    calls, thresholds, own = [], gc.get_threshold(), threading.get_ident()

    def hand_over(phase, info):
        is_idle = all(call.done() for call in calls[-1:])
        if threading.get_ident() == own and is_idle:
            calls.append(pool.submit(function))
            wait(calls[-1:], timeout=0.01)

    with ThreadPoolExecutor(1) as pool:
        gc.set_threshold(1, 10**6, 10**6)
        gc.callbacks.append(hand_over)
        try:
            yield calls
        finally:
            gc.callbacks.remove(hand_over)
            gc.set_threshold(*thresholds)


def test_two_threads_open_arrays_at_once(tmp_path):
    numbers, packed = np.arange(3), io.BytesIO()
    save_arrays(tmp_path, numbers=numbers)
    np.savez(packed, numbers=numbers)
    with interrupted_by(lambda: read_archive(packed.getvalue())["numbers"]) as calls:
        mapped = map_array(tmp_path, "numbers")
    assert mapped.tolist() == [0, 1, 2]
    assert {tuple(call.result()) for call in calls} == {(0, 1, 2)}
