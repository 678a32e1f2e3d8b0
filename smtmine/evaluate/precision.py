"""Precision without gold: from a sample, stratified by confidence, that a person marks."""

import heapq
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b

from smtmine.formats.run.marks import Band, DrawnPair
from smtmine.formats.run.pairs import Pair
from smtmine.settings.evaluation import SampleSettings

BANDS = (0.0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)  # the lowest confidence of each

_LEAST_DOUBT = 0.05  # the sample is there to find out whether a sure pair is right
_Z = 1.96  # 95%


class StratifiedSampler:
    """Draws by hash, in bounded memory, so the same pairs give the same sample in any order."""

    def __init__(self, size: int = SampleSettings.size) -> None:
        self._size = size
        self._counts: Counter[float] = Counter()
        self._kept: dict[float, list[tuple[bytes, str, str]]] = defaultdict(list)

    def add(self, pair: Pair) -> None:
        band = BANDS[bisect_right(BANDS, round(float(pair.confidence), 4)) - 1]
        self._counts[band] += 1
        place = f"{pair.src_doc} {pair.src_start} {pair.tgt_doc} {pair.tgt_start}"
        lot = blake2b(place.encode(errors="replace"), digest_size=8).digest()
        push = heapq.heappush if len(self._kept[band]) < self._size else heapq.heappushpop
        push(self._kept[band], (lot, pair.src_text, pair.tgt_text))

    def sample(self) -> list[DrawnPair]:
        """One pair of each band, and then as in Neyman's allocation: the first rows are a sample
        too, and a larger sample starts with the rows of a smaller one.
        """
        turns = []
        for band, kept in self._kept.items():
            doubt = min(max(1 - band, _LEAST_DOUBT), 0.5)
            weight = self._counts[band] * math.sqrt(doubt * (1 - doubt))
            for rank, (lot, src, tgt) in enumerate(sorted(kept, reverse=True)):
                turns.append((rank / weight, lot[::-1], src, tgt, band))
        first = sorted(turns)[: max(self._size, len(self._kept))]
        return [DrawnPair(src, tgt, band, self._counts[band]) for _, _, src, tgt, band in first]


@dataclass(frozen=True)
class CutPrecision:
    """Of the pairs with at least this confidence. Precision is in percent."""

    min_confidence: float
    pairs: int
    marked: int
    precision: float
    low: float  # the ends of the 95% interval
    high: float


@dataclass(frozen=True)
class MeasuredPrecision:
    cuts: list[CutPrecision]  # loosest first; that one holds all pairs
    target: float
    min_confidence: float | None  # the loosest cut whose measured precision meets the target
    safe_min_confidence: float | None  # the loosest whose whole interval does


def measure_precision(bands: Sequence[Band], target: float) -> MeasuredPrecision:
    """The bands come highest first, and each has a marked pair."""
    cuts, least = list(_cuts(bands))[::-1], 100 * target - 1e-7
    return MeasuredPrecision(
        cuts,
        target,
        next((cut.min_confidence for cut in cuts if cut.precision >= least), None),
        next((cut.min_confidence for cut in cuts if cut.low >= least), None),
    )


def _cuts(bands: Sequence[Band]) -> Iterator[CutPrecision]:
    """Wilson's (1927) interval, with Kish's (1965) effective size of a weighted sample."""
    pairs = marked = 0
    right = squares = 0.0
    for band in bands:
        pairs, marked = pairs + band.pairs, marked + band.marked
        right += band.pairs * band.right / band.marked
        squares += band.pairs * (band.pairs - band.marked) / band.marked
        precision, k = right / pairs, _Z**2 * squares / pairs**2  # z squared over the size
        spread = math.sqrt(k * precision * (1 - precision) + k**2 / 4)
        low, high = ((precision + k / 2 + sign * spread) / (1 + k) for sign in (-1, 1))
        percents = (100 * min(max(share, 0.0), 1.0) for share in (precision, low, high))
        yield CutPrecision(band.low, pairs, marked, *percents)
