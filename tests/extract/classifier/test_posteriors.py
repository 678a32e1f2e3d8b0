"""The kernels behind `sentences` and `auto`, each beside a slow and obvious version."""

import itertools
from functools import cache

import numpy as np
import pytest

from smtmine.extract.classifier import consistency, pair_features, posteriors, token_features
from smtmine.extract.classifier.cohesion import EDGE
from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.extract.classifier.ratios import translation_ratios
from smtmine.extract.fragments import search
from smtmine.extract.fragments.edges import WORD, edges_of
from smtmine.extract.interface import Candidates
from smtmine.lexicon.counts import LinkedText
from smtmine.lexicon.letters import NO_CORRESPONDENCES
from smtmine.lexicon.likeness import IDENTICAL, spelling_likeness
from smtmine.text.corpus import Bitext, Links, Text
from smtmine.text.spelling import skeletons

SEED = [
    ("el gato come pescado", "the cat eats fish"),
    ("el perro come carne", "the dog eats meat"),
    ("los gatos visitan lima", "the cats visit lima"),
    ("el perro visita quito", "the dog visits quito"),
] * 6


def bitext(pairs):
    return Bitext(
        Text.of(src.split() for src, _ in pairs), Text.of(tgt.split() for _, tgt in pairs)
    )


def posteriors_of(src, tgt):
    seed, positions = bitext(SEED), np.tile(np.arange(4, dtype=np.int32), len(SEED))
    linked = LinkedText(seed, Links(positions, positions, seed.src.corpus.offsets))
    lexicon = linked.lexicon(np.arange(len(SEED)), np.arange(0), np.arange(0))
    text = bitext([(src, tgt)])
    tables = LexicalModel(lexicon, Cohesion.of(seed.src), Cohesion.of(seed.tgt)).word_tables_of(
        text
    )
    return (
        tables,
        text,
        *posteriors.pair_posteriors(tables, text.src.corpus.tokens, text.tgt.corpus.tokens),
    )


SRC = (
    "el presidente de la universidad come pescado "
    "y el gato visita 12 restaurantes en Lima con los perros"
)
TGT = "the cat visits 12 restaurants and the university president eats fish"


def test_likeness_follows_the_longest_common_subsequence():
    @cache
    def common(a, b):
        if not a or not b:
            return 0
        return 1 + common(a[1:], b[1:]) if a[0] == b[0] else max(common(a[1:], b), common(a, b[1:]))

    _, _, source, target = posteriors_of(SRC, TGT)
    likeness = spelling_likeness(source.words, target.words, NO_CORRESPONDENCES)
    for (j, b), (i, a) in itertools.product(*(enumerate(skeletons(s.split())) for s in (TGT, SRC))):
        gain = 2.3 * common(a, b) - (len(a) + len(b) - 2 * common(a, b)) - 4.5
        similar = np.exp(min(gain, 10)) if gain > 0 and min(len(a), len(b)) >= 4 else 0
        assert likeness[j, i] == pytest.approx(IDENTICAL if a == b else similar, rel=1e-5), (a, b)


def test_ratios_sum_the_views_in_both_directions():
    tables, _, source, target = posteriors_of(SRC, TGT)
    unlike = np.zeros((len(target.words), len(source.words)), "f4")
    pairs = tables.src.pairs, tables.tgt.pairs
    assert all(len(side.others) for side in pairs)
    of_src, of_tgt = translation_ratios(source.words, target.words, pairs, unlike, tables.scratch)
    for ratios, given, emitted, side in (
        (of_tgt, source, target, tables.src),
        (of_src, target, source, tables.tgt),
    ):
        table = side.table.matrix(len(tables.scratch)).toarray()
        for (j, t), (i, s) in itertools.product(enumerate(emitted.words), enumerate(given.words)):
            known = [v for v in range(3) if s["key"][v] >= 0 and t["key"][v] >= 0]
            translated = sum(
                s["trust"][v] * table[s["key"][v], t["key"][v]] * t["rarity"][v] for v in known
            )
            assert ratios[j, i] == pytest.approx(
                translated + 0.01 + s["unknown"] * (0.15 + 0.65 * t["unknown"]), rel=1e-4
            )
        assert not ratios[:, len(given.words) :].any()
    assert (tables.scratch == -1).all()


@pytest.mark.parametrize(
    ("src", "tgt"), [("el gato come", "cat eats much fish"), (SRC, "the cat visits")]
)
def test_posteriors_equal_an_enumeration_of_all_paths(src, tgt):
    _, _, source, target = posteriors_of(src, tgt)
    given, size = len(source.words), len(target.words)
    jumps = dict(enumerate(posteriors.JUMPS, -posteriors.BACK))
    total, link, bilingual = 0, np.zeros((size, given)), np.zeros(size)
    for path in itertools.product(["outside", "skip", *range(given)], repeat=size):
        weight, position = 1.0, None
        for j, state in enumerate(path):
            enter = posteriors.ENTER if j else posteriors.ENTER_AT_START
            if state == "outside":
                weight, position = (
                    weight * (1 - enter if position is None else posteriors.LEAVE),
                    None,
                )
            elif state == "skip":
                weight *= (
                    (position is not None)
                    * (1 - posteriors.LEAVE)
                    * posteriors.skip_ratio(target.words[j])
                )
            elif position is None:
                weight, position = weight * enter / given * target.ratio[j, state], state
            else:
                jump = jumps.get(state - position, 0) + posteriors.FAR / given
                weight, position = (
                    weight * (1 - posteriors.LEAVE) * jump * target.ratio[j, state],
                    state,
                )
        total += weight
        for j, state in enumerate(path):
            bilingual[j] += weight * (state != "outside")
            if isinstance(state, int):
                link[j, state] += weight
    assert target.gain.sum() == pytest.approx(np.log(total), abs=1e-3)
    assert target.link[:, :given] == pytest.approx(link / total, abs=1e-4)
    assert target.bilingual == pytest.approx(bilingual / total, abs=1e-4)
    assert target.best.tolist() == target.ratio.max(axis=1).tolist()
    both = np.sqrt(target.link[:, :given] * source.link[:, :size].T)
    assert target.agreed == pytest.approx(both.max(axis=1), abs=1e-5)
    assert target.partner.tolist() == both.argmax(axis=1).tolist()


def test_pair_features_equal_their_definitions():
    tables, text, source, target = posteriors_of(SRC, TGT)
    features = pair_features.describe_pairs(tables, Candidates.of(text))[0][0]
    for own, side in ((source, features), (target, features[pair_features.PER_SIDE :])):
        words, weight = own.words, np.maximum(own.words["information"] - 2.5, 0.5)
        missed = (1 - own.agreed) * (1 - words["unknown"]) * (1 - words["unlinked"])
        change = 0.3 * (1 - own.agreed) + missed - 0.25 * weight * own.agreed
        stretches = list(itertools.combinations_with_replacement(range(len(words) + 1), 2))
        expected = {
            pair_features.GAIN: own.gain.mean(),
            pair_features.COVERED: np.average(own.agreed, weights=weight),
            pair_features.MISSED: np.average(missed, weights=weight),
            pair_features.LONGEST_GAP: np.log1p(max(change[a:b].sum() for a, b in stretches)),
            pair_features.OPENING_GAP: np.log1p(max(change[:b].sum() for _, b in stretches)),
            pair_features.CLOSING_GAP: np.log1p(max(change[a:].sum() for a, _ in stretches)),
            pair_features.BEST_RUN: np.log1p(max(own.gain[a:b].sum() for a, b in stretches)),
        }
        assert side[list(expected)] == pytest.approx(list(expected.values()), abs=1e-4)


def test_a_token_sees_its_neighbours_and_nothing_beyond_the_sentence():
    tables, _, source, target = posteriors_of(SRC, TGT)
    rows = token_features.describe_tokens(tables, source, target)[1]
    padded = np.pad(target.bilingual, 2)
    assert rows[:, 0:100:20] == pytest.approx(np.lib.stride_tricks.sliding_window_view(padded, 5))
    assert rows[:, token_features.LINKED] == pytest.approx(target.agreed)
    groups = target.words["group"]
    assert rows[:, 53] == pytest.approx(tables.tgt.cohesion[[EDGE, *groups[:-1]], groups])
    assert rows[:, 112] == pytest.approx(
        [target.bilingual[:j].sum() / (j + 1) for j in range(len(rows))], abs=1e-5
    )


@pytest.mark.parametrize(
    ("src", "tgt", "expected"),
    [
        ("el gato come 1.500 peces", "the cat eats 1,500 fish", 1),
        ("el gato come 12 peces", "the cat eats twelve fish", 1),
        ("el gato come 12 peces", "the cat eats 13 fish", consistency.CONFLICT),
        ("el perro visita Quito", "the dog visits Quito", 1),
        ("Quito : el perro come", "the dog eats near Lima", consistency.CONFLICT),
        ("www.example.org 2024", "www.example.org 2024", consistency.NO_TRANSLATION),
        ("the dog eats fish", "the cat eats meat", consistency.NO_TRANSLATION),
    ],
)
def test_consistency(src, tgt, expected):
    _, _, source, target = posteriors_of(src, tgt)
    for words in (source.words, target.words):
        words["information"] += 2  # the seed here is too small for any name to be rare
    assert consistency.consistency(source, target) == expected


def tagged(inside, partner, odds=None):
    """`odds` has three rows: of having a counterpart, of opening and of closing."""
    inside, size = np.array(inside, "f4"), len(inside)
    if odds is None:
        odds = np.outer([10, 0, 0], inside - 0.5).astype("f4")
    links = inside.copy(), np.array(partner, np.int32)
    kinds, used = np.full(size, WORD, np.int16), np.zeros(size, bool)
    return search.Tagged(odds[0], inside, odds[1], odds[2], *links, kinds, used)


@pytest.mark.parametrize("seed", range(20))
def test_growing_finds_the_best_of_all_spans(seed):
    random = np.random.default_rng(seed)
    odds = random.normal(0, 3, (3, 9)).astype("f4")
    own = tagged(random.random(9), random.integers(0, 9, 9), odds)
    own.used[[0, 8]] = random.random(2) < 0.5
    within = 0.3 * own.odds - 2 * own.agreed * ((own.partner < 2) | (own.partner >= 8))
    spans = [(a, b) for a in range(5) for b in range(5, 10) if not own.used[a:b].any()]
    best = max(
        spans, key=lambda s: within[slice(*s)].sum() + own.opens[s[0]] + own.closes[s[1] - 1]
    )
    assert search.grow(own, edges_of(own.kinds), 4, 2, 8) == best


def test_fragments_may_cross():
    inside = [1, 1, 1, 0, 0, 0, 0, 1, 1, 1]
    partner = [7, 8, 9, 3, 4, 5, 6, 0, 1, 2]
    rows = np.zeros((8, 5), np.int32)
    assert search.fragments(tagged(inside, partner), tagged(inside, partner), rows) == 2
    assert rows[:2, 1:].tolist() == [[0, 3, 7, 10], [7, 10, 0, 3]]
