import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.lexicon import letters
from smtmine.lexicon.counts import LinkedText
from smtmine.lexicon.letters import GAP, HEAD, SOUNDS, TAIL, edit_ratio
from smtmine.lexicon.likeness import IDENTICAL, spelling_likeness
from smtmine.lexicon.words import describe_words
from smtmine.text.corpus import Bitext, Links, Text, Vocabulary

SCORES = np.random.default_rng(0).normal(-1, 2, (64, 64)).astype(np.float32)
SCORES = (SCORES + SCORES.T) / 2


def slow_ratio(one, other):
    def alone(kind, word):
        return sum(SCORES[kind, letter] for letter in word)

    @cache
    def name(x, y):
        if not x or not y:
            return alone(HEAD, x + y)
        return max(
            name(x[:-1], y[:-1]) + SCORES[x[-1], y[-1]],
            name(x[:-1], y) + SCORES[GAP, x[-1]],
            name(x, y[:-1]) + SCORES[GAP, y[-1]],
        )

    return max(
        *(name(one[:k], other) + alone(TAIL, one[k:]) for k in range(1, len(one) + 1)),
        *(name(one, other[:k]) + alone(TAIL, other[k:]) for k in range(1, len(other) + 1)),
    )


def words(first):
    return st.lists(st.integers(first, first + 26), min_size=1, max_size=SOUNDS).map(tuple)


@given(words(1), words(33))
def test_the_best_edits_are_found_and_add_up(one, other):
    src, tgt = (np.array([word + (0,) * (SOUNDS - len(word))], np.uint8) for word in (one, other))
    [ratio], [edits] = letters._best_edits(src, tgt, SCORES)
    assert ratio == pytest.approx(slow_ratio(one, other), abs=1e-3)
    assert SCORES.ravel()[edits[edits > 0]].sum() == pytest.approx(ratio, abs=1e-3)
    turned = edit_ratio.py_func(np.array(other), np.array(one), SCORES, np.empty((17, 17)))[0]
    assert turned == pytest.approx(ratio, abs=1e-3)


def lexicon_of(pairs):
    text = Bitext(*(Text.of([word] for word in side) for side in zip(*pairs, strict=True)))
    first, none = np.zeros(len(pairs), np.int32), np.arange(0)
    linked = LinkedText(text, Links(first, first, np.arange(len(pairs) + 1)))
    return linked.lexicon(np.arange(len(pairs)), none, none)


def likeness(lexicon, src, tgt):
    one, other = (
        describe_words(Vocabulary([word]), side, np.zeros(1, np.int64))
        for word, side in ((src, lexicon), (tgt, lexicon.reversed))
    )
    forward = spelling_likeness(one, other, lexicon.correspondences)[0, 0]
    assert spelling_likeness(other, one, lexicon.correspondences)[0, 0] == pytest.approx(
        forward, 1e-4
    )
    return forward


def test_letters_are_learned_from_the_names_among_the_links():
    """Tamil has one letter for `s` and `ch`, one for `w` and `v`, and none for a short `a`."""
    syllables = {"wa": "வ", "sa": "ச", "thi": "தி", "ba": "ப", "ga": "க", "ni": "னி", "la": "ல"}
    syllables |= {"du": "து", "ma": "ம", "ri": "ரி"}
    generator = random.Random(0)
    names = [generator.sample(sorted(syllables), 4) for _ in range(400)]
    tamil = ["".join(map(syllables.get, name)) for name in names]
    tamil[100:] = generator.sample(tamil[100:], 300)  # most links are no names
    lexicon = lexicon_of(list(zip(tamil, map("".join, names), strict=True)))
    assert likeness(lexicon, "வசந்தி", "Wasanthi") > 20
    assert likeness(lexicon, "பகவதி", "Bagawathi") > 100
    assert likeness(lexicon, "வசந்தி", "Marina") == 0


def test_one_script_needs_no_correspondences():
    lexicon = lexicon_of([("presidente", "president")])
    assert not lexicon.correspondences.any()
    assert likeness(lexicon, "universidad", "university") > 100


@pytest.mark.parametrize(
    "number", ["1.250", "١٬٢٥٠", "۱۲۵۰", "१,२५०", "๑,๒๕๐", "၁၂၅၀", "１，２５０"]
)
def test_numbers_match_in_any_script(number):
    assert likeness(lexicon_of([("да", "yes")]), number, "1,250") == IDENTICAL
