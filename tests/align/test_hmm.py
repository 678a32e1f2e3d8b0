"""Model 1 and the HMM against enumeration of every alignment."""

import itertools
import math

import numpy as np
import pytest

from smtmine.align.grid import DIRECTIONS, REVERSE, Grid, matrix_of
from smtmine.align.hmm import START, STAY, WIDTHS, emitted_rows, forward_backward, hmm_posteriors
from smtmine.align.model1 import model1_posteriors
from smtmine.align.viterbi import EMPTY, count_jumps, hmm_paths
from smtmine.text.corpus import Corpus

# Up to and beyond one vector of given words, where few enough alignments remain to list.
SHAPES = [(1, 1), (1, 3), (3, 1), (2, 4), (4, 4), (5, 3), (15, 2), (16, 2), (17, 2), (33, 2)]


class Case:
    """One random sentence pair and model, with the emitted side in rows."""

    def __init__(self, given, emitted, direction):
        random = np.random.default_rng([given, emitted])
        self.reverse = direction == REVERSE
        self.emission = random.lognormal(0, 1.5, (emitted, given)).astype("f4")
        self.empty = random.random(emitted, "f4")
        self.kinds = random.integers(1, 3, given, "i4")
        self.jumps = random.random((3, WIDTHS), "f4") + np.float32(0.05)
        sides = [Corpus(np.zeros(n, "i4"), np.array([0, n])) for n in (given, emitted)]
        self.grid = Grid.of(*(sides[::-1] if self.reverse else sides))
        self.cells = np.zeros(self.grid.offsets[-1], "f4")
        self.rows[:] = self.emission
        self.paths = list(itertools.product(range(EMPTY, given), repeat=emitted))

    @property
    def rows(self):
        matrix = matrix_of(self.grid, self.cells, 0)[:, : len(self.grid.tgt.tokens)]
        return matrix if self.reverse else matrix.T

    def jumps_of(self, path):
        """The kind, origin and destination of each jump, the last of which goes to the end."""
        stops = [-1, *(i for i in path if i != EMPTY), len(self.kinds)]
        return [(START if a < 0 else self.kinds[a], a, b) for a, b in itertools.pairwise(stops)]

    def hmm(self, path):
        weight = math.prod(
            float(self.empty[j] if i == EMPTY else self.emission[j, i]) for j, i in enumerate(path)
        )
        for kind, origin, destination in self.jumps_of(path):
            row = self.jumps[kind, STAY - origin : STAY - origin + len(self.kinds) + 1]
            weight *= float(row[destination] / row.sum())
        return weight

    def model1(self, path):
        return math.prod(
            float(self.empty[j] if i == EMPTY else self.emission[j, i] / len(self.kinds))
            for j, i in enumerate(path)
        )

    def posteriors(self, model):
        weights = np.zeros((len(self.empty), len(self.kinds) + 1))
        for path in self.paths:
            weights[range(len(path)), path] += model(path)
        return (weights / weights.sum(axis=1, keepdims=True))[:, :-1]


@pytest.fixture(params=itertools.product(SHAPES, DIRECTIONS), ids=str)
def case(request):
    shape, direction = request.param
    return Case(*shape, direction)


def test_model1_posteriors(case):
    model1_posteriors(case.grid, case.cells, case.empty, case.reverse)
    assert case.rows == pytest.approx(case.posteriors(case.model1), rel=1e-4)


def test_hmm_posteriors_and_expected_jumps(case):
    counts, expected = np.zeros_like(case.jumps), np.zeros(case.jumps.shape)
    hmm_posteriors(case.grid, case.cells, case.empty, case.kinds, case.jumps, counts, case.reverse)
    assert case.rows == pytest.approx(case.posteriors(case.hmm), rel=1e-4)

    total = sum(map(case.hmm, case.paths))
    for path in case.paths if len(case.kinds) > 1 else []:
        for kind, origin, destination in case.jumps_of(path):
            expected[kind, STAY + destination - origin] += case.hmm(path) / total
    np.testing.assert_allclose(counts, expected, atol=1e-5)


def test_hmm_likelihood(case):
    rows = emitted_rows(case.grid, case.cells, 0, case.reverse)
    found = forward_backward(rows, case.empty, case.kinds, case.jumps, case.jumps[:0])
    assert found == pytest.approx(math.log(sum(map(case.hmm, case.paths))), abs=1e-4)


def test_viterbi_finds_the_best_path_and_counts_its_jumps(case):
    path = hmm_paths(case.grid, case.cells, case.empty, case.kinds, case.jumps, case.reverse)
    assert tuple(path) == max(case.paths, key=case.hmm)

    counts, expected = np.zeros_like(case.jumps), np.zeros_like(case.jumps)
    direction = int(case.reverse)
    count_jumps(case.grid.given(direction), case.kinds, case.grid.emitted(direction), path, counts)
    for kind, origin, destination in case.jumps_of(path):
        expected[kind, STAY + destination - origin] += len(case.kinds) > 1
    np.testing.assert_array_equal(counts, expected)
