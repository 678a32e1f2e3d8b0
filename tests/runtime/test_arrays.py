import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from smtmine.runtime.arrays import radix_order

EDGES = st.sampled_from([0, 1, 65535, 65536, 1 << 32, (1 << 63) - 1])


@given(st.lists(EDGES | st.integers(0, 1 << 40)))
def test_radix_order_is_a_stable_argsort(keys):
    expected = sorted(range(len(keys)), key=keys.__getitem__)
    assert radix_order(np.array(keys, np.int64)).tolist() == expected
