"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998), as `lmplz` estimates it."""

from collections.abc import Iterable, Iterator
from functools import partial
from os import PathLike

import numpy as np

from smtmine.formats.moses.arpa import BEGIN, END, NgramModel, Ngrams, write_pieces
from smtmine.lm.counting import CONTEXT, COUNT, SUFFIX, WORDS, Padded, count, ngram_windows, padded
from smtmine.runtime.arrays import Floats, Ints, radix_order
from smtmine.runtime.progress import log, track
from smtmine.runtime.spill import ALL, Buckets, Kept, Spill, dealt
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.settings.translation import CountingSettings
from smtmine.text.corpus import Text

_FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])
_LOG_ZERO = -99.0
_BATCH_SENTENCES = 10_000


def write_model(
    path: str | PathLike[str],
    texts: Iterable[Text],
    order: int,
    memory: int = CountingSettings.memory,
    jobs: int | None = None,
) -> list[int]:
    """Estimate a model of a text that comes in batches; return how many n-grams each order has."""
    with Spill(memory, jobs) as spill:
        text = padded(texts, spill)
        model = _Estimate(text, order, spill)
        write_pieces(path, text.words, model.sizes, model.pieces, spill.jobs)
    return model.sizes


def estimate(text: Text, order: int) -> NgramModel:
    """A whole model in memory."""
    with Spill(CountingSettings.memory, jobs=1) as spill:
        whole = padded(batches_of(text if len(text) else Text.of([[]])), spill)
        model = _Estimate(whole, order, spill)
        orders = (zip(*model.pieces(n), strict=True) for n in range(1, order + 1))
        return NgramModel(whole.words, [Ngrams(*map(np.concatenate, each)) for each in orders])


def batches_of(text: Text) -> Iterator[Text]:
    for start, stop in chunks(len(text), _BATCH_SENTENCES):
        yield text.take(np.arange(start, stop)).compacted()


class _Estimate:
    """Two passes over the partitions: one counts, which gives the discounts, and one smooths."""

    def __init__(self, text: Padded, order: int, spill: Spill) -> None:
        self._spill, self._order, self._partition_of = spill, order, text.partitions()
        self._partitions = int(self._partition_of[-1]) + 1
        self._levels: list[list[Kept]] = []  # of each partition, from order 2 up
        self._log_probs: list[list[Kept]] = []  # likewise
        self._backoffs = [Buckets(spill) for _ in range(2, order)]
        self._word_backoffs = np.zeros(len(text.words), np.float32)
        self._tallies = np.zeros((order, 6), np.int64)  # n-grams with a count of 0 to 4, or more

        counts = self._count(text) if order > 1 else text.frequency.copy()
        counts[BEGIN] = 0
        self._tallies[0] = _tally(counts)
        self.sizes: list[int] = self._tallies.sum(axis=1).tolist()
        self._discounts = _discounts(self._tallies)
        uniform = 1 / (len(counts) - 1)  # <s> is never predicted
        self._unigrams, _ = _interpolate(np.zeros_like(counts), counts, self._discounts[0], uniform)
        if order > 1:
            self._smooth()

    def pieces(self, order: int) -> Iterator[Ngrams]:
        if order > 1:
            return map(partial(self._piece, order), range(self._partitions))
        words, log_probs = np.arange(self.sizes[0], dtype=np.int32), _log10(self._unigrams)
        log_probs[BEGIN] = 0
        return iter([Ngrams(words.reshape(-1, 1), log_probs, self._word_backoffs)])

    def _count(self, text: Padded) -> Ints:
        """Fill the levels. Returns the adjusted count of each word."""
        buckets, jobs = Buckets(self._spill), self._spill.jobs

        def deal(batch: Kept) -> tuple[Ints, Ints]:
            windows = ngram_windows(batch(ALL), self._order)
            return dealt(windows, self._partition_of[windows[:, -2]], self._partitions)

        for run in ordered_map(deal, text.batches, jobs):
            buckets.add(*run)
        preceded = np.zeros(len(text.words), np.int64)
        counted = ordered_map(lambda k: count(buckets.read(k)), range(self._partitions), jobs)
        for levels in track(counted, "counting n-grams", self._partitions):
            np.add.at(preceded, levels[0][:, -1], 1)
            self._tallies[1:] += [_tally(level[:, COUNT]) for level in levels]
            self._levels.append(list(map(self._spill.keep, levels)))
        return preceded

    def _smooth(self) -> None:
        """Find the probabilities, and send each back-off to the partition that has its context."""

        def smooth(kept: list[Kept]) -> list[tuple[Floats, Ints, Floats]]:
            results, probs = [], self._unigrams
            for read, discounts in zip(kept, self._discounts[1:], strict=True):
                level = read(ALL)
                contexts, lower = level[:, CONTEXT], probs[level[:, SUFFIX]]
                probs, backoffs = _interpolate(contexts, level[:, COUNT], discounts, lower)
                firsts = np.flatnonzero(np.diff(contexts, prepend=-1))
                # The word before a context's last, or its only word.
                anchors = level[firsts, max(WORDS, level.shape[1] - 3)]
                results.append((_log10(probs), anchors, _log10(backoffs)))
            return results

        for results in ordered_map(smooth, self._levels, self._spill.jobs):
            self._log_probs.append([self._spill.keep(log_probs) for log_probs, _, _ in results])
            _, words, backoffs = results[0]
            self._word_backoffs[words] = backoffs
            for buckets, (_, anchors, backoffs) in zip(self._backoffs, results[1:], strict=True):
                buckets.add(*dealt(backoffs, self._partition_of[anchors], self._partitions))

    def _piece(self, order: int, partition: int) -> Ngrams:
        words = self._levels[partition][order - 2](ALL)[:, WORDS:].copy()
        backoffs = np.zeros(len(words), np.float32)
        if order < self._order:
            # Each n-gram but those before no word is a context, and contexts sort by their last.
            rows = np.flatnonzero(words[:, -1] != END)
            by_last_word = rows[radix_order(words[rows, -1])]
            backoffs[by_last_word] = self._backoffs[order - 2].read(partition)
        return Ngrams(words, self._log_probs[partition][order - 2](ALL).copy(), backoffs)


def _tally(counts: Ints) -> Ints:
    return np.bincount(np.minimum(counts, 5), minlength=6)


def _discounts(tallies: Ints) -> Floats:
    """For each order, what is taken from a count of 0, 1, 2 and more."""
    discounts, undefined, k = np.zeros((len(tallies), 4)), [], np.arange(1, 4)
    for order, n in enumerate(tallies):
        if n[k].all():
            # Chen and Goodman 1998, equation 26
            discounts[order, k] = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
        if not n[k].all() or (discounts[order] < 0).any():
            discounts[order] = _FALLBACK_DISCOUNTS
            undefined.append(str(order + 1))
    if undefined:
        log.info(
            f"too little text to estimate the discounts of order {', '.join(undefined)}: "
            "using lmplz's fallback values 0.5, 1 and 1.5"
        )
    return discounts


def _interpolate(
    contexts: Ints, counts: Ints, discounts: Floats, lower: Floats | float
) -> tuple[Floats, Floats]:
    """The probability of each n-gram, and the weight that each context leaves to `lower`."""
    # p(w | h) = (c(hw) - D(c(hw))) / c(h) + backoff(h) p(w | h without its first word)
    contexts, taken = contexts.astype(np.intp), discounts[np.minimum(counts, 3)]
    totals = np.bincount(contexts, counts)
    backoffs = np.bincount(contexts, taken) / totals
    return (counts - taken) / totals[contexts] + backoffs[contexts] * lower, backoffs


def _log10(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log10(values.astype(np.float32)), _LOG_ZERO)
