"""The best document pairs, and where in them their mined pairs lie."""

import heapq
from collections.abc import Iterable, Iterator

from smtmine.formats.run.documents import DocumentPair
from smtmine.formats.run.pairs import Pair
from smtmine.formats.run.sample import AlignedDocuments, Step
from smtmine.report.sampling import shortened, shown_kind

_WATCHED, _SHOWN = 1000, 12  # document pairs
_STEPS = 200  # of a path; a longer one is thinned out


class Paths:
    """Is shown all document pairs, and then all pairs. It keeps little of either."""

    def __init__(self) -> None:
        self._watched: dict[tuple[str, str], tuple[DocumentPair, list[Step]]] = {}

    def watch_documents(self, documents: Iterable[DocumentPair]) -> Iterator[DocumentPair]:
        surest: list[tuple[float, DocumentPair]] = []
        for each in documents:
            push = heapq.heappush if len(surest) < _WATCHED else heapq.heappushpop
            push(surest, (each.confidence, each))
            yield each
        self._watched = {each[:2]: (each, []) for _, each in sorted(surest, reverse=True)}

    def watch_pairs(self, pairs: Iterable[Pair]) -> Iterator[Pair]:
        for pair in pairs:
            if watched := self._watched.get((pair.src_doc, pair.tgt_doc)):
                offsets = pair.src_start, pair.src_end, pair.tgt_start, pair.tgt_end
                watched[1].append(Step(shown_kind(pair), *offsets))
            yield pair

    def best(self) -> list[AlignedDocuments]:
        """By confidence times the number of pairs. One pair alone makes no path."""
        found = [(each, steps) for each, steps in self._watched.values() if len(steps) > 1]
        found.sort(key=lambda item: -item[0].confidence * len(item[1]))
        return [
            AlignedDocuments(
                shortened(each.src_doc),
                shortened(each.tgt_doc),
                round(each.src_share, 4),
                round(each.tgt_share, 4),
                round(each.confidence, 4),
                len(steps),
                sorted(steps, key=lambda step: step.src_start)[:: (len(steps) - 1) // _STEPS + 1],
            )
            for each, steps in found[:_SHOWN]
        ]
