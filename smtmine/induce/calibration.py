"""Turning the default model's odds into the probability that a pair is right, without labels.

The model takes the words of a phrase for independent, so it overrates phrases that nearly translate
each other by chance. A phrase meets such matches whether or not it has a partner. The runners-up of
phrases that have one are known to be wrong, and so show how many chance matches each score has.
"""

import numpy as np
from scipy.special import expit

from smtmine.induce.lists import Pairs
from smtmine.induce.matching import one_to_one_posteriors
from smtmine.runtime.arrays import Floats
from smtmine.text.corpus import Text

_MAX_NESTED = 0.3  # lists have up to 0.1, and gathered phrases 0.7
_NEAR_MISS = -2.0  # from this score up to 0, nearly all candidates are chance matches
_MIN_SCORE = -4.0  # a pair below it has no confidence
_BINS = (0, 1, 2, 3, 4, 6, 8, np.inf)  # of scores
_MIN_RUNNERS_UP = 200  # near misses; fewer show nothing
# A chance match can displace the true partner, and is then no runner-up. The power 1 would undo
# that in full, and would also count true pairs that displace chance matches.
_DISPLACING, _LEAST_DOUBT = 0.25, 1e-3
_FEW, _FULL_BIN = 10, 1000  # pairs; a fuller bin counts no more
_START, _LOWEST, _HIGHEST = (1.0, 0.0), (0.6, -2.0), (1.2, 2.0)  # slope and offset of log odds
_STEPS, _DELTA = 3, 0.05


def can_calibrate(text: Text) -> bool:
    """Say whether the runners-up of a list's phrases give a fair count of chance matches.

    They do not if many phrases are another phrase plus one word, as in running text. A phrase with
    a partner then has more runners-up than one without.
    """
    corpus, of_word = text.corpus, np.arange(1, len(text.vocabulary) + 1)
    starts, ends, whole = corpus.offsets[:-1], corpus.offsets[1:], corpus.hashes(of_word)
    shorter = corpus.cut(starts + 1, ends), corpus.cut(starts, ends - 1)
    nested = np.any([np.isin(each.hashes(of_word), whole) for each in shorter], axis=0)
    return bool(nested.mean() < _MAX_NESTED)


def calibrated(pairs: Pairs, scores: Floats, posteriors: Floats, sizes: tuple[int, int]) -> Floats:
    """Return a calibrated probability for each candidate pair.

    `scores` are the model's log odds, `posteriors` its own probabilities, and `sizes` the lengths
    of the two lists. With too few runners-up to count, the posteriors are returned as they are.
    """
    kept = scores > _MIN_SCORE
    chance_matches = _chance_matches(pairs.take(kept), scores[kept], posteriors[kept])
    if chance_matches is None:
        return posteriors
    confidence = np.zeros(len(scores))
    confidence[kept] = _fitted(pairs.take(kept), scores[kept], chance_matches, sizes)
    return confidence


def _chance_matches(pairs: Pairs, scores: Floats, posteriors: Floats) -> Floats | None:
    """Estimate the number of chance matches in each bin of scores, from the runners-up."""
    runner_up = np.mean(_of_rivals(pairs, posteriors), axis=0)
    runner_up /= np.maximum(1 - posteriors, _LEAST_DOUBT) ** _DISPLACING
    near = (scores > _NEAR_MISS) & (scores <= 0)
    if runner_up[near].sum() < _MIN_RUNNERS_UP:
        return None
    scale = np.sum(1 - posteriors[near]) / runner_up[near].sum()
    return scale * np.histogram(scores, _BINS, weights=runner_up)[0]


def _fitted(pairs: Pairs, scores: Floats, chance_matches: Floats, sizes: tuple[int, int]) -> Floats:
    """Rescale the log odds until each bin expects as many errors as it has chance matches.

    A phrase with many near misses has as many more chance matches, which lowers its odds. The
    slope and the offset are found by Gauss-Newton steps.
    """
    crowding = np.log1p(_of_rivals(pairs, expit(scores - _NEAR_MISS))).sum(axis=0)
    bins, weights = np.digitize(scores, _BINS), np.sqrt(np.minimum(chance_matches, _FULL_BIN))

    def posteriors(line: Floats) -> Floats:
        return one_to_one_posteriors(pairs, np.exp(line[0] * scores + line[1] - crowding), *sizes)

    def misfit(line: Floats) -> Floats:
        wrong = np.bincount(bins, 1 - posteriors(line), len(_BINS))[1:]
        return weights * np.log((wrong + _FEW) / (chance_matches + _FEW))

    line = np.array(_START)
    for _ in range(_STEPS):
        error = misfit(line)
        slopes = np.stack([misfit(line + step) - error for step in _DELTA * np.eye(2)], axis=1)
        line = np.clip(line - np.linalg.lstsq(slopes / _DELTA, error)[0], _LOWEST, _HIGHEST)
    return posteriors(line)


def _of_rivals(pairs: Pairs, values: Floats) -> Floats:
    """Sum the values of the other candidates of each pair's two phrases, as [side, pair]."""
    return np.stack([np.bincount(phrases, values)[phrases] - values for phrases in pairs])
