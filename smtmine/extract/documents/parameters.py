"""The document aligner's parameters, fitted to the collections by expectation maximisation.

Lengths follow Gale and Church (1993), with logarithms and heavier tails.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from smtmine.extract.documents.band import MAX_GROUP, Axis
from smtmine.extract.documents.sentences import ENDINGS, Sentences
from smtmine.runtime.arrays import Floats, Ints, sums_by
from smtmine.runtime.jit import kernel, uncompiled

_PADDING = 0.05  # of a mean sentence, added to each length: very short ones say little
_FREEDOM = 4.0  # degrees, of Student's t
_T_DENSITY = np.log(0.375)  # at its centre

# Where fitting starts, and how many groups that is worth.
_SHAPES = np.exp([[0, -2, -4, -6], [-2, -5, -7, -9], [-4, -7, -9, -11], [-6, -9, -11, -13]]).ravel()
_SHAPES /= _SHAPES.sum()
_TRANSITIONS = np.array([[0.8, 0.1, 0.1], [0.3, 0.5, 0.2], [0.5, 0, 0.5]])
_SPREAD = 0.2
_PRIOR_GROUPS = 10.0


class Groups(NamedTuple):
    """Groups in a lattice, each named by its last source and target sentence and its two sizes."""

    i: Ints
    j: Ints
    src_size: Ints
    tgt_size: Ints
    posterior: Floats

    def take(self, rows: Ints) -> Groups:
        return Groups._make(column[rows] for column in self)

    @property
    def shape(self) -> Ints:
        return (self.src_size - 1) * MAX_GROUP + self.tgt_size - 1


class Monolingual(NamedTuple):
    """How long the sentences of one language are, and how they end inside a group."""

    mean_length: float
    log_variance: float  # of their lengths
    inside: Floats  # [ending]: log of how much commoner it is inside a group

    @staticmethod
    def of(sentences: Sentences) -> Monolingual:
        lengths = np.sort(sentences.length).astype(np.float64)
        variance = np.var(np.log(lengths / lengths.mean() + _PADDING))
        variance = (len(lengths) * variance + _PRIOR_GROUPS * 0.3) / (len(lengths) + _PRIOR_GROUPS)
        return Monolingual(lengths.mean(), variance, np.zeros(ENDINGS))

    def log_lengths(self, axis: Axis) -> Floats:
        return np.log(axis.lengths / self.mean_length + _PADDING)

    def of_groups(self, axis: Axis) -> tuple[Floats, Floats]:
        """Give the log length and the monolingual score of each group, as arrays `[i, n - 1]`.

        The score is that of the sentence endings inside the group, less half the log density of its
        length by chance: the two directions are averaged. A sum of log-normal lengths is about
        log-normal (Fenton 1960).
        """
        log_length, sizes = self.log_lengths(axis), np.arange(1, MAX_GROUP + 1)
        variance = np.log1p(np.expm1(self.log_variance) / sizes)
        mean = np.log(sizes + _PADDING) - variance / 2
        by_chance = uncompiled(_t_log_density)(log_length - mean, variance)
        sums = np.cumsum(np.roll(self.inside[axis.ending], 1))
        firsts = np.maximum(np.arange(len(sums))[:, None] + 1 - sizes, 0)
        return log_length, sums[:, None] - sums[firsts] - by_chance / 2

    def refitted(self, axis: Axis, last: Ints, size: Ints, weights: Floats) -> Monolingual:
        """Estimate again which endings occur inside groups, from weighted groups."""
        inside = np.zeros(ENDINGS)
        for back in range(1, MAX_GROUP):
            inside += sums_by(
                axis.ending[last - np.minimum(back, size - 1)], weights * (size > back), ENDINGS
            )
        return self._replace(inside=_log_lift(inside, _ending_shares(axis)))


class Parameters(NamedTuple):
    """All that the document aligner learns about a pair of collections."""

    src: Monolingual
    tgt: Monolingual
    length_ratio: float  # log of the target's length over the source's, each in mean sentences
    length_spread: float
    endings: Floats  # [source, target]: log of how much commoner they are at the end of a group
    shapes: Floats  # probabilities
    transitions: Floats

    @staticmethod
    def initial(src: Sentences, tgt: Sentences, anchors: Ints) -> Parameters:
        """Start from the priors, with the length ratio that the anchors have."""
        source, target = Monolingual.of(src), Monolingual.of(tgt)
        ratios = tgt.length[anchors[:, 1]] / src.length[anchors[:, 0]]
        ratio = np.median([*np.log(ratios * source.mean_length / target.mean_length), 0, 0, 0])
        endings, shapes = np.zeros((ENDINGS, ENDINGS)), _SHAPES
        return Parameters(source, target, float(ratio), _SPREAD, endings, shapes, _TRANSITIONS)

    def refitted(self, src: Axis, tgt: Axis, groups: Groups, transitions: Floats) -> Parameters:
        """Run EM's maximisation step on groups with posteriors, and on expected transitions."""
        i, j, src_size, tgt_size, weights = groups
        source = self.src.log_lengths(src)[i, src_size - 1]
        target = self.tgt.log_lengths(tgt)[j, tgt_size - 1]
        residual = target - source - self.length_ratio
        scale = uncompiled(_relative_variance)(source, target)
        # Student's t is a normal whose precision varies; each group counts by its expected one.
        precision = (
            weights
            / scale
            * (_FREEDOM + 1)
            / (_FREEDOM + residual**2 / scale / self.length_spread**2)
        )
        shift = (precision * residual).sum() / (precision.sum() + _PRIOR_GROUPS)
        squares = (precision * (residual - shift) ** 2).sum() + _PRIOR_GROUPS * _SPREAD**2
        endings = sums_by(src.ending[i] * ENDINGS + tgt.ending[j], weights, ENDINGS**2)
        by_chance = np.outer(_ending_shares(src), _ending_shares(tgt))
        shapes = sums_by(groups.shape, weights, len(_SHAPES))
        return Parameters(
            self.src.refitted(src, i, src_size, weights),
            self.tgt.refitted(tgt, j, tgt_size, weights),
            self.length_ratio + shift,
            np.sqrt(squares / (weights.sum() + _PRIOR_GROUPS)),
            _log_lift(endings.reshape(ENDINGS, ENDINGS), by_chance),
            shape_probabilities(shapes, _SHAPES, _PRIOR_GROUPS),
            smoothed(transitions, _TRANSITIONS, _PRIOR_GROUPS),
        )


def smoothed(counts: Floats, prior: Floats, strength: float) -> Floats:
    """Turn counts into probabilities along the last axis, with `strength` counts of a prior."""
    return (counts + strength * prior) / (counts.sum(axis=-1, keepdims=True) + strength)


def shape_probabilities(counts: Floats, prior: Floats, strength: float) -> Floats:
    """Estimate the probabilities of the shapes of groups, such as 1-1 and 2-1.

    Shapes with several sentences on both sides are capped, or they would absorb all sentences that
    are out of order.
    """
    several = (np.arange(len(_SHAPES)) >= MAX_GROUP) & (np.arange(len(_SHAPES)) % MAX_GROUP > 0)
    return np.minimum(smoothed(counts, prior, strength), np.where(several, _SHAPES, 1))


def _ending_shares(axis: Axis) -> Floats:
    endings = axis.ending[axis.joinable > 0]
    return np.bincount(endings, minlength=ENDINGS) / len(endings)


def _log_lift(counts: Floats, shares: Floats) -> Floats:
    return np.log((counts + _PRIOR_GROUPS / 2) / (counts.sum() * shares + _PRIOR_GROUPS / 2))


@kernel
def _relative_variance(source: Any, target: Any) -> Any:
    """Scale the variance of the length ratio by two log lengths: short sentences vary more."""
    return 0.5 + 0.5 * np.exp(-(source + target) / 2)


@kernel
def _t_log_density(deviation: Any, variance: Any) -> Any:
    tail = (_FREEDOM + 1) / 2 * np.log1p(deviation**2 / variance / _FREEDOM)
    return _T_DENSITY - np.log(variance) / 2 - tail


@kernel
def length_log_density(source: float, target: float, ratio: float, spread: float) -> float:
    """Give the log density of one side's log length, given the other's."""
    return _t_log_density(target - source - ratio, spread**2 * _relative_variance(source, target))
