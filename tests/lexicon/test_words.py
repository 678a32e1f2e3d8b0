from hypothesis import given
from hypothesis import strategies as st

from smtmine.lexicon.words import CAPITALISED, NUMBER, PLAIN, PUNCTUATION, _shapes


@given(st.lists(st.text("aA7٣-.கொ中", min_size=1, max_size=4)))
def test_shapes_are_those_of_each_word_alone(words):
    def shape(word):
        if word.isalpha():
            return CAPITALISED if word[0].isupper() else PLAIN
        if any(map(str.isdigit, word)):
            return NUMBER
        return PLAIN if any(map(str.isalpha, word)) else PUNCTUATION

    assert _shapes(words).tolist() == list(map(shape, words))
