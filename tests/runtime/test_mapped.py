import resource
import tracemalloc
from typing import NamedTuple

import numpy as np
import pytest

from smtmine.formats.stores.array_folder import map_array, save_arrays
from smtmine.runtime.mapped import mapped, mapped_full, rowwise


class Spans(NamedTuple):
    bounds: np.ndarray
    scores: tuple


@pytest.mark.parametrize("size", [0, 1, 4, 11])
def test_blocks_give_what_the_whole_gives(monkeypatch, size):
    def even(spans, kept):
        return Spans(spans.bounds[kept] * 2, (spans.scores[0][kept],))

    monkeypatch.setattr("smtmine.runtime.mapped._BLOCK", 4)
    spans = Spans(np.arange(2 * size, dtype="i2").reshape(-1, 2), (np.arange(size, dtype="f4"),))
    kept = (np.arange(size) % 2 == 0) & (np.arange(size) > 3)  # none of the first block
    ours, whole = rowwise(even, spans, kept), even(spans, kept)
    np.testing.assert_array_equal(ours.bounds, whole.bounds, strict=True)
    np.testing.assert_array_equal(ours.scores[0], whole.scores[0], strict=True)


def test_an_empty_part_does_not_decide_the_type():
    assert mapped([np.zeros(0, int), np.array([0.5]), np.zeros(0, int)]).tolist() == [0.5]


def test_the_arrays_can_be_written_and_take_no_memory_of_their_own():
    tracemalloc.start()
    ones = mapped_full((1_000_000, 2), 1, np.int32)
    ones[-1] = 5
    sums = rowwise(lambda rows: rows.sum(axis=1), ones)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (sums[0], sums[-1]) == (2, 10)
    assert peak < ones.nbytes / 8


def test_more_shards_are_joined_than_files_can_be_open(tmp_path):
    save_arrays(tmp_path, shard=np.arange(3))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        assert mapped(map_array(tmp_path, "shard") for _ in range(300)).sum() == 900
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
