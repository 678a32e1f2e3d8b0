from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.extract.fragments.edges import WORD, dangling_words, edges_of, readable, token_kinds
from smtmine.extract.fragments.search import Tagged, fragments
from smtmine.text.corpus import Text


def kinds_of(words):
    text = Text.of([words])
    return token_kinds(text.vocabulary, ["the"])[text.corpus.tokens]


def marked(line):
    """The words of `a < b c > d`, and the span between the marks."""
    words = line.split()
    return [w for w in words if w not in "<>"], words.index("<"), words.index(">") - 1


def likely_within(size, start, end):
    return np.where((np.arange(size) >= start) & (np.arange(size) < end), 0.9, 0.2).astype("f4")


@pytest.mark.parametrize(
    ("found", "wanted"),
    [
        ("she said < , it rains , > again", "it rains"),
        ("ask < the minister Ana > Pérez now", "the minister Ana Pérez"),
        ("Guy < Carbonneau noted it >", "Guy Carbonneau noted it"),
        ("< he ran the Bank of > Spain well", "he ran the Bank of Spain"),
        ("< es Juan de la > Cruz hoy", "es Juan de la Cruz"),
        ("< une population de 1 > 176 habitants", "une population de 1 176"),
        ("< it rose by 15 > % then", "it rose by 15 %"),
        ("cost $ < 3 million in all >", "$ 3 million in all"),
        ("< the war of 1897 > – 1898 ended", "the war of 1897 – 1898"),
        ("< la Martinique ( > une île )", "la Martinique"),
        ("< the party ( ANC > ) won", "the party ( ANC )"),
        ("he said « < we won » today >", "« we won » today"),
        ('< he said : " > we won , and so on', "he said"),
        ("the ( < very old > ) house", "very old"),
        ("< 他 说 ： 「 > 好 的 」", "他 说"),
        ("< il aime l' > eau", "il aime"),
        ("Ana < 's old house >", "Ana 's old house"),
        ("so < it ends here . >", "it ends here ."),
    ],
)
def test_an_edge_moves_to_where_it_reads_well(found, wanted):
    words, start, end = marked(found)
    inside, used = likely_within(len(words), start, end), np.zeros(len(words), np.bool_)
    if "l'" in words:
        inside[-1] = 0
    start, end = readable(edges_of(kinds_of(words)), inside, used, start, end)
    assert " ".join(words[start:end]) == wanted


def is_balanced(words):
    text = "".join(word for word in words if word in '()"')
    while (shorter := text.replace("()", "").replace('""', "")) != text:
        text = shorter
    return not text


@given(st.lists(st.sampled_from(["a", "Ana", "7", ",", "(", ")", '"']), min_size=1), st.randoms())
def test_the_nearest_readable_span_equals_enumeration(words, random):
    kinds, size = kinds_of(words), len(words)
    edges = edges_of(kinds)
    start, end = sorted(random.sample(range(size + 1), 2))
    inside = np.array([random.uniform(0.1, 0.9) for _ in words], np.float32)
    used = np.array([not start <= j < end and random.random() < 0.2 for j in range(size)])
    worth = (inside - [not start <= j < end for j in range(size)]) * np.where(kinds & WORD, 1, 0.1)
    allowed = [
        worth[a:b].sum()
        for a, b in combinations(range(size + 1), 2)
        if edges.may_start[a] and edges.may_end[b] and edges.scope[a] == edges.scope[b]
        if not used[a:b].any()
    ]
    a, b = readable(edges, inside, used, start, end)
    assert worth[a:b].sum() == pytest.approx(max([0, *allowed]), abs=1e-5)
    assert is_balanced(words[a:b])
    assert "," not in words[a:b][:1] + words[a:b][-1:]


@pytest.mark.parametrize(
    ("line", "barred", "wanted"),
    [
        ("< he walked on the > moon .", False, "he walked on the moon ."),
        ("< he walked on the > moon .", True, "he walked on"),
        ("< he walked on the > far side .", False, "he walked on"),
        ("then < he walked on the > moon .", False, "he walked on"),
    ],
)
def test_a_whole_translation_keeps_its_last_word(line, barred, wanted):
    words, start, end = marked(line)
    inside = likely_within(len(words), start, end)
    opens, closes = np.full((2, len(words)), -5, np.float32)
    opens[start] = closes[end - 1] = 5
    odds, partner = np.log(inside / (1 - inside)), np.arange(len(words), dtype=np.int32)
    sides = [
        Tagged(odds, inside, opens, closes, inside, partner, kinds_of(words), np.array(used))
        for used in [[barred and word == "moon" for word in words]] * 2
    ]
    rows = np.zeros((8, 5), np.int32)
    assert fragments(*sides, rows)
    assert " ".join(words[rows[0, 1] : rows[0, 2]]) == wanted


def test_the_seed_shows_which_words_dangle():
    lines = [f"the n{k} saw the {'cat' if k % 2 else 'dog'} ." for k in range(50)]
    assert dangling_words(Text.of(map(str.split, lines))) == ["the", "saw"]
    assert dangling_words(Text.of([])) == []
