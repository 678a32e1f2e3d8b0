"""These rules say where a fragment may start and end, if it is to read well.

An edge does not lie inside a word, a name or a number, at a comma, or between two brackets or
quotation marks that belong together. Nor does a fragment end in a word such as `the` or `as`; the
seed shows which words those are.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import regex

from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of, row_of
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Corpus, Text, Vocabulary, once_per_vocabulary

# What a token can be, one bit each.
WORD, NAME, PARTICLE, ARTICLE, NUMBER, UNIT, CURRENCY, JOINER = (1 << bit for bit in range(8))
NO_START, NO_END, OPENING, CLOSING, QUOTE = (1 << bit for bit in range(8, 13))
DANGLING = 1 << 13  # it hardly ever ends a sentence

_PATTERNS = {
    WORD: r".*[\p{L}\p{N}].*",
    NAME: r"(?:\p{Ll}{1,2}-)?\p{Lu}.*",
    PARTICLE: r"d[aeiou]|del|d['’]|d[ao]s|of|v[ao]n|bin|ibn|al|&",  # Bank of Spain
    ARTICLE: r"l[ae]|l['’]|l[aeo]s|de[nr]|the",  # after a particle: Juan de la Cruz
    NUMBER: r"\p{N}.*",
    UNIT: r"[%％‰°\p{Sc}]|[万萬亿億].*|(?:m|b|tr)il[lhj]?(?:i?[oó]n|i?ard|ão|ões)\p{L}{0,3}",
    CURRENCY: r"\p{Sc}",
    JOINER: r"[-‐–/:·・]|@-@",
    NO_START: r"[\p{Term}\p{Pd}%％…/]+|['’](?:s|t|d|m|re|ve|ll)|n['’]t",
    NO_END: r"[,;:，、；：،؛፣፤¿¡/\p{Pd}]+|(?i:[cdjlmnst]|\p{L}*qu|\p{L}+ll)['’]",
    OPENING: r"[(\[{（［【〔「『《〈]",
    CLOSING: r"[)\]}）］】〕」』》〉]",
    QUOTE: r"[\"«»“”„]|``|''",  # which way round they go depends on the language
}
_COMPILED = [(kind, regex.compile(pattern).fullmatch) for kind, pattern in _PATTERNS.items()]
_PLAIN = regex.compile(
    r"(?!mil|bil|tril|[万萬亿億])[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{M}]{3,}"
).fullmatch
_PLAIN_NAME = regex.compile(r"\p{Lu}[\p{Ll}\p{Lu}]*").fullmatch
_COMMON, _LEAST_EXPECTED = 0.001, 4  # a share of all words; occurrences at the end, by chance
_HARDLY_EVER = 0.08  # of those occurrences
_PUNCTUATION_WEIGHT = 0.1  # against a word, in the cost of moving an edge


class Edges(NamedTuple):
    """These arrays say at which gaps of a sentence a fragment may start and end.

    Gap `j` lies before token `j`, and the last gap lies after all tokens.
    """

    may_start: Bools
    may_end: Bools
    scope: Ints  # a fragment starts and ends within the same brackets
    kinds: Ints  # [token]


def dangling_words(text: Text) -> list[str]:
    """List the common words that hardly ever end a sentence of this text, such as `the`."""
    is_word = (_spelled_kinds(text.vocabulary) & WORD > 0)[text.corpus.tokens]
    words = text.corpus.tokens[is_word]
    ends = np.unique(offsets_of(is_word)[text.corpus.offsets])[1:]
    counts = np.bincount(words)
    expected = counts * len(ends) / max(len(words), 1)
    found = np.bincount(words[ends - 1], None, len(counts))
    is_common = (counts >= _COMMON * len(words)) & (expected >= _LEAST_EXPECTED)
    chosen = np.flatnonzero(is_common & (found < _HARDLY_EVER * expected))
    return [text.vocabulary.words[word] for word in chosen.tolist()]


def token_kinds(vocabulary: Vocabulary, dangling: list[str]) -> Ints:
    """Return the bits that say what kind of token each word is. A capitalised one never dangles."""
    kinds, words = _spelled_kinds(vocabulary).copy(), vocabulary.find(dangling)
    kinds[words[words >= 0]] |= DANGLING
    return kinds


@once_per_vocabulary
def _spelled_kinds(vocabulary: Vocabulary) -> Ints:
    return np.fromiter(map(_kind, vocabulary.words), np.int16)


def _kind(token: str) -> int:
    if _PLAIN(token):  # as most words are
        return WORD
    if _PLAIN_NAME(token):
        return WORD | NAME
    return sum(kind for kind, fits in _COMPILED if fits(token))


@kernel
def edges_of(kinds: Ints) -> Edges:
    """Find where fragments may start and end in a sentence, from the kinds of its tokens."""
    size = len(kinds)
    may_start = np.ones(size + 1, np.bool_)
    for first in range(size):
        may_start[first + 1 : _bound_until(kinds, first) + 1] = False
    may_end = may_start.copy()
    for j in range(size):
        may_start[j] &= not kinds[j] & NO_START
        may_end[j + 1] &= not kinds[j] & NO_END
    return Edges(may_start, may_end, _scopes(kinds), kinds)


@kernel
def readable(edges: Edges, inside: Floats, used: Bools, start: int, end: int) -> tuple[int, int]:
    """Move a span's edges as little as possible so that it reads well, or return an empty span.

    To drop a word costs its probability of being translated, and to add one costs the rest.
    """
    if _reads_well(edges, start, end):
        return start, end
    low, high = start, end
    while low > 0 and not used[low - 1]:
        low -= 1
    while high < len(used) and not used[high]:
        high += 1
    worth = np.zeros(len(used) + 1)  # [gap]: of the tokens before it
    for j in range(low, high):
        own = inside[j] if start <= j < end else inside[j] - 1
        worth[j + 1] = worth[j] + own * (1.0 if edges.kinds[j] & WORD else _PUNCTUATION_WEIGHT)
    best, span = 0.0, (start, start)
    for first in range(low, end):
        for last in range(max(first, start) + 1, high + 1):
            if worth[last] - worth[first] > best and _reads_well(edges, first, last):
                best, span = worth[last] - worth[first], (first, last)
    return span


@kernel
def undangled(edges: Edges, start: int, end: int) -> tuple[int, int]:
    """Drop the dangling words at a span's end. If it then reads badly, return an empty span."""
    while start < end and (edges.kinds[end - 1] & DANGLING or not edges.may_end[end]):
        end -= 1
    return (start, end) if _reads_well(edges, start, end) else (start, start)


def at_punctuation(corpus: Corpus, kinds: Ints) -> tuple[Bools, Bools]:
    """Mark the tokens that start a clause, and those that end one."""
    is_mark, pair = kinds & WORD == 0, row_of(corpus.offsets)
    starts = np.roll(is_mark, 1) | (np.diff(pair, prepend=-1) > 0)
    return starts, is_mark | np.roll(is_mark | starts, -1)


@kernel(inline=True)
def _reads_well(edges: Edges, start: int, end: int) -> bool:
    return edges.may_start[start] and edges.may_end[end] and edges.scope[start] == edges.scope[end]


@kernel
def _bound_until(kinds: Ints, first: int) -> int:
    """Find the next token, at most three on, that forms one name or number with `first`."""
    own, size = kinds[first], len(kinds)
    second = kinds[first + 1] if first + 1 < size else 0
    third = kinds[first + 2] if first + 2 < size else 0
    fourth = kinds[first + 3] if first + 3 < size else 0
    if (own & NUMBER and second & (NUMBER | UNIT)) or (own & CURRENCY and second & NUMBER):
        return first + 1
    if own & NAME and second & NAME:
        return first + 1
    if own & NUMBER and second & JOINER and third & NUMBER:
        return first + 2
    if own & NAME and second & PARTICLE and third & NAME:
        return first + 2
    if own & NAME and second & PARTICLE and third & ARTICLE and fourth & NAME:
        return first + 3
    return first


@kernel
def _scopes(kinds: Ints) -> Ints:
    """Return for each gap the gap after the innermost bracket or quotation mark that is open.

    A mark whose partner is in another sentence starts a scope that never ends.
    """
    scope = np.zeros(len(kinds) + 1, np.int32)
    for j, kind in enumerate(kinds):
        opener = scope[j] - 1
        open_kind = kinds[opener] if opener >= 0 else 0
        if (kind & CLOSING and open_kind & OPENING) or (kind & open_kind & QUOTE):
            scope[j + 1] = scope[opener]
        else:
            scope[j + 1] = j + 1 if kind & (OPENING | CLOSING | QUOTE) else scope[j]
    return scope
