import numpy as np
import pytest

from smtmine.induce.calibration import calibrated, can_calibrate
from smtmine.induce.lists import Pairs
from smtmine.induce.matching import one_to_one_posteriors
from smtmine.text.corpus import Text


def candidates(size, paired, chance):
    """True pairs, and chance matches whose scores fall off too slowly for log odds."""
    random = np.random.default_rng(0)
    src, tgt = np.hstack(
        [np.tile(np.arange(paired), (2, 1)), random.integers(0, size, (2, chance))]
    )
    scores = np.concatenate([random.normal(4, 2, paired), random.exponential(1.5, chance) - 4])
    pairs = Pairs(src.astype(np.int32), tgt.astype(np.int32))
    return pairs, scores, one_to_one_posteriors(pairs, np.exp(scores), size, size)


def test_the_confidence_foretells_precision_where_few_phrases_have_a_partner():
    pairs, scores, raw = candidates(20_000, 4000, 40_000)
    confidence, right = calibrated(pairs, scores, raw, (20_000, 20_000)), pairs.src == pairs.tgt
    assert raw[raw > 0.5].mean() > right[raw > 0.5].mean() + 0.16
    kept = confidence > 0.5
    assert confidence[kept].mean() == pytest.approx(right[kept].mean(), abs=0.08)
    assert right[kept].sum() > 3000
    assert max(np.bincount(side[kept]).max() for side in pairs) == 1


@pytest.mark.parametrize("sizes", [(0, 0), (30, 100)])
def test_too_few_runners_up_change_nothing(sizes):
    pairs, scores, raw = candidates(100, *sizes)
    assert calibrated(pairs, scores, raw, (100, 100)).tolist() == raw.tolist()


def test_phrases_that_hold_each_other_are_not_calibrated():
    assert can_calibrate(Text.of(["ab", "cde", "f", "bca"]))
    assert not can_calibrate(Text.of(["ab", "abc", "b", "bc"]))
