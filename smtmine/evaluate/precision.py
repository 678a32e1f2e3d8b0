"""Precision and closeness without gold, from a stratified sample that a person marks.

The report's estimates.js computes the same figures.
"""

import heapq
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b

from smtmine.formats.run.marks import Band, DrawnPair
from smtmine.formats.run.mined import MinedPair
from smtmine.settings.evaluation import SampleSettings

BANDS = (0.0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)  # the lowest confidence of each
CLOSENESS_CUTS = (0.0, 0.3, 0.5, 0.7, 0.9)

_LEAST_DOUBT = 0.05  # the sample is there to find out whether a sure pair is right
_Z = 1.96  # 95%


class StratifiedSampler:
    """Draws by hash, in bounded memory, so the same pairs give the same sample in any order."""

    def __init__(self, size: int = SampleSettings.size) -> None:
        self._size = size
        self._counts: Counter[float] = Counter()
        self._kept: dict[float, list[tuple[bytes, str, str, float]]] = defaultdict(list)

    def add(self, pair: MinedPair) -> None:
        band = BANDS[bisect_right(BANDS, round(float(pair.confidence), 4)) - 1]
        self._counts[band] += 1
        place = f"{pair.src_doc} {pair.src_start} {pair.tgt_doc} {pair.tgt_start}"
        lot = blake2b(place.encode(errors="replace"), digest_size=8).digest()
        push = heapq.heappush if len(self._kept[band]) < self._size else heapq.heappushpop
        closeness = -1 if pair.closeness is None else pair.closeness  # so that entries compare
        push(self._kept[band], (lot, pair.src_text, pair.tgt_text, closeness))

    def sample(self) -> list[DrawnPair]:
        """One pair of each band, and then as in Neyman's allocation: the first rows are a sample
        too, and a larger sample starts with the rows of a smaller one.
        """
        turns = []
        for band, kept in self._kept.items():
            doubt = min(max(1 - band, _LEAST_DOUBT), 0.5)
            weight = self._counts[band] * math.sqrt(doubt * (1 - doubt))
            for rank, (lot, src, tgt, closeness) in enumerate(sorted(kept, reverse=True)):
                turns.append((rank / weight, lot[::-1], src, tgt, band, closeness))
        first = sorted(turns)[: max(self._size, len(self._kept))]
        return [
            DrawnPair(src, tgt, band, self._counts[band], None if closeness < 0 else closeness)
            for _, _, src, tgt, band, closeness in first
        ]


@dataclass(frozen=True)
class CutPrecision:
    """This is the precision, in percent, of the pairs with at least some confidence."""

    min_confidence: float
    pairs: int
    marked: int
    precision: float
    low: float  # the ends of the 95% interval
    high: float


@dataclass(frozen=True)
class CutCloseness:
    """This is the share of close pairs, in percent, among those with at least some closeness."""

    min_closeness: float
    pairs: int  # estimated from the sample
    marked: int
    expected: float  # the mean closeness of the marked pairs, which `close` should be near
    close: float  # the share that is close; a wrong pair is not
    low: float  # the ends of its 95% interval
    high: float


@dataclass(frozen=True)
class MeasuredPrecision:
    cuts: list[CutPrecision]  # loosest first; that one holds all pairs
    target: float
    min_confidence: float | None  # the loosest cut whose measured precision meets the target
    safe_min_confidence: float | None  # the loosest whose whole interval does
    closeness_cuts: list[CutCloseness] = field(default_factory=list)  # loosest first


def measure_precision(bands: Sequence[Band], target: float) -> MeasuredPrecision:
    """The bands come highest first, and each has a marked pair."""
    cuts, least = list(_cuts(bands))[::-1], 100 * target - 1e-7
    return MeasuredPrecision(
        cuts,
        target,
        next((cut.min_confidence for cut in cuts if cut.precision >= least), None),
        next((cut.min_confidence for cut in cuts if cut.low >= least), None),
        list(_closeness_cuts(bands)),
    )


def _cuts(bands: Sequence[Band]) -> Iterator[CutPrecision]:
    pairs = marked = 0
    right = squares = 0.0
    for band in bands:
        pairs, marked = pairs + band.pairs, marked + band.marked
        right += band.pairs * band.right / band.marked
        squares += band.pairs * (band.pairs - band.marked) / band.marked
        yield CutPrecision(band.low, pairs, marked, *_interval(right / pairs, squares / pairs**2))


def _closeness_cuts(bands: Sequence[Band]) -> Iterator[CutCloseness]:
    """Each graded pair stands for its part of the right, or of the wrong, pairs of its band.

    Nothing is estimated while the right pairs of some band are marked with y alone.
    """
    weighted = []
    for band in bands:
        right = [each for each in band.graded if each[1] != "wrong"]
        wrong = [each for each in band.graded if each[1] == "wrong"]
        if band.right and not right:
            return
        for graded, count in ((right, band.right), (wrong, band.marked - band.right)):
            weighted += [(band.pairs * count / band.marked / len(graded), *e) for e in graded]
    for cut in CLOSENESS_CUTS:
        if rows := [row for row in weighted if row[1] >= cut]:
            pairs = sum(weight for weight, _, _ in rows)
            expected = sum(weight * closeness for weight, closeness, _ in rows) / pairs
            close = sum(weight for weight, _, mark in rows if mark == "close") / pairs
            squares = sum(weight * (weight - 1) for weight, _, _ in rows)
            figures = _interval(close, squares / pairs**2)
            yield CutCloseness(cut, round(pairs), len(rows), 100 * expected, *figures)


def _interval(share: float, inverse_size: float) -> tuple[float, float, float]:
    """A share and Wilson's (1927) interval for it, in percent.

    The size is Kish's (1965) effective size of a weighted sample. Its inverse is 0 once every pair
    is marked.
    """
    k = _Z**2 * inverse_size
    spread = math.sqrt(max(k * share * (1 - share) + k**2 / 4, 0))
    low, high = ((share + k / 2 + sign * spread) / (1 + k) for sign in (-1, 1))
    return 100 * min(share, 1.0), 100 * max(low, 0.0), 100 * min(high, 1.0)
