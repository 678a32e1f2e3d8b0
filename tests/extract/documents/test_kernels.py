"""The kernels of sentence alignment, each beside a slow and obvious version."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.extract.documents import lattice, model1, spellings
from smtmine.extract.documents.band import Axis, Band
from smtmine.extract.documents.lattice import Collection, Lattice
from smtmine.extract.documents.parameters import Parameters
from smtmine.extract.documents.paths import GROUP, SRC_GAP, TGT_GAP, forward_backward
from smtmine.extract.documents.regions import Regions, longest_chains, regions_of
from smtmine.extract.documents.sentences import ENDINGS, Sentences
from smtmine.extract.documents.spellings import RareWords, are_rare, spelled_alike
from smtmine.lexicon.counts import LinkedText
from smtmine.lexicon.letters import NO_CORRESPONDENCES
from smtmine.lexicon.likeness import spelling_likeness
from smtmine.lexicon.topics import rarity_in_documents
from smtmine.runtime.arrays import offsets_of
from smtmine.text.corpus import Bitext, Links, Text

SIZES = list(itertools.product(range(1, 5), repeat=2))


def paths(band, node, end):
    """Every sequence of steps, each with its state, the node it reaches and its shape."""
    if node == end:
        yield []
    steps = [(GROUP, size, shape) for shape, size in enumerate(SIZES)]
    for state, (a, b), shape in [*steps, (SRC_GAP, (1, 0), None), (TGT_GAP, (0, 1), None)]:
        i, j = node[0] + a, node[1] + b
        if i <= end[0] and band.low[i] <= j <= band.high[i]:
            for rest in paths(band, (i, j), end):
                yield [(state, band.shift[i] + j, shape), *rest]


@pytest.mark.parametrize("seed", range(4))
def test_forward_backward_equals_an_enumeration_of_all_paths(seed):
    random = np.random.default_rng(seed)
    band = Band.of(np.array([0, 0, 1, 2, 2, 5, 5, 5]), np.array([2, 3, 4, 4, 4, 8, 8, 8]))
    rows, corners = np.array([0, 5, 8]), [((0, 0), (4, 4)), ((5, 5), (7, 8))]
    scores = np.full((band.nodes, 16), -np.inf, np.float32)
    for path in itertools.chain(*(paths(band, *each) for each in corners)):
        for state, node, shape in path:
            if state == GROUP:
                scores[node, shape] = random.normal(0, 2)
    shapes, transitions = random.normal(-1, 1, (2, 16)), random.normal(-1, 1, (2, 3, 3))
    posteriors, counts = np.empty_like(scores), np.zeros((2, 3, 3))
    totals = forward_backward(band, rows, scores, shapes, transitions, posteriors, counts)

    expected, expected_counts = np.zeros(scores.shape), np.zeros((2, 3, 3))
    for region, (start, end) in enumerate(corners):
        every = list(paths(band, start, end))
        moves = [list(itertools.pairwise([GROUP, *(step[0] for step in path)])) for path in every]
        groups = [[step[1:] for step in path if step[0] == GROUP] for path in every]
        weights = np.exp(
            [
                sum(transitions[region][move] for move in own)
                + sum(float(scores[group]) + shapes[region, group[1]] for group in taken)
                for own, taken in zip(moves, groups, strict=True)
            ]
        )
        assert totals[region] == pytest.approx(np.log(weights.sum()))
        for weight, own, taken in zip(weights / weights.sum(), moves, groups, strict=True):
            for move, count in Counter(own).items():
                expected_counts[region][move] += weight * count
            for group in taken:
                expected[group] += weight
    assert posteriors == pytest.approx(expected, abs=1e-6)
    assert counts == pytest.approx(expected_counts, abs=1e-6)


@given(st.lists(st.lists(st.integers(0, 6), max_size=7), max_size=3))
def test_a_chain_is_a_longest_rising_subsequence(rows):
    values, offsets = np.array(sum(rows, []), np.int64), offsets_of(list(map(len, rows)))  # noqa: RUF017
    for row, chained in zip(
        rows, np.split(longest_chains(values, offsets), offsets[1:-1]), strict=False
    ):
        rising = [
            chosen
            for size in range(len(row) + 1)
            for chosen in itertools.combinations(row, size)
            if list(chosen) == sorted(set(chosen))
        ]
        assert tuple(itertools.compress(row, chained)) in rising
        assert chained.sum() == len(rising[-1])


def sentences(lengths, breaks=()):
    index = np.arange(len(lengths))
    follows = ~np.isin(index, [0, *breaks])
    return Sentences(index, 0 * index, follows, np.array(lengths, np.float32), index % ENDINGS)


def one_pair(src, tgt, anchors=()):
    anchors = np.array(anchors, np.int64).reshape(-1, 2)
    return Regions(np.array([[0, 0]]), np.array([[src, tgt]]), anchors, np.array([0, len(anchors)]))


def band_of(regions, size):
    axes = (
        Axis.of(sentences([9] * size), regions.starts[:, k], regions.ends[:, k]) for k in (0, 1)
    )
    return Band.around(regions, *axes)


def test_the_band_grows_in_line_and_holds_the_path_across_a_missing_chapter():
    def nodes(size):
        path = [(i, i + size // 10 * (i >= size // 2)) for i in range(size)]
        band = band_of(one_pair(size, size + size // 10, path[::3]), 2 * size)
        assert all(band.low[i + 1] <= j + 1 <= band.high[i + 1] for i, j in path)
        assert (band.low[1:] <= band.high[:-1]).all()
        return band.nodes

    assert nodes(20_000) < 10.5 * nodes(2000) < 10.5 * 2000 * 60


def test_a_moved_passage_gets_a_region_of_its_own():
    anchors = [(i, i + 5) for i in range(20)] + [(20 + k, k) for k in range(5)]
    regions, pair = regions_of(one_pair(25, 25, anchors))
    assert pair.tolist() == [0, 0]
    assert regions.take(np.array([1])).anchors.tolist() == [[20 + k, k] for k in range(5)]


SEED = [
    ("el gato come pescado", "the cat eats fish"),
    ("el perro visita lima", "the dog visits lima"),
] * 3
SRC = [
    "el gato come",
    "pescado en 1999",
    "el perro",
    "visita la universidad",
    "lima",
    "come el gato",
]
TGT = [
    "the cat eats fish in 1999",
    "the dog visits",
    "the university",
    "lima",
    "fish",
    "dog",
    "cat",
]


def test_group_scores_equal_their_definition():
    seed, text = (
        Bitext(*(Text.of(map(str.split, side)) for side in sides))
        for sides in (zip(*SEED, strict=True), (SRC, TGT))
    )
    positions = np.tile(np.arange(4, dtype=np.int32), len(SEED))
    linked = LinkedText(seed, Links(positions, positions, seed.src.corpus.offsets))
    lexicon = linked.lexicon(np.arange(len(SEED)), np.arange(0), np.arange(0))
    tables = LexicalModel(lexicon, Cohesion.of(seed.src), Cohesion.of(seed.tgt)).word_tables_of(
        text
    )
    src = Collection(sentences(list(map(len, SRC)), breaks=[5]), text.src, tables.src)
    tgt = Collection(sentences(list(map(len, TGT))), text.tgt, tables.tgt)
    random, regions = np.random.default_rng(0), one_pair(len(SRC), len(TGT))
    known = Parameters.initial(src.sentences, tgt.sentences, regions.anchors)
    known = known._replace(
        src=known.src._replace(inside=random.normal(size=ENDINGS)),
        endings=random.normal(size=(ENDINGS, ENDINGS)),
    )
    built = Lattice.of(regions, src, tgt)
    scores = built.scores(known)

    def model_1(given, emitted, side, other):
        table, total = side.table.matrix(len(other.table.starts) - 1).toarray(), 0
        for j, word in enumerate(emitted):
            gain = 0
            for i, own in enumerate(given):
                views = np.flatnonzero((own["key"] >= 0) & (word["key"] >= 0))
                gain += np.sum(
                    own["trust"][views]
                    * table[own["key"][views], word["key"][views]]
                    * word["rarity"][views]
                )
                gain -= (1 - own["unknown"]) * (1 - word["unknown"]) * (1 - word["unlinked"])
                if are_rare(given)[i] and are_rare(emitted)[j]:
                    likeness = spelling_likeness(given, emitted, NO_CORRESPONDENCES)[j, i]
                    gain += (0.15 + 0.5 * own["unknown"]) * min(likeness, word["rarity"][0])
            total += np.log1p(model1._TRANSLATED * gain / len(given))
        return total

    def alone(own, language, first, size):
        length = np.log(
            own.sentences.length[first : first + size].sum() / language.mean_length + 0.05
        )
        variance = np.log1p(np.expm1(language.log_variance) / size)
        chance = stats.t.logpdf(length, 4, np.log(size + 0.05) - variance / 2, np.sqrt(variance))
        corpus = own.text.corpus
        words = own.side.words[corpus.tokens]
        words["rarity"] = rarity_in_documents(words, corpus, np.array([0, corpus.size]))
        words = words[corpus.offsets[first] : corpus.offsets[first + size]]
        return words, length, language.inside[first : first + size - 1].sum() - chance / 2

    for i, j, (shape, (a, b)) in itertools.product(range(7), range(8), enumerate(SIZES)):
        score = scores[built.band.shift[i] + j, shape]
        if a > i or b > j or i - a < 5 < i:
            assert score == -np.inf
            continue
        (source, x, src_own), (target, y, tgt_own) = (
            alone(src, known.src, i - a, a),
            alone(tgt, known.tgt, j - b, b),
        )
        words = model_1(source, target, src.side, tgt.side) + model_1(
            target, source, tgt.side, src.side
        )
        spread = known.length_spread * np.sqrt(0.5 + 0.5 * np.exp(-(x + y) / 2))
        rest = stats.t.logpdf(y - x, 4, known.length_ratio, spread) + known.endings[i - 1, j - 1]
        assert score == pytest.approx(
            lattice._WORD_WEIGHT * words + rest + src_own + tgt_own, abs=1e-3
        )


def test_like_spellings_are_all_found_however_many_there_are():
    text = Text.of([["zanzibar"] * 100, [], ["quito", "zanzibar"]] * 30)
    bitext, none = Bitext(text, text), np.arange(0, dtype=np.int32)
    linked = LinkedText(bitext, Links(none, none, np.zeros(len(text) + 1, np.int64)))
    model = LexicalModel(linked.lexicon(none, none, none), Cohesion.of(text), Cohesion.of(text))
    rare = RareWords.of(model.word_tables_of(bitext).src, text.corpus)
    alike = spelled_alike(rare, rare, np.tile([2, 9], (len(text), 1)), NO_CORRESPONDENCES)
    tokens, (start, end) = text.corpus.tokens, text.corpus.offsets[[2, 9]]
    given, emitted = np.nonzero(tokens[:, None] == tokens[start:end])
    assert len(given) > 2 * spellings._BLOCK
    assert np.array_equal(alike.given, given)
    assert np.array_equal(alike.emitted, start + emitted)
