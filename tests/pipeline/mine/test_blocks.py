"""What is sorted in parts equals what is sorted whole."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from smtmine.pipeline.mine import preparation, retrieval
from smtmine.runtime.arrays import numbered

KEYS = st.lists(st.integers(0, 40), max_size=30)


@given(KEYS)
def test_the_first_equal_hash(keys):
    assert preparation._first_equal(np.array(keys, np.int64) - 20).tolist() == [
        *map(keys.index, keys)
    ]


@given(KEYS)
def test_keys_are_numbered_as_they_appear(keys):
    distinct = list(dict.fromkeys(keys))
    numbers, first = numbered(np.array(keys, np.int64))
    assert numbers.tolist() == [*map(distinct.index, keys)]
    assert first.tolist() == [*map(keys.index, distinct)]


def test_repeats_are_dropped_across_blocks(monkeypatch):
    monkeypatch.setattr(retrieval, "_BLOCK", 3)
    pairs = np.array([5, 0, 5, 5, 5, 2, 5, 7, 0, 5])
    assert np.concatenate(list(retrieval._distinct(pairs))).tolist() == [0, 2, 5, 7]
