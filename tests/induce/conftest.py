import numpy as np
import pytest

from smtmine.induce.lists import PhraseLists
from smtmine.induce.phrases import listed
from smtmine.text.corpus import Bitext, Text


def phrase_lists(src, tgt, entries):
    phrases = (listed(Text.of(map(str.split, lines)))[0] for lines in (src, tgt))
    lexicon = Bitext(*(Text.of(entry[side].split() for entry in entries) for side in (0, 1)))
    return PhraseLists.of(*phrases, lexicon)


@pytest.fixture(scope="session")
def lists_of():
    return phrase_lists


class Cipher:
    """Two made-up languages that translate word for word, and whose spelling tells nothing."""

    def __init__(self, words=300, shared=900, unrelated=500, seed=25):
        random = np.random.default_rng(1)
        weights = 1 / (np.arange(words) + 5)
        drawn = [
            tuple(random.choice(words, random.integers(3, 6), False, weights / weights.sum()))
            for _ in range(shared + 2 * unrelated)
        ]
        self.words = [(f"s{word}", f"t{word}") for word in range(words)]
        spell = [dict(enumerate(side)).get for side in zip(*self.words, strict=True)]
        src, tgt = ([" ".join(map(word, phrase)) for phrase in drawn] for word in spell)
        self.gold = set(zip(src[:shared], tgt[:shared], strict=True))
        self.src = sorted(set(src[: shared + unrelated]))
        self.tgt = sorted({*tgt[:shared], *tgt[shared + unrelated :]}, reverse=True)
        self.seed = self.words[:seed]
        self.lists = phrase_lists(self.src, self.tgt, self.seed)

    def f1(self, found):
        return 2 * len(self.gold & set(found)) / (len(self.gold) + len(found))

    def accepted(self, iteration):
        pairs = zip(*iteration.pairs.take(iteration.accepted), strict=True)
        return [(self.src[source], self.tgt[target]) for source, target in pairs]


@pytest.fixture(scope="session")
def cipher():
    return Cipher()
