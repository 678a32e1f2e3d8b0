import gc
import weakref

from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.corpus import Vocabulary, once_per_vocabulary
from smtmine.text.spelling import romanized, skeletons

WORDS = st.lists(st.text("aahpP1.-ßфக்中\u200d\x1c", min_size=1, max_size=4), max_size=6)


def test_skeletons_of_words_numbers_and_marks():
    expected = {
        "Philosophy": "filosofi",
        "o'Neill": "oneil",
        "1,000": "1000",
        "23rd": "23",
        "23日": "23",
        "H": "h",
        "«": '"',
        "…": "...",
    }
    assert skeletons(list(expected)) == list(expected.values())


@given(WORDS)
def test_a_word_is_spelled_the_same_whatever_its_neighbours(words):
    for spell in (skeletons, romanized):
        assert spell(words) == [spell([word])[0] for word in words]


def test_a_result_is_kept_until_its_question_changes_or_its_vocabulary_goes():
    @once_per_vocabulary
    def starts(vocabulary, size):
        return Vocabulary(word[:size] for word in vocabulary.words)

    vocabulary = Vocabulary(["cat", "dog"])
    assert starts(vocabulary, 1) is starts(vocabulary, 1)
    assert starts(vocabulary, 2).words == ["ca", "do"]
    vocabulary.add(["emu"])
    kept = weakref.ref(starts(vocabulary, 2))
    assert kept().words == ["ca", "do", "em"]
    del vocabulary
    gc.collect()
    assert kept() is None
