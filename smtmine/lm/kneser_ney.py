"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998), as `lmplz` estimates it."""

from typing import NamedTuple

import numpy as np

from smtmine.formats.arpa import BEGIN, END, SPECIAL_WORDS, NgramModel, Ngrams
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.jit import kernel
from smtmine.runtime.progress import log
from smtmine.text.corpus import Text, Vocabulary

_FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])
_LOG_ZERO = -99.0


class _Counts(NamedTuple):
    """The distinct n-grams of one order. Each is a context of the order below, and a word."""

    context: Ints  # the n-gram without its last word
    suffix: Ints  # the n-gram without its first word
    word: Ints
    frequency: Ints


def estimate(text: Text, order: int) -> NgramModel:
    """Estimate a model. A literal `<s>`, `</s>` or `<unk>` in the text is skipped."""
    words, tokens = _padded(text if len(text) else Text.of([[]]))
    levels = _count(tokens, len(words), order)
    orders: list[Ngrams] = []
    undefined = []
    lower = np.array([1 / (len(words) - 1)])  # uniform; <s> is never predicted
    for n, level in enumerate(levels, 1):
        if n == 1:
            ngrams = level.word[:, None]
        else:
            ngrams = np.column_stack((np.take(orders[-1].words, level.context, 0), level.word))
        counts = level.frequency
        if n < order:
            # Below the top, an n-gram counts the words that precede it; none precedes <s>.
            preceded = np.bincount(levels[n].suffix, minlength=len(counts))
            counts = np.where(ngrams[:, 0] == BEGIN, counts, preceded)
        discounts = _discounts(counts)
        if discounts is None:
            undefined.append(str(n))
            discounts = _FALLBACK_DISCOUNTS
        lower, backoffs = _interpolate(level, counts, discounts, lower)
        if orders:
            orders[-1].backoffs[:] = _log10(backoffs)
        orders.append(Ngrams(ngrams, _log10(lower), np.zeros(len(lower), np.float32)))
    orders[0].log_probs[BEGIN] = 0
    if undefined:
        log.info(
            f"too little text to estimate the discounts of order {', '.join(undefined)}: "
            "using lmplz's fallback values 0.5, 1 and 1.5"
        )
    return NgramModel(words, orders)


def _padded(text: Text) -> tuple[list[str], Ints]:
    """The vocabulary, and all tokens with `<s>` and `</s>` around each sentence."""
    text = text.compacted()
    vocabulary = Vocabulary(SPECIAL_WORDS)
    tokens = vocabulary.add(text.vocabulary.words)[text.corpus.tokens]
    offsets = text.corpus.offsets
    ordinary = tokens > END
    if not ordinary.all():
        log.warning(f"skipped {np.sum(~ordinary)} literal <s>, </s> or <unk> in the text")
        tokens, offsets = tokens[ordinary], offsets_of(ordinary)[offsets]
    edges = np.column_stack((offsets[:-1], offsets[1:])).ravel()
    return vocabulary.words, np.insert(tokens, edges, np.tile([BEGIN, END], len(text)))


def _count(tokens: Ints, vocabulary_size: int, order: int) -> list[_Counts]:
    empty = np.zeros(vocabulary_size, np.int32)
    counts = np.bincount(tokens, minlength=vocabulary_size).astype(np.int32)
    counts[BEGIN] = 0
    levels = [_Counts(empty, empty, np.arange(vocabulary_size, dtype=np.int32), counts)]
    ending_at = tokens
    for _ in range(1, order):
        size, ending_at, level = _extend(tokens, ending_at, len(levels[-1].word), vocabulary_size)
        levels.append(_Counts(*(column[:size].copy() for column in level)))
    return levels


@kernel
def _extend(
    tokens: Ints, context_at: Ints, contexts: int, vocabulary_size: int
) -> tuple[int, Ints, _Counts]:
    """Count the n-grams one word longer than those that `context_at` names, in linear time.

    `context_at[p]` is the n-gram that ends at token `p`, or -1. Returns the number of longer
    n-grams, the same map for them, and their counts, in columns with room to spare.
    """
    ends = np.zeros(contexts + 1, np.int64)
    for position in range(1, len(tokens)):
        if context_at[position - 1] >= 0 and tokens[position] != BEGIN:
            ends[context_at[position - 1] + 1] += 1
    for context in range(contexts):
        ends[context + 1] += ends[context]
    total = ends[contexts]
    by_context = np.empty(total, np.int32)
    ending_at = np.empty(len(tokens), np.int32)
    for position in range(len(tokens)):
        ending_at[position] = -1
        if tokens[position] != BEGIN and context_at[position - 1] >= 0:
            by_context[ends[context_at[position - 1]]] = position
            ends[context_at[position - 1]] += 1

    columns = np.zeros((4, total + 1), np.int32)
    level = _Counts(columns[0], columns[1], columns[2], columns[3])
    latest = np.zeros(vocabulary_size, np.int64)  # 1 + the last n-gram that ended in each word
    size = start = 0
    for context in range(contexts):
        first = size
        for index in range(start, ends[context]):
            position = by_context[index]
            word = tokens[position]
            if latest[word] <= first:
                level.context[size], level.suffix[size] = context, context_at[position]
                level.word[size] = word
                latest[word] = size = size + 1
            level.frequency[latest[word] - 1] += 1
            ending_at[position] = latest[word] - 1
        start = ends[context]
    return size, ending_at, level


def _discounts(counts: Ints) -> Floats | None:
    """What is taken from a count of 0, 1, 2 and more, or None if the counts do not tell."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    if not n[1:4].all():
        return None
    # Chen and Goodman 1998, equation 26
    k = np.arange(1, 4)
    discounts = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
    return np.append(0.0, discounts) if (discounts >= 0).all() else None


def _interpolate(
    level: _Counts, counts: Ints, discounts: Floats, lower: Floats
) -> tuple[Floats, Floats]:
    """The probability of each n-gram, and the weight that each context leaves to `lower`."""
    # p(w | h) = (c(hw) - D(c(hw))) / c(h) + backoff(h) p(w | h without its first word)
    taken = discounts[np.minimum(counts, 3)]
    totals = np.bincount(level.context, counts, len(lower))
    freed = np.bincount(level.context, taken, len(lower))
    backoffs = np.divide(freed, totals, out=np.ones(len(lower)), where=totals > 0)
    own = (counts - taken) / totals[level.context]
    return own + backoffs[level.context] * lower[level.suffix], backoffs


def _log10(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log10(values.astype(np.float32)), _LOG_ZERO)
