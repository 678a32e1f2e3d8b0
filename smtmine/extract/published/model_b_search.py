"""Model B's best sequence of fragments (Quirk, Udupa and Menezes 2007, section 2.2).

All scores are *gains*: log probabilities less that of generating the same words monolingually. So
the paper's A and B are 0, and its E is the lesser of the two directions' gains. (The paper prints
a maximum there; its text says minimum.) Jumps are normalised over the whole sentence and not over
a span, so a wider given span only adds paths, and its gain bounds that of any span within it.
"""

from typing import NamedTuple

import numpy as np

from smtmine.extract.published.channel import Hmm
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, padded, spread, store, total


class Limits(NamedTuple):
    """The width of the beam, and the length and length ratio that a fragment may have."""

    beam: int = 10  # hypotheses kept for each number of words covered; 0 for the exact programme
    max_length: int = 12
    max_ratio: float = 2.0


class SpanScorer(NamedTuple):
    """An `Hmm` that is prepared for scoring spans.

    Its rows are padded so that a vector can be loaded from any column, and it holds the buffers of
    the forward algorithm.
    """

    emission: Floats
    empty: Floats
    transition: Floats
    inside: Floats  # (1, 2 * width): `width` ones, then zeros
    at: Floats  # (2, width + SIMD_WIDTH)


class Chart(NamedTuple):
    """The paper's delta over (source, target) words covered, and the step that led to each."""

    gain: Floats
    src_from: Ints
    tgt_from: Ints


@kernel
def _widened(matrix: Floats) -> Floats:
    wide = np.zeros((len(matrix), matrix.shape[1] + SIMD_WIDTH), np.float32)
    for row in range(len(matrix)):
        for column in range(0, matrix.shape[1], SIMD_WIDTH):
            store(wide, row, column, load(matrix, row, column))
    return wide


@kernel
def span_scorer(hmm: Hmm) -> SpanScorer:
    """Prepare an HMM for `span_gains`."""
    width = padded(len(hmm.transition))
    inside = np.zeros((1, 2 * width), np.float32)
    for column in range(width):
        inside[0, column] = 1
    at = np.zeros((2, width + SIMD_WIDTH), np.float32)
    return SpanScorer(_widened(hmm.emission), hmm.empty, _widened(hmm.transition), inside, at)


@kernel
def span_gains(hmm: SpanScorer, first: int, words: int, start: int, gains: Floats) -> None:
    """Run the forward algorithm, given the span of `words` words that starts at `first`.

    `gains[n]` becomes the gain of emitting the `n` words from `start` on. The first word is aligned
    to any position of the sentence with equal probability.
    """
    emission, empty, transition, inside, at = hmm
    mask = inside.shape[1] // 2 - words
    scale, gains[0] = np.float32(1 / (len(transition) - 1)), 0
    for n in range(1, len(gains)):
        j, old, new = start + n - 1, (n - 1) & 1, n & 1
        mass = spread(0)
        for i in range(0, words, SIMD_WIDTH):
            arrived = stayed = spread(1)
            if n > 1:
                arrived, stayed = spread(0), load(at, old, i)
                for k in range(words):
                    jump = load(transition, first + k + 1, first + i)
                    arrived = arrived + spread(at[old, k]) * jump
            here = arrived * load(emission, j, first + i) + stayed * spread(empty[j])
            here = here * load(inside, 0, mask + i) * spread(scale)
            store(at, new, i, here)
            mass = mass + here
        scale = np.float32(1) / total(mass)
        gains[n] = gains[n - 1] - np.log(scale)


@kernel
def _allowed(src_words: int, tgt_words: int, limits: Limits) -> bool:
    return max(src_words, tgt_words) <= limits.max_ratio * min(src_words, tgt_words)


@kernel
def _empty_chart(src_words: int, tgt_words: int) -> Chart:
    shape = src_words + 1, tgt_words + 1
    chart = Chart(np.full(shape, -np.inf), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
    chart.gain[0, 0] = 0
    return chart


@kernel
def _offer(chart: Chart, i: int, k: int, a: int, b: int, gain: float) -> None:
    """Take the step from (i, k) over `a` source and `b` target words, if it is the best so far."""
    if chart.gain[i, k] + gain > chart.gain[i + a, k + b]:
        chart.gain[i + a, k + b] = chart.gain[i, k] + gain
        chart.src_from[i + a, k + b], chart.tgt_from[i + a, k + b] = i, k


@kernel
def _skip_a_word(chart: Chart, i: int, k: int) -> None:
    """Offer the two monolingual steps from (i, k), which each skip one word."""
    for a in range(2):
        if i + a < chart.gain.shape[0] and k + 1 - a < chart.gain.shape[1]:
            _offer(chart, i, k, a, 1 - a, 0.0)


@kernel
def exact_chart(forward: SpanScorer, reverse: SpanScorer, limits: Limits) -> Chart:
    """Run the paper's dynamic programme over every fragment within the limits."""
    m, n = len(reverse.empty), len(forward.empty)
    chart = _empty_chart(m, n)
    tgt_gains, src_gains = np.empty((m + 1, n + 1)), np.empty((n + 1, m + 1))
    for i in range(m + 1):
        for k in range(n + 1):
            _skip_a_word(chart, i, k)
            src_most, tgt_most = min(limits.max_length, m - i), min(limits.max_length, n - k)
            for a in range(1, src_most + 1):
                span_gains(forward, i, a, k, tgt_gains[a, : tgt_most + 1])
            for b in range(1, tgt_most + 1):
                span_gains(reverse, k, b, i, src_gains[b, : src_most + 1])
                for a in range(1, src_most + 1):
                    if _allowed(a, b, limits):
                        _offer(chart, i, k, a, b, min(tgt_gains[a, b], src_gains[b, a]))
    return chart


class Bounds(NamedTuple):
    """The HMM that emits one side, and upper bounds on what spans of that side can gain.

    Each bound is the gain given the whole of the other sentence.
    """

    hmm: SpanScorer
    span: Floats  # [start, words]: the paper's C' or D'
    longest: Ints  # [start]: the longest span from there that the filter lets through
    opening: Floats  # [start]: of all the rest, if a fragment opens there
    future: Floats  # [start]: of all the rest; the paper's F or G
    gains: Floats  # [given words, words]: room for `span_gains`


@kernel
def _bounded(hmm: SpanScorer, limits: Limits) -> Bounds:
    words, given = len(hmm.empty), len(hmm.transition) - 1
    span = np.zeros((words + 1, min(limits.max_length, words) + 1))
    longest = np.zeros(words + 1, np.int64)
    opening, future = np.full(words + 1, -np.inf), np.zeros(words + 1)
    for start in range(words - 1, -1, -1):
        most = min(limits.max_length, words - start)
        span_gains(hmm, 0, given, start, span[start, : most + 1])
        for length in range(1, most + 1):
            if span[start, length] > 0:
                longest[start] = length
                opening[start] = max(opening[start], span[start, length] + future[start + length])
        future[start] = max(future[start + 1], opening[start])
    return Bounds(hmm, span, longest, opening, future, np.empty((given + 1, words + 1)))


@kernel
def pruned_chart(forward: SpanScorer, reverse: SpanScorer, limits: Limits) -> Chart:
    """Fill the chart by beam search. A greedy pass first finds a gain that hypotheses must beat."""
    src, tgt = _bounded(reverse, limits), _bounded(forward, limits)
    greedy = _beam_search(src, tgt, Limits(1, limits.max_length, limits.max_ratio), 0.0)
    wide = _beam_search(src, tgt, limits, greedy.gain[-1, -1])
    return wide if wide.gain[-1, -1] > greedy.gain[-1, -1] else greedy


@kernel
def _beam_search(src: Bounds, tgt: Bounds, limits: Limits, assured: float) -> Chart:
    """`assured` is the best gain known; monolingual steps can carry any gain to the end."""
    m, n = len(src.hmm.empty), len(tgt.hmm.empty)
    chart = _empty_chart(m, n)
    promise = np.empty(m + 1)
    for covered in range(m + n):
        low, high = max(0, covered - n), min(m, covered) + 1
        for i in range(low, high):
            k = covered - i
            _skip_a_word(chart, i, k)
            promise[i] = chart.gain[i, k] + min(src.opening[i], tgt.opening[k])
        for _ in range(limits.beam):
            i = low + int(promise[low:high].argmax())
            if promise[i] <= assured:
                break
            promise[i] = -np.inf
            assured = _expand(src, tgt, chart, i, covered - i, limits, assured)
    return chart


@kernel
def _expand(
    src: Bounds, tgt: Bounds, chart: Chart, i: int, k: int, limits: Limits, assured: float
) -> float:
    """Offer the fragments from (i, k) that their bounds leave a chance; return the new `assured`.

    The widest source span comes first, and what the target gains from it bounds the narrower ones.
    """
    here, tgt_most = chart.gain[i, k], tgt.longest[k]
    tgt_bound = tgt.span[k]
    scored = np.zeros(tgt_most + 1, np.bool_)  # which rows of `src.gains` are filled
    for a in range(src.longest[i], 0, -1):
        is_exact = False
        for b in range(tgt_most, 0, -1):
            future = min(src.future[i + a], tgt.future[k + b])
            needed = max(0.0, chart.gain[i + a, k + b] - here, assured - future - here)
            if min(src.span[i, a], tgt_bound[b]) <= needed or not _allowed(a, b, limits):
                continue
            if not is_exact:
                tgt_bound, is_exact = tgt.gains[a, : tgt_most + 1], True
                span_gains(tgt.hmm, i, a, k, tgt_bound)
                if tgt_bound[b] <= needed:
                    continue
            if not scored[b]:
                span_gains(src.hmm, k, b, i, src.gains[b, : a + 1])
                scored[b] = True
            _offer(chart, i, k, a, b, min(tgt_bound[b], src.gains[b, a]))
            assured = max(assured, chart.gain[i + a, k + b])
    return assured
