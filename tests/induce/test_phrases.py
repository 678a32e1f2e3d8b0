from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from smtmine.induce.guesses import guesses_by_parts, lookalikes, word_parts
from smtmine.induce.phrases import gathered, listed
from smtmine.text.corpus import Text


def text_of(*lines):
    return Text.of(map(str.split, lines))


def test_a_list_loses_blank_repeated_and_overlong_lines():
    phrases, dropped = listed(text_of("a b", "", "b a", "a b", "a " * 17, "a", "a a"))
    assert list(phrases.text) == [["a", "b"], ["b", "a"], ["a"], ["a", "a"]]
    assert phrases.sentences.tolist() == [0, 2, 5, 6]
    assert dropped == {"blank": 1, "repeated": 1, "overlong": 1}


CHUNKS = st.sampled_from(["a", "b", ",", "c d", "e f g", "h i j k l m", "f g", "n , o"])


@given(st.lists(st.tuples(st.lists(CHUNKS, max_size=9).map(" ".join), st.booleans()), max_size=12))
def test_gathering_equals_counting_every_ngram(rows):
    sentences = [line.split() for line, _ in rows]
    counts, first = Counter(), {}
    for number, (words, (_, usable)) in enumerate(zip(sentences, rows, strict=True)):
        for start in range(len(words) if usable else 0):
            for stop in range(start + 1, min(start + 5, len(words)) + 1):
                if "," not in (ngram := tuple(words[start:stop])):
                    counts[ngram] += 1
                    first.setdefault(ngram, (number, start))
    total = sum(count for ngram, count in counts.items() if len(ngram) == 1)
    expected = {
        ngram: first[ngram]
        for ngram, count in counts.items()
        if count > 1
        and all(
            count * total >= 4 * counts[ngram[:cut]] * counts[ngram[cut:]]
            for cut in range(1, len(ngram))
        )
    }
    found = gathered(Text.of(sentences), np.array([usable for _, usable in rows], np.bool_))
    places = zip(found.sentences, found.starts, strict=True)
    assert dict(zip(map(tuple, found.text), places, strict=True)) == expected


def test_the_limit_keeps_the_commonest():
    assert list(gathered(text_of("a , b , c", "c , a , b", "c , a"), limit=2).text) == [
        ["a"],
        ["c"],
    ]


def test_overlapping_phrases_share_their_origins():
    phrases = gathered(text_of("p q r s", "new york", "t u v w", "new york"))
    assert list(phrases.text) == [["new"], ["york"], ["new", "york"]]
    assert phrases.origins().tolist() == [0, 1, 0, 1]


def test_lookalikes_need_like_spelling_and_like_frequency():
    src, tgt = text_of("filosofía 2004 perro de de de de"), text_of("philosophy 2004 2005 dog de")
    links = lookalikes(src, tgt).toarray()
    assert list(zip(*links.nonzero(), strict=True)) == [(0, 0), (1, 1), (3, 4)]
    assert links[1, 1] == 1
    assert links[3, 4] == pytest.approx(1 / 4)


def test_relatives_of_linked_words_are_guessed_but_not_the_link_itself():
    others = " ".join(map(str, range(4000)))
    src, tgt = text_of(f"经济 经济学 {others}"), text_of(f"economy economics {others}")
    links = csr_array(([5.0], ([0], [0])), (4002, 4002))
    guesses = guesses_by_parts(links, word_parts(src), word_parts(tgt))
    assert list(zip(*guesses.nonzero(), strict=True)) == [(0, 1), (1, 0), (1, 1)]


def test_spelling_gives_nothing_of_the_cipher_away(cipher):
    assert lookalikes(*cipher.lists.texts).nnz == 0
