"""Dropping near-duplicate pairs from a stream that need not fit in memory.

The pairs wait in a temporary file. Their keys (see `nearness.Keys`) are sorted on disk, and only
pairs that share a key are compared. About 17 bytes for each pair stay in memory.
"""

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, compress, islice
from typing import TypeVar

import numpy as np

from smtmine.curate.nearness import Keys, Words, are_near, words_of
from smtmine.formats.stores.spool import Spool
from smtmine.runtime.arrays import Bools, Floats, Ints, run_starts
from smtmine.runtime.spill import Buckets, Spill, dealt
from smtmine.text.duplicates import hash_of

Item = TypeVar("Item")
PairWords = tuple[Words, Words]

_SAMPLE = 20_000  # pairs that show which words are rare
_BATCH = 20_000  # pairs
_BUCKETS = 512
_COMPARED = 50  # A pair meets at most so many others for each key, which keeps the time linear.
_ENTRY = np.dtype([("key", np.int64), ("pair", np.uint32)])


def without_near_duplicates(
    items: Iterable[Item],
    sides: Callable[[Item], tuple[str, str]],
    quality: Callable[[Item], float],
    langs: tuple[str, str],
) -> Iterator[Item]:
    """The items in their order, without those that are a near copy of a better one on both sides.

    `sides` gives the two texts of an item. Of two items of equal `quality`, the earlier is better.
    """
    with Spool[Item]() as spool, Spill(memory=0, jobs=1) as spill:
        addresses, qualities = array("q"), array("d")
        for item in items:
            addresses.append(spool.add(item))
            qualities.append(quality(item))
        if not addresses:
            return

        def words(item: Item) -> PairWords:
            src, tgt = sides(item)
            return words_of(src, langs[0]), words_of(tgt, langs[1])

        @lru_cache(1 << 12)
        def words_at(pair: int) -> PairWords:
            return words(spool.at(addresses[pair]))

        sample = range(0, len(addresses), len(addresses) // _SAMPLE + 1)
        keys = Keys(words_at(pair)[0] for pair in sample)
        buckets = _bucketed_keys(map(words, spool), keys, spill)
        kept = np.ones(len(addresses), np.bool_)
        for bucket in range(_BUCKETS):
            for group in _groups(buckets.read(bucket), np.frombuffer(qualities), kept):
                _drop_copies(group, words_at, kept)
        yield from compress(spool, kept)


def _bucketed_keys(pairs: Iterator[PairWords], keys: Keys, spill: Spill) -> Buckets:
    """Each key of each pair, with the number of the pair, in the bucket that the key falls in."""
    # The key of both sides finds the repeats of a source line that has very many translations.
    keyed = ([hash_of("".join((*src, "\t", *tgt))), *keys(src)] for src, tgt in pairs)
    buckets, start = Buckets(spill), 0
    while batch := list(islice(keyed, _BATCH)):
        numbers = np.repeat(np.arange(start, start + len(batch)), list(map(len, batch)))
        entries = np.empty(len(numbers), _ENTRY)
        entries["key"], entries["pair"] = list(chain.from_iterable(batch)), numbers
        buckets.add(*dealt(entries, entries["key"] % _BUCKETS, _BUCKETS))
        start += len(batch)
    return buckets


def _groups(entries: np.ndarray, qualities: Floats, kept: Bools) -> Iterator[Ints]:
    """For each key that several of the kept pairs have, those pairs, best first."""
    entries = entries[kept[entries["pair"]]]
    entries = entries[np.lexsort((-qualities[entries["pair"]], entries["key"]))]
    edges = np.append(np.flatnonzero(run_starts(entries["key"])), len(entries))
    for run in np.flatnonzero(np.diff(edges) > 1):
        yield entries["pair"][edges[run] : edges[run + 1]]


def _drop_copies(group: Ints, words_at: Callable[[int], PairWords], kept: Bools) -> None:
    better: deque[PairWords] = deque(maxlen=_COMPARED)
    for pair in group[kept[group]]:
        src, tgt = words = words_at(int(pair))
        if any(are_near(tgt, other[1]) and are_near(src, other[0]) for other in better):
            kept[pair] = False
        else:
            better.append(words)
