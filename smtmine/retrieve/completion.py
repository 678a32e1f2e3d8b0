"""More candidates, so that a document can be aligned whole from its candidates alone."""

from __future__ import annotations

import numpy as np

from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Ints, offsets_of, row_of

_WORTH_COMPLETING = 0.25  # the share of a document's sentences that are candidates already


def completion(store: Store, partners: Ints) -> tuple[Ints, Ints]:
    """The sentences that have no candidate, each with a partner of its nearest neighbour that has.

    `partners` has one for each sentence of the store, or -1.
    """
    offsets, paired = store.sentence_offsets, partners >= 0
    document = row_of(offsets)
    share = np.diff(offsets_of(paired)[offsets]) / np.maximum(np.diff(offsets), 1)
    lacking = np.flatnonzero(
        ~paired & (store.corpus.lengths > 0) & (share >= _WORTH_COMPLETING)[document]
    )
    having = np.flatnonzero(paired)
    after = np.searchsorted(having, lacking)
    before, after = having.take(after - 1, mode="clip"), having.take(after, mode="clip")
    return lacking, partners[np.where(document[before] == document[lacking], before, after)]
