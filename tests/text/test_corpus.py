import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.corpus import Bitext, Text

sentences = st.lists(st.sampled_from(["a", "A", "b", "c"]), max_size=3)


@given(st.lists(sentences), st.lists(sentences))
def test_operations_equal_those_on_lists(first, second):
    text, both = Text.join([Text.of(first), Text.of(second)]), first + second
    assert list(text) == both
    assert list(text.mapped(str.lower)) == [[word.lower() for word in s] for s in both]
    odd = text.take(np.arange(1, len(both), 2)).compacted()
    assert list(odd) == both[1::2]
    assert set(odd.vocabulary.words) == {word for s in both[1::2] for word in s}


@given(st.lists(st.tuples(sentences.map(tuple), sentences.map(tuple))))
def test_distinct_keeps_the_first_of_equal_pairs(pairs):
    text = Bitext(Text.of(src for src, _ in pairs), Text.of(tgt for _, tgt in pairs)).distinct()
    assert list(zip(map(tuple, text.src), map(tuple, text.tgt), strict=True)) == list(
        dict.fromkeys(pairs)
    )
