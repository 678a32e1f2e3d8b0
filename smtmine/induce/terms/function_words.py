"""Finding the function words of a language in its text, without a list."""

import numpy as np

from smtmine.runtime.arrays import ranges
from smtmine.text.corpus import Text
from smtmine.text.spelling import is_chinese

MAX_GAP = 2  # function words between two stems of a term

_FUNCTION_SHARE, _FUNCTION_COUNT = 3e-4, 10  # a function word is at least this frequent
_SHORT = 3  # letters; with each further one, a function word must be twice as frequent
_EVENNESS = 0.75  # it is in this share of the passages that it would reach by chance
_PASSAGE = 1000  # tokens
_FIXED_NEIGHBOUR = 0.15  # the share of a word's occurrences that makes a collocation
_RECURRING = 5  # occurrences of an expression
_CONNECTING = 0.025  # a connector's least share of the function words inside such expressions


def function_words_of(collection: Text, seed: Text) -> set[str]:
    """Find the short, frequent words that occur all over the text and next to any word.

    Content words come in bursts (Church and Gale 1995). Those that are everywhere in a domain, as
    `wind` is, are rare in the seed or have a fixed neighbour.
    """
    words, tokens = collection.vocabulary.words, collection.corpus.tokens
    counts = collection.counts()
    passages = len(tokens) // _PASSAGE + 1
    met = np.unique(tokens.astype(np.int64) * passages + np.arange(len(tokens)) // _PASSAGE)
    by_chance = passages * -np.expm1(-np.maximum(counts, 1) / passages)
    evenness = np.bincount(met // passages, minlength=len(words)) / by_chance
    letters = np.array([len(word) * (_SHORT if is_chinese(word) else 1) for word in words])
    least = _FUNCTION_SHARE * len(tokens) * 2.0 ** (letters - _SHORT).clip(0, 20)
    likely = (counts >= np.maximum(least, _FUNCTION_COUNT)) & (evenness > _EVENNESS)
    if _FUNCTION_SHARE * len(seed.corpus.tokens) >= 1:
        in_seed = np.append(seed.counts(), 0)[seed.vocabulary.find(words)]
        likely &= in_seed >= _FUNCTION_SHARE / 2 * len(seed.corpus.tokens)

    is_word = np.array([word[0].isalpha() for word in words], np.bool_)
    likely &= is_word
    is_content, fixed = is_word & ~likely, np.zeros(len(words), np.int64)
    for word, neighbour in ((tokens[:-1], tokens[1:]), (tokens[1:], tokens[:-1])):
        kept = likely[word] & is_content[neighbour]
        pairs = word[kept].astype(np.int64) * len(words) + neighbour[kept]
        pairs, together = np.unique(pairs, return_counts=True)
        np.maximum.at(fixed, pairs // len(words), together)
    return {words[word] for word in np.flatnonzero(likely & (fixed < _FIXED_NEIGHBOUR * counts))}


def connectors_among(collection: Text, function_words: set[str]) -> set[str]:
    """Find the function words that often stand inside a recurring expression, as `of` does."""
    words, tokens = collection.vocabulary.words, collection.corpus.tokens
    is_function = np.array([word in function_words for word in words], np.bool_)[tokens]
    is_word = np.array([word[0].isalpha() for word in words], np.bool_)
    others = np.flatnonzero(~is_function)
    left, right, gaps = tokens[others[:-1]], tokens[others[1:]], np.diff(others) - 1
    keys = left.astype(np.int64) << 32 | right
    _, pair, counts = np.unique(keys, return_inverse=True, return_counts=True)
    inner = is_word[left] & is_word[right] & (counts[pair] >= _RECURRING) & (gaps <= MAX_GAP)
    inside = np.bincount(tokens[ranges(others[:-1][inner] + 1, gaps[inner])])
    return {words[word] for word in np.flatnonzero(inside > _CONNECTING * inside.sum())}
