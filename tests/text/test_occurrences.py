from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.corpus import Text
from smtmine.text.occurrences import occurrences


@given(
    st.lists(st.text("abx", max_size=4), unique=True, max_size=6),
    st.lists(st.text("aby", max_size=7), max_size=5),
)
def test_every_occurrence_is_found(phrases, sentences):
    expected = [
        (p, s, place)
        for p, phrase in enumerate(phrases)
        for s, sentence in enumerate(sentences)
        for place in range(len(sentence))
        if phrase and sentence.startswith(phrase, place)
    ]
    found = occurrences(Text.of(phrases), Text.of(sentences))
    assert sorted(zip(*found, strict=True)) == expected
