import pickle

from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.corpus import Vocabulary

WORDS = st.lists(st.text("abc", min_size=1, max_size=2), max_size=8)


@given(WORDS, WORDS, WORDS)
def test_a_vocabulary_numbers_words_as_a_list_would(first, added, asked):
    first = list(dict.fromkeys(first))
    expected = list(dict.fromkeys(first + added))
    original = Vocabulary(first)
    for vocabulary in (original.copy(), pickle.loads(pickle.dumps(original)), Vocabulary(first)):
        assert len(vocabulary) == len(first)
        assert vocabulary.add(added).tolist() == [expected.index(word) for word in added]
        assert (len(vocabulary), vocabulary.words) == (len(expected), expected)
        assert vocabulary.since(len(first)) == expected[len(first) :]
        found = [expected.index(word) if word in expected else -1 for word in asked]
        assert vocabulary.find(asked).tolist() == found
    assert original.words == first
