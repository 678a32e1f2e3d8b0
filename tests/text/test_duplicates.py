from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.duplicates import Seen


@given(st.lists(st.text("abc", max_size=3), max_size=80), st.integers(1, 10))
def test_agrees_with_a_list(texts, recent):
    seen = Seen(recent)
    assert [seen.is_new(t) for t in texts] == [t not in texts[:k] for k, t in enumerate(texts)]
