"""Counting extracted phrase pairs or rules into a sorted table, in bounded memory.

Two distribution sorts do it. The first, by target side, merges the occurrences of each pair and
counts each target side. The second, by source side, counts those and leaves Moses' order.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtmine.formats.moses.phrase_table import SRC_WIDTH, TGT_WIDTH, Entries, Symbols, link_bit
from smtmine.moses.extraction import Grammar, extract
from smtmine.moses.lexical import link_text, word_table
from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.progress import track
from smtmine.runtime.scalars import boolean
from smtmine.runtime.spill import Buckets, Spill, dealt
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Bitext, Links

_BUCKET_ENTRIES = 1 << 15  # few enough to be sorted within the cache
_MAX_BUCKETS = 2048
_SAMPLED_WORDS = 20_000
_WORD_BYTES = 200  # of a vocabulary, for each word

_Keys = NDArray[np.bytes_]


class TableCounter:
    """The phrase pairs or rules of a linked corpus."""

    def __init__(self, bitext: Bitext, links: Links, grammar: Grammar) -> None:
        self.word_table = word_table(bitext, links)
        self.src = Symbols.of(bitext.src.vocabulary.words, grammar.hierarchical)
        self.tgt = Symbols.of(bitext.tgt.vocabulary.words, grammar.hierarchical)
        self._bitext, self._links, self._grammar = bitext, links, grammar

    def spill(self, memory: int, jobs: int | None) -> Spill:
        arrays = *self._bitext.src.corpus, *self._bitext.tgt.corpus, *self._links, *self.word_table
        words = len(self.src.ranks) + len(self.tgt.ranks)
        return Spill(memory, jobs, sum(array.nbytes for array in arrays) + _WORD_BYTES * words)

    def batches(self, spill: Spill) -> Iterator[Entries]:
        """The table from top to bottom."""
        buckets, by_tgt, by_src = self._plan()
        pairs, jobs = len(self._bitext), spill.jobs
        pieces = chunks(pairs, max(1, pairs // buckets))
        occurrences, merged = Buckets(spill), Buckets(spill)

        def extracted(piece: tuple[int, int]) -> tuple[Entries, Ints]:
            return by_tgt.deal(self._extract(np.arange(*piece)))

        def merge(bucket: int) -> tuple[Entries, Ints]:
            entries = _sorted(occurrences.read(bucket), "tgt", "src")
            return by_src.deal(_with_totals(entries[: _merge(entries)], "tgt"))

        def finish(bucket: int) -> Entries:
            return _with_totals(_sorted(merged.read(bucket), "src", "tgt"), "src")

        for run in track(ordered_map(extracted, pieces, jobs), "extracting phrases", len(pieces)):
            occurrences.add(*run)
        for run in track(ordered_map(merge, range(buckets), jobs), "counting phrases", buckets):
            merged.add(*run)
        yield from track(ordered_map(finish, range(buckets), jobs), "scoring phrases", buckets)

    def _extract(self, pairs: Ints) -> Entries:
        text = link_text(self._bitext.take(pairs), self._links.take(pairs), self.word_table)
        text = text._replace(
            src=text.src.renumbered(self.src.ranks), tgt=text.tgt.renumbered(self.tgt.ranks)
        )
        return extract(text, self._grammar, self.src.markers, self.tgt.markers)

    def _plan(self) -> tuple[int, "_Ranges", "_Ranges"]:
        """Choose the number of buckets and their bounds from a sample of the corpus."""
        stride = 1 + len(self._bitext.tgt.corpus.tokens) // _SAMPLED_WORDS
        sample = self._extract(np.arange(0, len(self._bitext), stride))
        buckets = min(1 + len(sample) * stride // _BUCKET_ENTRIES, _MAX_BUCKETS)
        cuts = np.arange(1, buckets) * len(sample) // buckets
        by_tgt, by_src = (
            _Ranges(side, np.sort(_keys(sample[side]))[cuts]) for side in ("tgt", "src")
        )
        return buckets, by_tgt, by_src


@dataclass(frozen=True)
class _Ranges:
    """Buckets that each hold a range of source sides, or of target sides."""

    side: str
    bounds: _Keys

    def deal(self, entries: Entries) -> tuple[Entries, Ints]:
        buckets = np.searchsorted(self.bounds, _keys(entries[self.side]))
        return dealt(entries, buckets, len(self.bounds) + 1)


def _keys(*columns: NDArray[Any]) -> _Keys:
    """Byte strings that sort as the rows of these columns do."""
    rows = np.concatenate(columns, axis=1, dtype=">u4", casting="unsafe")
    return rows.view(f"S{4 * rows.shape[1]}").ravel()


def _sorted(entries: Entries, major: str, minor: str) -> Entries:
    links = entries["links"][:, None]
    keys = _keys(entries[major], entries[minor], entries["swapped"][:, None], links >> 32, links)
    return entries.take(np.argsort(keys, kind="stable"))


def _with_totals(entries: Entries, side: str) -> Entries:
    """Note the total count of each side, in entries that are sorted by it."""
    keys = _keys(entries[side])
    group = offsets_of(keys[1:] != keys[:-1])[: len(entries)]
    entries[f"{side}_count"] = np.bincount(group, entries["count"])[group]
    return entries


@kernel
def _merge(entries: Entries) -> int:
    """Move one entry for each pair to the front of the sorted occurrences; return how many.

    A pair gets the links that it had most often. As in Moses, each direction breaks ties its way.
    """
    size = start = 0
    while start < len(entries):
        total = best = 0.0
        end = direct = inverse = start
        while end < len(entries) and _same_pair(entries, start, end):
            first, links, count = end, entries[end]["links"], 0.0
            while end < len(entries) and entries[end]["links"] == links:
                if not _same_pair(entries, start, end):
                    break
                count += entries[end]["count"]
                end += 1
            total += count
            if count > best:
                best, direct, inverse = count, first, first
            elif count == best:
                if _sorts_after(links, entries[direct]["links"], boolean(True)):
                    direct = first
                if _sorts_after(links, entries[inverse]["links"], boolean(False)):
                    inverse = first

        merged = entries[start]
        for other in range(start + 1, end):
            for orientation in range(3):
                merged["previous"][orientation] += entries[other]["previous"][orientation]
                merged["next"][orientation] += entries[other]["next"][orientation]
        merged["count"], merged["occurrences"] = total, end - start
        merged["src_weight"] = entries[inverse]["src_weight"]
        merged["tgt_weight"] = entries[direct]["tgt_weight"]
        merged["links"] = entries[direct]["links"]
        entries[size] = merged
        size, start = size + 1, end
    return size


@kernel
def _same_pair(entries: Entries, one: int, other: int) -> bool:
    a, b = entries[one], entries[other]
    same = a["swapped"] == b["swapped"]
    for place in range(SRC_WIDTH):
        same &= a["src"][place] == b["src"][place]
    for place in range(TGT_WIDTH):
        same &= a["tgt"][place] == b["tgt"][place]
    return same


@kernel
def _sorts_after(links: int, other: int, by_target: bool) -> bool:
    """Compare two sets of links as lists, one for each word, of the places it is linked to."""
    words, places = (TGT_WIDTH, SRC_WIDTH) if by_target else (SRC_WIDTH, TGT_WIDTH)
    for word in range(words):
        ours = theirs = 0
        for place in range(places):
            bit = link_bit(place, word) if by_target else link_bit(word, place)
            ours |= (links & bit != 0) << place
            theirs |= (other & bit != 0) << place
        if ours != theirs:
            lowest = (ours ^ theirs) & -(ours ^ theirs)
            # The list that has the first differing place is the lesser, unless the other ends.
            return theirs < lowest if ours & lowest else ours > lowest
    return False
