"""Spotting repeats in a stream too long to keep."""

from hashlib import blake2b

import numpy as np


def hash_of(text: str) -> int:
    """Eight bytes. Among 100 million strings, the chance that any two share them is 1 in 3,700."""
    digest = blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, signed=True)


class Seen:
    """Strings met so far, kept as their hashes."""

    def __init__(self, recent: int = 1 << 18) -> None:
        self._capacity = recent  # so many wait in a set before they join the sorted array
        self._recent: set[int] = set()
        self._sorted = np.empty(0, np.int64)

    def is_new(self, text: str) -> bool:
        """Remember the text, and say whether this is its first time."""
        key = hash_of(text)
        if key in self._recent or self._is_stored(key):
            return False
        self._recent.add(key)
        if len(self._recent) >= self._capacity:
            keys = np.sort(np.fromiter(self._recent, np.int64))
            self._sorted = np.insert(self._sorted, self._sorted.searchsorted(keys), keys)
            self._recent.clear()
        return True

    def _is_stored(self, key: int) -> bool:
        if not len(self._sorted):
            return False
        place = self._sorted.searchsorted(key)
        return bool(place < len(self._sorted) and self._sorted[place] == key)
