"""Precision, recall and F1 of mined pairs, in percent."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

Span = tuple[int, int]


class SpanPair(NamedTuple):
    docs: tuple[str, str]
    spans: tuple[Span, Span]
    kind: str = ""


@dataclass(frozen=True)
class PairScores:
    precision: float
    recall: float
    f1: float
    recall_by_kind: Mapping[str, float] = field(default_factory=dict)
    exact: float | None = None  # gold pairs that were found with all four edges right

    def as_dict(self) -> dict[str, float]:
        scores = {"precision": self.precision, "recall": self.recall, "f1": self.f1}
        scores |= {f"{kind}_recall": recall for kind, recall in self.recall_by_kind.items()}
        return scores if self.exact is None else scores | {"exact": self.exact}


def score_sets(found: set[tuple[str, ...]], gold: set[tuple[str, ...]]) -> PairScores:
    """A pair is right or wrong as a whole, as in the BUCC task."""
    return PairScores(*_precision_recall_f1(len(found & gold), len(found), len(gold)))


def score_spans(found: Iterable[SpanPair], gold: Iterable[SpanPair]) -> PairScores:
    """A character is right if it lies in a gold pair that its own pair overlaps on both sides.

    A gold character is credited once, so a repeated pair costs precision.
    """
    targets: dict[tuple[str, str], list[_Target]] = defaultdict(list)
    for pair in gold:
        targets[pair.docs].append(_Target(pair))
    size = exact = 0
    for pair in found:
        size += _size(pair.spans)
        for target in targets.get(pair.docs, ()):
            overlaps = list(map(_overlap, pair.spans, target.pair.spans))
            if all(start < end for start, end in overlaps):
                is_open = target.covered() < _size(target.pair.spans)
                exact += pair.spans == target.pair.spans and is_open
                target.overlaps.append(overlaps)

    everything = [target for in_docs in targets.values() for target in in_docs]
    right: Counter[str] = Counter()
    wanted: Counter[str] = Counter()
    for target in everything:
        right[target.pair.kind] += target.covered()
        wanted[target.pair.kind] += _size(target.pair.spans)
    return PairScores(
        *_precision_recall_f1(right.total(), size, wanted.total()),
        {kind: _percent(right[kind], wanted[kind]) for kind in sorted(wanted) if kind},
        _percent(exact, len(everything)),
    )


@dataclass
class _Target:
    """A gold pair, and the source and target stretch that each mined pair shares with it."""

    pair: SpanPair
    overlaps: list[list[Span]] = field(default_factory=list)

    def covered(self) -> int:
        return sum(map(_size_of_union, zip(*self.overlaps, strict=True)))


def _overlap(one: Span, other: Span) -> Span:
    return max(one[0], other[0]), min(one[1], other[1])


def _size(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def _size_of_union(spans: Iterable[Span]) -> int:
    size = reached = 0
    for start, end in sorted(spans):
        size += max(0, end - max(start, reached))
        reached = max(reached, end)
    return size


def _precision_recall_f1(right: int, found: int, wanted: int) -> tuple[float, float, float]:
    return _percent(right, found), _percent(right, wanted), _percent(2 * right, found + wanted)


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
