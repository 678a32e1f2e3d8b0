"""The text that written pairs have used, so that no later window or batch uses it again.

As within one window, a sentence is known by its words and not by its place. A story that is
reprinted a month later therefore gives no second pair.
"""

from __future__ import annotations

import numpy as np

from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.runtime.arrays import Bools, Ints, offsets_of, ranges, row_of
from smtmine.text.corpus import Text
from smtmine.text.duplicates import hash_of

USE = np.dtype([("key", "<u8"), ("start", "<i2"), ("end", "<i2")])
"""The tokens `start` to `end` of the sentence with the hash `key`, or 0 to 1 of a pair with it."""

Uses = np.ndarray  # of `USE`


class UsedText:
    """This holds the spans that earlier batches have used, and those that were `added` since."""

    def __init__(self, earlier: Uses | None = None) -> None:
        self.added = np.zeros(0, USE)
        self._all = _sorted(self.added if earlier is None else earlier)

    def add(self, pairs: ScoredPairs) -> None:
        uses, _ = _uses_of(pairs)
        self.added = np.concatenate((self.added, uses))
        self._all = _sorted(np.concatenate((self._all, uses)))

    def leaves_free(self, pairs: ScoredPairs, may_overlap: bool) -> Bools:
        """Mark the pairs that are no repeats and, unless they `may_overlap`, have no used token."""
        free = np.ones(len(pairs), np.bool_)
        if len(self._all) and len(pairs):
            uses, pair = _uses_of(pairs)
            uses = uses[: len(pairs)] if may_overlap else uses
            low, high = (self._all["key"].searchsorted(uses["key"], s) for s in ("left", "right"))
            own, others = row_of(offsets_of(high - low)), self._all[ranges(low, high - low)]
            overlap = (uses["start"][own] < others["end"]) & (others["start"] < uses["end"][own])
            free[pair[own[overlap]]] = False
        return free


def _sorted(uses: Uses) -> Uses:
    return uses[np.argsort(uses["key"], kind="stable")]


def _uses_of(pairs: ScoredPairs) -> tuple[Uses, Ints]:
    """List a use for each pair and then for each of its sentences, and the pair of each use."""
    src, tgt = pairs.sides()
    uses = [_uses(_hashes(src.text(), "source pair") + _hashes(tgt.text(), "target pair"), 0, 1)]
    owners: list[Ints] = [np.arange(len(pairs))]
    for name, side in (("source", src), ("target", tgt)):
        pair, sentences = row_of(offsets_of(side.sizes)), ranges(side.first, side.sizes)
        text, opening = side.store.text.take(sentences), side.store.corpus.offsets[sentences]
        start, end = (
            np.clip(bound[pair] - opening, 0, text.corpus.lengths)
            for bound in (side.start, side.end)
        )
        uses.append(_uses(_hashes(text, name), start, end))
        owners.append(pair)
    return np.concatenate(uses), np.concatenate(owners)


def _uses(keys: Ints, start: Ints | int, end: Ints | int) -> Uses:
    uses = np.zeros(len(keys), USE)
    uses["key"], uses["start"], uses["end"] = keys, start, end
    return uses


def _hashes(text: Text, role: str) -> Ints:
    """A hash of each line in lower case. Archives store it, so it must not change."""
    text = text.compacted()
    words = (hash_of(f"{role} {word.lower()}") for word in text.vocabulary.words)
    return text.corpus.hashes(np.fromiter(words, np.int64))
