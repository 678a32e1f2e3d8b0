"""The document aligner: it finds the groups of sentences that translate each other in regions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import expit

from smtmine.extract.classifier.pair_scores import (
    UNTRAINED,
    Networks,
    Predictions,
    classify,
    squashed,
)
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.documents.band import MAX_GROUP, Axis
from smtmine.extract.documents.lattice import Collection, Lattice
from smtmine.extract.documents.parameters import Groups, Parameters, shape_probabilities, smoothed
from smtmine.extract.documents.paths import GROUP, SHAPES, forward_backward
from smtmine.extract.documents.regions import Regions
from smtmine.extract.interface import Candidates
from smtmine.runtime.arrays import Floats, Ints, offsets_of, ranges, row_of, sums_by
from smtmine.text.corpus import Bitext

_FITTING_ITERATIONS, _OWN_ITERATIONS = 4, 2
_SHAPE_PRIOR, _TRANSITION_PRIOR = 30.0, 4.0  # counts; how far a region keeps to the collection's
_MIN_POSTERIOR, _LEAST_REAL = 0.01, 0.05
_EVEN_EVIDENCE = 3.0  # with which a region is as likely a translation as not
_OWN_WEIGHT, _NETWORK_WEIGHT, _NETWORK_BIAS = 0.5, 0.3, 1.2  # in the second pass


class Aligned(NamedTuple):
    """The aligned groups, in order. Those of one region have no sentence in common."""

    region: Ints
    starts: Ints  # (groups, 2): positions of the first source and target sentence
    sizes: Ints  # (groups, 2)
    share: Floats  # of its text that can be expected to be aligned within it
    score: Floats  # its log-likelihood ratio, by its own words, lengths and endings
    in_step: Floats  # how many groups of its region can be expected to follow a group
    predictions: Predictions


class _Expectation(NamedTuple):
    groups: Groups
    region: Ints
    cells: Ints  # in the flattened scores
    transitions: Floats  # expected counts, for each region
    evidence: Floats

    def worth_rating(self) -> _Expectation:
        """Drop unlikely groups, and more of them in a region that is unlikely a translation."""
        real = np.maximum(expit(self.evidence - _EVEN_EVIDENCE), _LEAST_REAL)[self.region]
        kept = np.flatnonzero(real * self.groups.posterior > _MIN_POSTERIOR)
        return self._replace(
            groups=self.groups.take(kept), region=self.region[kept], cells=self.cells[kept]
        )


def fit(regions: Regions, src: Collection, tgt: Collection) -> Parameters:
    """Fit the parameters by EM. Each region is weighted by how likely it is a translation."""
    lattice = Lattice.of(regions, src, tgt)
    parameters = Parameters.initial(src.sentences, tgt.sentences, regions.anchors)
    for _ in range(_FITTING_ITERATIONS):
        found = _expect(lattice, lattice.scores(parameters), parameters, 1)
        weights = expit(found.evidence - _EVEN_EVIDENCE)
        groups = found.groups._replace(posterior=found.groups.posterior * weights[found.region])
        transitions = (weights[:, None, None] * found.transitions).sum(axis=0)
        parameters = parameters.refitted(lattice.src, lattice.tgt, groups, transitions)
    return parameters


def align(
    regions: Regions, src: Collection, tgt: Collection, parameters: Parameters, networks: Networks
) -> tuple[Aligned, Floats]:
    """Align the regions, and return the groups and each region's log-likelihood ratio.

    The networks are too slow for the whole band. They rate the groups that a first pass finds
    possible, and a second pass chooses among those.
    """
    lattice = Lattice.of(regions, src, tgt)
    scores = lattice.scores(parameters)
    found = _expect(lattice, scores, parameters, _OWN_ITERATIONS)
    if networks is not UNTRAINED:
        found = found.worth_rating()
    first = found
    starts, sizes = _places(lattice, first.groups)
    text = Bitext(src.groups(starts[:, 0], sizes[:, 0]), tgt.groups(starts[:, 1], sizes[:, 1]))
    predictions = classify(WordTables.of(src.side, tgt.side), networks, Candidates.of(text))
    if networks is not UNTRAINED:
        odds = squashed(predictions.related) + squashed(predictions.whole)
        own = scores.flat[first.cells]
        scores.fill(-np.inf)
        scores.flat[first.cells] = _OWN_WEIGHT * own + _NETWORK_WEIGHT * odds + _NETWORK_BIAS
        found = _expect(lattice, scores, parameters, _OWN_ITERATIONS)
    best = _best(found.groups)
    groups, region, cells = found.groups.take(best), found.region[best], found.cells[best]
    aligned = Aligned(
        region,
        *_places(lattice, groups),
        _expected_shares(lattice, groups, found.groups),
        scores.flat[cells],
        np.maximum(found.transitions[region, GROUP, GROUP] - 1, 0),
        predictions.take(np.searchsorted(first.cells, cells)),
    )
    return aligned, found.evidence


def _places(lattice: Lattice, groups: Groups) -> tuple[Ints, Ints]:
    i, j, src_size, tgt_size, _ = groups
    starts = lattice.src.position[i + 1 - src_size], lattice.tgt.position[j + 1 - tgt_size]
    return np.stack(starts, axis=1), np.stack((src_size, tgt_size), axis=1)


def _expect(
    lattice: Lattice, scores: Floats, parameters: Parameters, iterations: int
) -> _Expectation:
    """Run EM's expectation step. Between iterations, a region learns its own gaps and shapes."""
    rows = lattice.src.region_offsets
    posteriors, size = np.empty_like(scores), len(rows) - 1
    shape_counts: Floats = np.zeros((size, SHAPES))
    counts = np.zeros((size, 3, 3))
    for _ in range(iterations):
        shapes = np.log(shape_probabilities(shape_counts, parameters.shapes, _SHAPE_PRIOR))
        transitions = np.log(smoothed(counts, parameters.transitions, _TRANSITION_PRIOR) + 1e-300)
        counts = np.zeros_like(counts)
        totals = forward_backward(
            lattice.band, rows, scores, shapes, transitions, posteriors, counts
        )
        node, shape = np.nonzero(posteriors > _MIN_POSTERIOR)
        i, j = lattice.band.coordinates(node)
        groups = Groups(
            i, j, shape // MAX_GROUP + 1, shape % MAX_GROUP + 1, posteriors[node, shape]
        )
        region = row_of(rows)[i]
        shape_counts = sums_by(region * SHAPES + shape, groups.posterior, size * SHAPES).reshape(
            size, SHAPES
        )
    # With no group at all, only the turn from the source's gap to the target's has a cost.
    unrelated = -1 - np.log(np.diff(rows))
    return _Expectation(groups, region, node * SHAPES + shape, counts, totals - unrelated)


def _best(groups: Groups) -> Ints:
    """Choose groups greedily by their posteriors, so that no two have a sentence in common."""
    src_used, tgt_used, best = set[int](), set[int](), []
    order = np.argsort(-groups.posterior, kind="stable")
    for group, (i, j, a, b) in zip(
        order.tolist(), np.stack(groups[:4], axis=1)[order].tolist(), strict=True
    ):
        src, tgt = range(i - a + 1, i + 1), range(j - b + 1, j + 1)
        if src_used.isdisjoint(src) and tgt_used.isdisjoint(tgt):
            src_used.update(src)
            tgt_used.update(tgt)
            best.append(group)
    return np.sort(np.array(best, np.int64))


def _expected_shares(lattice: Lattice, chosen: Groups, groups: Groups) -> Floats:
    """Compute the expected share of each chosen group's text that is aligned rightly.

    Text is right if it lies in a true group that overlaps the chosen one on both sides.
    """

    def members(axis: Axis, last: Ints, size: Ints) -> sparse.csr_array:
        cells = np.ones(size.sum()), ranges(last + 1 - size, size), offsets_of(size)
        return sparse.csr_array(cells, (len(last), len(axis.position)))

    def overlap(axis: Axis, own: tuple[Ints, Ints], other: tuple[Ints, Ints]) -> sparse.csr_array:
        """Give the share of each chosen group's side that lies in each other group."""
        shared = (members(axis, *own) * axis.lengths[:, 0]) @ members(axis, *other).T
        return sparse.csr_array(shared / axis.lengths[own[0], own[1] - 1, None])

    src = overlap(lattice.src, (chosen.i, chosen.src_size), (groups.i, groups.src_size))
    tgt = overlap(lattice.tgt, (chosen.j, chosen.tgt_size), (groups.j, groups.tgt_size))
    return (src * (tgt > 0) + tgt * (src > 0)) @ groups.posterior / 2
