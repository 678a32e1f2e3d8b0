"""Choosing the terms that are typical of a collection."""

import numpy as np

from smtmine.induce.terms.inventory import Inventory, commonest
from smtmine.runtime.arrays import Bools, Floats, Ints

_FEW_TERMS, _MAX_TERMS = 200, 1000
_MIN_COUNT, _MAX_MIN_COUNT, _STEMS_PER_COUNT = 2, 5, 25_000  # a longer text asks for more
_TYPICAL = 10  # times as frequent as the seed would make it
_MIN_ASSOCIATION = 10  # times as frequent as its rarest and commonest stem would meet by chance
_MIN_INDEPENDENCE = 0.2
_MIN_BYTES = 4  # of the longest stem in UTF-8, so that a Chinese word needs two characters


def typical_terms(inventory: Inventory, expected: Floats) -> Ints:
    """Return the frequent terms that are much commoner than the seed would let one expect.

    If few are, as when the seed is of the same domain, the most typical ones are taken.
    """
    counts, size = inventory.whole_counts, len(inventory.text.tokens)
    least = min(_MIN_COUNT + size // _STEMS_PER_COUNT, _MAX_MIN_COUNT)
    keyness = counts / np.maximum(expected, 1e-3) * (_are_units(inventory) & (counts >= least))
    enough = np.sort(keyness)[-_FEW_TERMS:].min(initial=_TYPICAL)
    typical = keyness >= max(enough, 1)
    # As in the C-value (Frantzi et al. 2000), a longer term needs fewer occurrences.
    return commonest(counts * inventory.lengths**2 * typical, 1, _MAX_TERMS)


def _are_units(inventory: Inventory) -> Bools:
    """Mark the terms whose stems hold together, and that often stand without further stems."""
    stems, starts = inventory.terms.corpus.tokens, inventory.terms.corpus.offsets[:-1]
    counts = inventory.counts[stems].astype(np.float64)
    by_chance = np.minimum.reduceat(counts, starts) * np.maximum.reduceat(counts, starts)
    by_chance /= max(len(inventory.text.tokens), 1)
    sizes = np.array([len(stem.encode()) for stem in inventory.terms.vocabulary.words], np.int64)
    return (
        inventory.is_complete
        & (inventory.is_one_word | (inventory.counts >= _MIN_ASSOCIATION * by_chance))
        & (inventory.independence >= _MIN_INDEPENDENCE)
        & (np.maximum.reduceat(sizes[stems], starts) >= _MIN_BYTES)
    )
