"""Minimum error rate training (Och 2003): the weights with the best BLEU on fixed n-best lists."""

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus

ORDER = 4
_RANDOM_DIRECTIONS = 4  # in each sweep, besides the axes (Cer, Jurafsky and Manning 2008)
_LEAST_GAIN = 0.005  # BLEU points for which another sweep is made


class Candidates(NamedTuple):
    """The translations of sentence `k` are those at `offsets[k] : offsets[k + 1]`."""

    offsets: Ints
    features: Floats  # (features, translations)
    statistics: Ints  # (translations, 9): see bleu_statistics


@kernel
def bleu_statistics(translations: Corpus, reference: Ints, statistics: Ints) -> None:
    """Fill rows of zeros with the clipped matches of each order, the n-grams of each order, and
    the length of the reference."""
    used = np.empty(len(reference), np.bool_)
    for row in range(len(statistics)):
        start, stop = translations.offsets[row], translations.offsets[row + 1]
        statistics[row, 2 * ORDER] = len(reference)
        for n in range(1, ORDER + 1):
            used[:] = False
            for at in range(start, stop - n + 1):
                statistics[row, ORDER + n - 1] += 1
                for place in range(len(reference) - n + 1):
                    same = 0
                    while same < n and reference[place + same] == translations.tokens[at + same]:
                        same += 1
                    if same == n and not used[place]:
                        used[place] = True
                        statistics[row, n - 1] += 1
                        break


def bleu_of(sums: Ints) -> Floats:
    """BLEU (Papineni et al. 2002) from summed statistics, along their last axis.

    An order without a match is smoothed as in sacreBLEU, so that a small set still has a slope.
    """
    matches, ngrams = sums[..., :ORDER], np.maximum(sums[..., ORDER : 2 * ORDER], 1)
    smoothed = np.where(matches > 0, matches, 0.5 ** np.cumsum(matches == 0, axis=-1))
    brevity = np.minimum(0, 1 - sums[..., 2 * ORDER] / ngrams[..., 0])
    return 100 * np.exp(brevity + np.log(smoothed / ngrams).mean(axis=-1))


def scaled(weights: Floats) -> Floats:
    """So that their sizes sum to 1."""
    return weights / (np.abs(weights).sum() or 1)


def climb(
    candidates: Candidates, weights: Floats, reach: float, random: np.random.Generator
) -> Floats:
    """Search along one line after another, no further than `reach`, until BLEU stops rising."""
    best, before = 0.0, -np.inf
    while best > before + _LEAST_GAIN:
        before, weights = best, scaled(weights)
        scores = np.einsum("f,ft->t", weights, candidates.features)
        oblique = map(scaled, random.normal(size=(_RANDOM_DIRECTIONS, len(weights))))
        lines = [
            *zip(np.eye(len(weights)), candidates.features, strict=True),
            *((way, np.einsum("f,ft->t", way, candidates.features)) for way in oblique),
        ]
        for line in random.permutation(len(lines)):
            direction, slopes = lines[line]
            bleu, step = line_search(candidates, scores, slopes, reach)
            if bleu > best:
                best, weights, scores = bleu, weights + step * direction, scores + step * slopes
    return scaled(weights)


def line_search(
    candidates: Candidates, scores: Floats, slopes: Floats, reach: float
) -> tuple[float, float]:
    """The best BLEU when translations score `scores + step * slopes`, and the step, up to `reach`
    either way, that gives it."""
    firsts = np.empty(len(candidates.offsets) - 1, np.int64)
    steps, changes = np.empty(len(scores)), np.empty((len(scores), 2), np.int64)
    count = _envelopes(candidates.offsets, scores, slopes, reach, firsts, steps, changes)
    order = np.argsort(steps[:count], kind="stable")
    steps, (losers, winners) = steps[order], changes[order].T
    statistics = candidates.statistics
    differences = np.vstack((statistics[firsts].sum(0), statistics[winners] - statistics[losers]))
    bleus = bleu_of(np.cumsum(differences, axis=0))
    edges = np.concatenate(([-reach], steps, [reach]))
    # Rounding errors make intervals of almost no width, which no printed weights could hit.
    bleus[np.diff(edges) < 1e-6] = 0
    best = int(np.argmax(bleus))
    return float(bleus[best]), float(edges[best] + edges[best + 1]) / 2


@kernel
def _envelopes(
    offsets: Ints,
    scores: Floats,
    slopes: Floats,
    reach: float,
    firsts: Ints,
    steps: Floats,
    changes: Ints,
) -> int:
    """Follow each sentence's best translation from left to right (Och 2003, section 5).

    Fills `firsts` with the best at `-reach`, and `steps` and `changes` (old, new) with the
    points where another takes over. Returns the number of those points.
    """
    count = 0
    for sentence in range(len(firsts)):
        start, stop = offsets[sentence], offsets[sentence + 1]
        best = start
        for line in range(start + 1, stop):
            if scores[line] - reach * slopes[line] > scores[best] - reach * slopes[best]:
                best = line
        firsts[sentence] = best
        while True:
            crossing, successor = reach, best
            for line in range(start, stop):
                steeper = slopes[line] - slopes[best]
                meets = (scores[best] - scores[line]) / steeper if steeper > 0 else np.inf
                if meets < crossing:
                    crossing, successor = meets, line
            if successor == best:
                break
            steps[count], changes[count, 0], changes[count, 1] = crossing, best, successor
            count, best = count + 1, successor
    return count
