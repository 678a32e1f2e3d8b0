"""A hash table, a priority queue and a top-k list on plain arrays, for kernels."""

from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel

EMPTY = -1  # the key of a free slot
_GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)


def table_size(items: int) -> int:
    """A power of two that leaves at least a third of the slots free."""
    return 1 << (items + items // 2 + 1).bit_length()


@kernel(inline=True)
def mix(hashed: int, value: int) -> int:
    """Add a value to a 64-bit hash, which is never negative."""
    product = (hashed ^ (value + 1)) * _GOLDEN
    return (product ^ (product >> 32 & 0xFFFFFFFF)) & 0x7FFFFFFFFFFFFFFF


@kernel(inline=True)
def slot_of(keys: Ints, key: int) -> int:
    """Where a key is in a table of `table_size`, or else the free slot where it belongs."""
    mask = len(keys) - 1
    slot = (key * _GOLDEN >> 32) & mask
    while keys[slot] != key and keys[slot] != EMPTY:
        slot = (slot + 1) & mask
    return slot


@kernel
def sift_down(priorities: Floats | Ints, items: Ints, size: int, at: int) -> None:
    """Restore a heap, highest first, in which the priority at `at` may be too low."""
    priority, item = priorities[at], items[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size:
            child += priorities[child + 1] > priorities[child]
        if priorities[child] <= priority:
            break
        priorities[at], items[at] = priorities[child], items[child]
        at = child
    priorities[at], items[at] = priority, item


@kernel
def heapify(priorities: Floats | Ints, items: Ints, size: int) -> None:
    for at in range(size // 2 - 1, -1, -1):
        sift_down(priorities, items, size, at)


@kernel
def push(priorities: Floats | Ints, items: Ints, size: int, priority: float, item: int) -> int:
    """Add an item to a heap of `size` items, and return the new size."""
    at = size
    while at > 0 and priorities[(at - 1) // 2] < priority:
        priorities[at], items[at] = priorities[(at - 1) // 2], items[(at - 1) // 2]
        at = (at - 1) // 2
    priorities[at], items[at] = priority, item
    return size + 1


@kernel
def drop_top(priorities: Floats | Ints, items: Ints, size: int) -> int:
    """Remove the first item of a heap, and return the new size."""
    priorities[0], items[0] = priorities[size - 1], items[size - 1]
    sift_down(priorities, items, size - 1, 0)
    return size - 1


@kernel
def insert_best(items: Ints, scores: Floats, item: int, score: float, by_item: bool = True) -> None:
    """Put an item into a best-first list of fixed length, if its score earns it a place.

    Of equal scores, the lower item comes first; without `by_item`, the one that came first.
    """
    place = len(items)
    while place > 0 and (
        score > scores[place - 1]
        or (by_item and score == scores[place - 1] and item < items[place - 1])
    ):
        if place < len(items):
            items[place], scores[place] = items[place - 1], scores[place - 1]
        place -= 1
    if place < len(items):
        items[place], scores[place] = item, score
