"""Munteanu and Marcu 2006, as Quirk, Udupa and Menezes 2007 describe it in section 1.1.

Each word gets a value from -1 to 1 for having a translation in the other sentence. Where the
moving average of that signal is positive, there is a fragment.
"""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from smtmine.align.grid import Grid
from smtmine.align.hmm import emitted_rows
from smtmine.align.lookup import VIEWS, Keyed, look_up
from smtmine.align.table import Entries, Table
from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.published.channel import Found, put_span, room_for_spans, search_grids
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Bitext, Links

_SHIFT = 2  # added to the table's values, so that a pair that it lacks, which reads 1, means -1


class Munteanu:
    """The extractor of Munteanu and Marcu, which learns from a seed and its word links.

    A span's score is its mean smoothed signal.
    """

    def __init__(
        self, bitext: Bitext, links: Links, *, window: int = 5, min_length: int = 3
    ) -> None:
        self._src, self._tgt = bitext.src.vocabulary, bitext.tgt.vocabulary
        self._table = association_table(bitext, links)
        self._keyed = _whole_words(len(self._src)), _whole_words(len(self._tgt))
        self._window, self._min_length = window, min_length

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        src, tgt = (  # an unknown word gets the id after the last
            text.corpus.renumbered(known.find(text.vocabulary.words) % (len(known) + 1))
            for text, known in ((candidates.src, self._src), (candidates.tgt, self._tgt))
        )

        def search(grid: Grid, _: Ints) -> Found:
            cells = look_up(self._table, grid, *self._keyed)
            return _fragments(grid, *cells, self._window // 2, self._min_length)

        return search_grids(src, tgt, candidates, search, jobs)


def _whole_words(words: int) -> Keyed:
    """Each word is its own key in the first view, and an unknown word in the others."""
    keys = np.full((words + 1, VIEWS), words, np.int32)
    keys[:, 0] = np.arange(words + 1)
    return Keyed(keys, np.ones(words + 1, np.float32))


def association_table(bitext: Bitext, links: Links) -> Table:
    """Build the paper's lexicon: P+ or minus P- for each linked word pair, plus `_SHIFT`.

    These are log-likelihood ratios (Dunning 1993), normalised in each direction over a word's
    positive and over its negative associations.
    """
    linked, total = bitext.linked_words(links, np.arange(len(bitext))), len(links.src)
    sizes = len(bitext.src.vocabulary) + 1, len(bitext.tgt.vocabulary) + 1
    table = Table.of([Entries(*linked, np.ones((total, 2), np.float32))], *sizes)
    words = table.entries()[:2]
    both = table.values[:, 0].astype(np.float64)
    by_src, by_tgt = (np.bincount(word, both)[word] for word in words)

    observed = both, by_src - both, by_tgt - both, total - by_src - by_tgt + both
    margins = by_src, total - by_src, by_tgt, total - by_tgt
    ratio = sum(xlogy(n, n) for n in (*observed, total)) - sum(xlogy(n, n) for n in margins)
    ratio = np.maximum(ratio, 1e-9)
    positive = both * total > by_src * by_tgt
    for direction, given in enumerate(words):
        group = 2 * given + positive
        share = ratio / np.bincount(group, ratio)[group]
        table.values[:, direction] = _SHIFT + np.where(positive, share, -share)
    return table


@kernel
def _signal(cells: Floats, radius: int) -> tuple[Floats, Ints]:
    """For each row's word: the smoothed signal, and its best partner if that is a positive one."""
    words = len(cells)
    best, partner = np.full(words, -1.0), np.full(words, -1)
    for word in range(words):
        for other in range(cells.shape[1]):
            if cells[word, other] - _SHIFT > best[word]:
                best[word] = cells[word, other] - _SHIFT
                partner[word] = other if best[word] > 0 else -1
    smoothed = np.empty(words)
    for word in range(words):
        smoothed[word] = best[max(word - radius, 0) : word + radius + 1].mean()
    return smoothed, partner


@kernel
def _positive_runs(signal: Floats, min_length: int) -> list[tuple[int, int]]:
    runs, start = [], 0
    for end in range(len(signal) + 1):
        if end == len(signal) or signal[end] <= 0:
            if end - start >= max(min_length, 1):
                runs.append((start, end))
            start = end + 1
    return runs


@kernel
def _linked(partner: Ints, run: tuple[int, int], other: tuple[int, int]) -> int:
    count = 0
    for word in range(run[0], run[1]):
        count += other[0] <= partner[word] < other[1]
    return count


@kernel
def _fragments(grid: Grid, forward: Floats, reverse: Floats, radius: int, min_length: int) -> Found:
    """The paper joins all of a side's runs. We pair them one to one, most greedy links first."""
    rows, scores = room_for_spans(grid)
    size = 0
    for pair in range(len(grid.offsets) - 1):
        src_signal, src_partner = _signal(emitted_rows(grid, reverse, pair, True), radius)
        tgt_signal, tgt_partner = _signal(emitted_rows(grid, forward, pair, False), radius)
        src_runs = _positive_runs(src_signal, min_length)
        tgt_runs = _positive_runs(tgt_signal, min_length)
        links = np.zeros((len(src_runs), len(tgt_runs)), np.int64)
        for s, src in enumerate(src_runs):
            for t, tgt in enumerate(tgt_runs):
                links[s, t] = _linked(src_partner, src, tgt) + _linked(tgt_partner, tgt, src)
        while links.size and links.max() > 0:
            s, t = divmod(int(links.argmax()), len(tgt_runs))
            (src_start, src_end), (tgt_start, tgt_end) = src_runs[s], tgt_runs[t]
            put_span(rows, size, (pair, src_start, src_end, tgt_start, tgt_end))
            scores[size] = (
                src_signal[src_start:src_end].mean() + tgt_signal[tgt_start:tgt_end].mean()
            ) / 2
            size += 1
            links[s, :] = links[:, t] = 0
    return rows[:size], scores[:size]
