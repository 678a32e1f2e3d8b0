"""The EM loop of Liu et al. (2016), figure 2.

Each iteration searches for candidate phrase pairs, scores them, and counts word links in the likely
ones. Those counts are the model of the next iteration.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from smtmine.formats.stores.array_folder import (
    load_json,
    map_array,
    map_arrays,
    save_arrays,
    save_json,
)
from smtmine.induce.default import Background, DefaultModel
from smtmine.induce.lists import SIDES, SRC, TGT, Counts, Model, Pairs, PhraseLists, Settings
from smtmine.induce.matching import agreement_ratio, viterbi
from smtmine.induce.plain import PlainModel
from smtmine.induce.search import Index, search
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.settings.induction import InduceSettings

_MIN_ITERATIONS = 5  # from a small seed, soft counts grow for a while before any figure moves
_SETTLED = 0.005  # relative change
_MIN_REPORTED = 0.05  # the confidence of a rejected pair that is still kept
_MIN_ENTRY_LINKS, _MIN_ENTRY_PRODUCT = 0.5, 0.01


class Progress(NamedTuple):
    """The figures that an iteration reports, and that decide when the loop stops."""

    pairs: int
    lexicon_entries: int
    agreement_ratio: float


class InducedEntries(NamedTuple):
    """The entries of the induced lexicon, with words as numbers in the lists' vocabularies."""

    src: Ints
    tgt: Ints
    p_tgt_given_src: Floats
    p_src_given_tgt: Floats
    links: Floats


@dataclass(frozen=True)
class Iteration:
    """The outcome of an iteration, which is all that the next one needs."""

    number: int
    pairs: Pairs  # the accepted ones, and those that came near
    confidence: Floats
    accepted: Bools
    agreement_ratio: float
    expected_pairs: float
    lexicon: InducedEntries
    counts: tuple[Counts, Counts]

    @property
    def progress(self) -> Progress:
        return Progress(int(self.accepted.sum()), len(self.lexicon.src), self.agreement_ratio)

    def save(self, folder: Path) -> None:
        save_json(folder / "figures.json", [self.number, self.agreement_ratio, self.expected_pairs])
        choice = {"confidence": self.confidence, "accepted": self.accepted}
        save_arrays(folder / "pairs", **self.pairs._asdict(), **choice)
        save_arrays(folder / "lexicon", **self.lexicon._asdict())
        for side in SIDES:
            save_arrays(folder / f"counts{side}", **self.counts[side])

    @staticmethod
    def load(folder: Path) -> Iteration:
        def counts(side: int) -> Counts:
            files = (folder / f"counts{side}").glob("*.npy")
            return {file.stem: map_array(file.parent, file.stem) for file in files}

        number, ratio, expected_pairs = load_json(folder / "figures.json")
        pairs = Pairs(*map_arrays(folder / "pairs", Pairs._fields))
        confidence, accepted = map_arrays(folder / "pairs", ("confidence", "accepted"))
        lexicon = InducedEntries(*map_arrays(folder / "lexicon", InducedEntries._fields))
        both = counts(SRC), counts(TGT)
        return Iteration(number, pairs, confidence, accepted, ratio, expected_pairs, lexicon, both)


class Inducer:
    """Runs the iterations of EM on two phrase lists. The results do not depend on `jobs`."""

    def __init__(self, lists: PhraseLists, settings: Settings, jobs: int | None = None) -> None:
        self.lists, self._settings, self._jobs = lists, settings, jobs
        self._indexes = [Index.of(text) for text in lists.texts]

    def iterate(self, last: Iteration | None) -> Iteration:
        """Run the iteration that follows `last`, or the first one."""
        model = self.model(last)
        pairs = self.candidates(model)
        scores = model.score(pairs, self._jobs)
        confidence, accepted, links, counts = model.estimate(pairs, scores, self._jobs)
        kept = accepted | (confidence >= _MIN_REPORTED)
        return Iteration(
            number=last.number + 1 if last else 1,
            pairs=pairs.take(kept),
            confidence=confidence[kept],
            accepted=accepted[kept],
            agreement_ratio=agreement_ratio(viterbi(pairs, scores)),
            expected_pairs=float(confidence.sum()),
            lexicon=_lexicon(coo_array(links + self.lists.seed)),
            counts=counts,
        )

    def model(self, last: Iteration | None) -> Model:
        """Build the model from the counts of `last`, or from the seed alone if it is None."""
        counts = last.counts if last else None
        if self._settings.plain:
            return PlainModel(self.lists, self._settings, counts)
        done, found = (last.number, last.expected_pairs) if last else (0, 0.0)
        return DefaultModel(self.lists, self._background, self._settings, counts, done, found)

    def candidates(self, model: Model) -> Pairs:
        """Search each list with every phrase of the other, and return all pairs that are found."""
        targets, keys = self.lists.sizes[TGT], []
        for side in SIDES:
            queries, index = self.lists.texts[side], self._indexes[1 - side]
            found = search(queries, index, model.ranking(side), self._jobs)
            keys.append(found[side].astype(np.int64) * targets + found[1 - side])
        ordered = np.sort(np.concatenate(keys))
        src, tgt = np.divmod(ordered[np.diff(ordered, prepend=-1) > 0], targets)
        return Pairs(src.astype(np.int32), tgt.astype(np.int32))

    @functools.cached_property
    def _background(self) -> Background:
        return Background.of(self.lists)


def until_settled(
    iterate: Callable[[Iteration | None], Iteration],
    limit: int = InduceSettings.iterations,
    watched: Sequence[str] = Progress._fields,
) -> Iterator[Iteration]:
    """Yield each iteration until the `watched` figures settle, or `limit` is reached.

    `iterate` is `Inducer.iterate`, or a function that stores its results.
    """
    last, history = None, list[Progress]()
    while len(history) < limit and not has_settled(history, watched):
        last = iterate(last)
        history.append(last.progress)
        yield last


def has_settled(history: Sequence[Progress], watched: Sequence[str] = Progress._fields) -> bool:
    """Say whether the `watched` figures repeat those of one of the two iterations before.

    Two are compared because some pairs swap their partners back and forth for ever.
    """
    if len(history) < _MIN_ITERATIONS:
        return False
    *before, now = ([getattr(each, name) for name in watched] for each in history[-3:])
    return any(np.allclose(now, earlier, _SETTLED, atol=0) for earlier in before)


def _lexicon(links: coo_array) -> InducedEntries:
    """Keep the word pairs that are likely enough in both directions."""
    kept = links.data >= _MIN_ENTRY_LINKS
    src, tgt, counts = links.row[kept], links.col[kept], links.data[kept]
    forward, backward = counts / links.sum(axis=1)[src], counts / links.sum(axis=0)[tgt]
    likely = forward * backward >= _MIN_ENTRY_PRODUCT
    return InducedEntries(*(column[likely] for column in (src, tgt, forward, backward, counts)))
