"""The search for decoys: articles that look like a partner, and cannot be one."""

from __future__ import annotations

import numpy as np

from smtmine.formats.stores.collection import UNDATED, Store
from smtmine.retrieve.index import Hits
from smtmine.retrieve.search import Search, Units

_SENTENCES, _LEAST_STEP = 4000, 4  # of the sample, which has at most every fourth article


def decoy_sample(store: Store) -> Units:
    """The articles for which decoys are sought, evenly spread over the dates."""
    step = max(store.corpus.size // _SENTENCES, _LEAST_STEP)
    return Units.of(store, articles=True).take(slice(None, None, step))


def decoy_hits(search: Search, queries: Units, top: int, days: int) -> Hits:
    """The best articles from far outside each query's date window.

    Where the dates are missing or span too little time, the next best after the real hits serve.
    """
    real = search.best(queries, top, days)
    dates = search.units.days[search.units.days != UNDATED].astype(np.int64)
    if len(dates) and (span := np.ptp(dates) + 1) > 4 * days + 4:
        moved = dates[0] + (queries.days - dates[0] + span // 2) % span
        queries = queries._replace(days=np.where(queries.days == UNDATED, UNDATED, moved))
    units, scores = search.best(queries, 2 * top, days)
    # A long document is searched in passages, and any passage of a real hit's may be a partner.
    document = np.append(search.tgt.documents_of(search.units.first), -1)
    is_real = (document[units][:, :, None] == document[real.units][:, None, :]).any(axis=2)
    first = np.argsort(is_real, axis=1, kind="stable")[:, :top]
    units, scores = np.where(is_real, -1, units), scores * ~is_real
    return Hits(*(np.take_along_axis(each, first, axis=1) for each in (units, scores)))
