import math

import numpy as np
import pytest
from rank_bm25 import BM25Okapi
from scipy import sparse

from smtmine.lexicon.counts import LinkedText
from smtmine.retrieve import candidates, index, overlap
from smtmine.retrieve.terms import bags
from smtmine.retrieve.weights import Bm25
from smtmine.runtime.sparse import Rows, largest_in_rows
from smtmine.text.characters import hashes_of
from smtmine.text.corpus import Bitext, Links, Text


def postings_of(matrix):
    frequency = np.bincount(matrix.indices, minlength=matrix.shape[1])
    return index.invert(
        [matrix[:7], matrix[7:]], frequency, lambda _, size, kind: np.zeros(size, kind)
    )


def random_counts(random, rows, columns):
    return (random.integers(1, 4, (rows, columns)) * (random.random((rows, columns)) < 0.3)).astype(
        "f4"
    )


def random_text(random, sentences):
    return Text.of(
        [str(word) for word in random.zipf(1.5, random.integers(1, 15)) % 30]
        for _ in range(sentences)
    )


@pytest.mark.parametrize("terms", [3, 12, 40])  # fewer postings than units, and more
@pytest.mark.parametrize("seed", range(5))
def test_search_equals_a_dense_product_within_windows(seed, terms):
    random = np.random.default_rng(seed)
    units, queries = random_counts(random, 30, terms), random_counts(random, 20, terms)
    windows = np.sort(random.integers(0, 31, (20, 4))).reshape(20, 2, 2)
    hits = index.search(
        postings_of(sparse.csr_array(units)), sparse.csr_array(queries), windows, 4, 10**6
    )
    for query, scores in enumerate(queries @ units.T):
        allowed = [
            unit for low, high in windows[query] for unit in range(low, high) if scores[unit]
        ]
        best = sorted(allowed, key=lambda unit: -scores[unit])[:4]
        assert hits.units[query].tolist() == best + [-1] * (4 - len(best))
        assert hits.scores[query, : len(best)].tolist() == scores[best].tolist()


def test_a_budget_is_spent_on_the_rarest_terms():
    units = np.zeros((10, 2), "f4")
    units[:, 0], units[9, 1] = 5, 1
    query, everything = sparse.csr_array(np.ones((1, 2), "f4")), np.array([[[0, 10]]])
    hits = index.search(postings_of(sparse.csr_array(units)), query, everything, 3, budget=1)
    assert hits.units.tolist() == [[9, -1, -1]]


def test_bm25_gives_the_scores_of_rank_bm25():
    text = random_text(np.random.default_rng(0), 40)
    counts, bm25 = (
        bags(text.corpus, len(text.vocabulary)),
        Bm25(1.5, math.inf, 0.75, okapi_idf=True),
    )
    idf = bm25.idf(np.bincount(counts.indices), 40)
    postings = postings_of(bm25.documents(counts, text.corpus.lengths.mean()))
    hits = index.search(
        postings, bm25.queries(counts, idf), np.tile([0, 40], (40, 1, 1)), 40, 10**6
    )
    reference = BM25Okapi(list(text))
    for query, units, scores in zip(text, *hits, strict=True):
        ours = np.zeros(40)
        ours[units[units >= 0]] = scores[units >= 0]
        assert ours == pytest.approx(reference.get_scores(query), rel=1e-5)


def test_the_default_idf_is_positive_in_the_smallest_collection():
    assert (Bm25().idf(np.array([1, 2]), 2) > 0).all()


NEAR = candidates.Neighbourhood(
    np.array([0, 6, 9, 12]),
    np.array([0, 10, 25, 30]),
    np.array([[1, 0], [-1, -1], [2, -1]]),
    np.array([[4, 2], [0, 0], [1, 0]], "f4"),
)


def neighbours():
    """Each source article, its sentences, and the targets in reach with their article's rank."""
    for article, found in enumerate(NEAR.found):
        reach = [
            (t, rank)
            for rank, d in enumerate(found)
            if d >= 0
            for t in range(*NEAR.tgt_offsets[d : d + 2])
        ]
        yield article, range(*NEAR.src_offsets[article : article + 2]), reach


def test_closest_sentences_equal_a_plain_ranking():
    random = np.random.default_rng(0)
    src, tgt = random.random((12, 9), "f4"), random.random((30, 9), "f4")
    expected = set()
    for article, sources, reach in neighbours():
        scores = NEAR.scores[article]
        for s in sources:
            ranked = sorted(
                (-(src[s] @ tgt[t]) * (1 + scores[rank] / scores[0]), t) for t, rank in reach
            )
            expected |= {(s, t) for _, t in ranked[: candidates._PER_SENTENCE]}
        for t in (t for t, rank in reach if rank == 0):
            expected |= {
                (s, t)
                for _, s in sorted((-(src[s] @ tgt[t]), s) for s in sources)[
                    : candidates._PER_TARGET
                ]
            }
    found = candidates.closest_in(
        NEAR, Rows.of(sparse.csr_array(src)), Rows.of(sparse.csr_array(tgt)), 9
    )
    assert set(map(tuple, found.tolist())) == expected


@pytest.mark.parametrize("preset", overlap.PRESETS.values())
def test_the_papers_filter_equals_its_definition(preset):
    random = np.random.default_rng(1)
    src, tgt = random_text(random, 12).corpus, random_text(random, 30).corpus
    table = random.random((30, 30)) < 0.2

    def passes(s, t):
        cells = table[np.ix_(src.sentence(s), tgt.sentence(t))]
        enough = all(
            side.sum() >= max(preset.words, preset.share * len(side))
            for side in (cells.any(0), cells.any(1))
        )
        return enough and 0.5 <= cells.shape[0] / cells.shape[1] <= 2

    expected = [
        (s, t)
        for _, sources, reach in neighbours()
        for s in sources
        for t, _ in reach
        if passes(s, t)
    ]
    assert expected
    assert overlap._passing(NEAR, src, tgt, Rows.of(sparse.csr_array(table)), preset) == expected


def test_rows_keep_their_largest_values():
    matrix = sparse.csr_array(np.array([[1, 3, 2, 3], [0, 0, 5, 0], [4, 4, 4, 0]], "f4"))
    assert largest_in_rows(matrix, 2).toarray().tolist() == [
        [0, 3, 0, 3],
        [0, 0, 5, 0],
        [4, 4, 0, 0],
    ]


def test_a_mined_pair_does_not_vouch_for_itself():
    src = Text.of([["gato"], ["nutria", "nutria"], ["lobo"], ["lobo"]])
    tgt = Text.of([["cat"], ["otter", "otter"], ["wolf"], ["wolf"]])
    positions = np.int32([0, 0, 1, 0, 0])
    linked = LinkedText(Bitext(src, tgt), Links(positions, positions, np.array([0, 1, 3, 4, 5])))
    lexicon = linked.lexicon(np.arange(1), np.arange(0), np.arange(1, 4))
    keys = lexicon.src.keys.find(hashes_of(["0gato", "0nutria", "1nutri", "0lobo"]))
    assert lexicon.src.links[keys].tolist() == [1, 0, 0, 1]
