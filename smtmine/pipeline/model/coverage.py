"""Checks, before the long work, that seed, model and collections are in the same languages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import regex

from smtmine.formats.files import StrPath
from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Bools, Ints, offsets_of
from smtmine.runtime.errors import InputError
from smtmine.text.corpus import Bitext, Text, Vocabulary
from smtmine.text.tokens import base_language

_WORD = regex.compile(r"[\p{L}\p{M}]+")
_SAMPLE = 5000  # sentences
_COMMONEST = 50
_RARER_BY = 30  # a word that is this many times rarer in the other text does not count as shared
_SAME_LANGUAGE = 0.35  # the share of common words; Spanish and French have about 0.2
_ENOUGH_TO_TELL = 500  # words
_SWAPPED = 3  # times as many entries of a word list fit the other way round
_NO_ACCIDENT = 5  # entries


def word_frequencies(seed: Bitext) -> list[Counter[str]]:
    return [_frequencies(text.vocabulary.words, text.counts()) for text in (seed.src, seed.tgt)]


def check_languages(
    known: Sequence[Counter[str]],
    stores: Sequence[Store],
    names: Sequence[StrPath],
    langs: Sequence[str],
) -> None:
    """`known` are the seed's `word_frequencies`. Each argument has the source first."""
    found = []
    for store in stores:
        size = store.corpus.size
        sample = np.arange(0, size, size // _SAMPLE + 1)
        found.append(_frequencies(store.words, store.word_counts(sample)))
    for side, (name, lang, words) in enumerate(zip(names, langs, found, strict=True)):
        fit, crossed = _likeness(known[side], words), _likeness(known[1 - side], words)
        cause = f"the seed covers almost none of its words as {lang}"
        if words.total() >= 20 and crossed > max(_SAME_LANGUAGE, 2 * fit):
            other = langs[1 - side]
            hint = "are the collections, or the sides of the seed, swapped?"
            raise InputError(name, f"{cause}, and it reads like {other}: {hint}")
        if words.total() >= _ENOUGH_TO_TELL and fit < _SAME_LANGUAGE:
            raise InputError(
                name, f"{cause}: is the seed, or this collection, in another language?"
            )


def check_columns(path: StrPath, entries: Bitext, src: Vocabulary, tgt: Vocabulary) -> None:
    """Refuse a word list that fits the words of two languages far better the other way round."""

    def known(text: Text, vocabulary: Vocabulary) -> Bools:
        lacking = (vocabulary.find(text.vocabulary.words) < 0)[text.corpus.tokens]
        return np.diff(offsets_of(lacking)[text.corpus.offsets]) == 0

    fitting = int(np.sum(known(entries.src, src) & known(entries.tgt, tgt)))
    crossed = int(np.sum(known(entries.src, tgt) & known(entries.tgt, src)))
    if crossed > _SWAPPED * fitting and crossed >= min(_NO_ACCIDENT, len(entries) / 2):
        raise InputError(
            path,
            f"its columns seem swapped: {fitting:,} of its entries fit the text, but "
            f"{crossed:,} the other way round; put the source language first",
        )


def check_model_languages(folder: StrPath, own: Sequence[str], asked: Sequence[str]) -> None:
    if list(map(base_language, asked)) != list(map(base_language, own)):
        raise InputError(folder, f"the model is for {'-'.join(own)}, not for {'-'.join(asked)}")


def _frequencies(words: Sequence[str], counts: Ints) -> Counter[str]:
    frequencies: Counter[str] = Counter()
    for word, count in zip(words, counts.tolist(), strict=True):
        if count and _WORD.fullmatch(word):
            frequencies[word.lower()] += count
    return frequencies


def _likeness(first: Counter[str], second: Counter[str]) -> float:
    """The share of one text's commonest words that the other has too, in the better direction.

    A large seed knows the collection's common words, and the words of a small one occur in it.
    """

    def shared(own: Counter[str], other: Counter[str]) -> float:
        common, scale = own.most_common(_COMMONEST), other.total() / max(own.total(), 1) / _RARER_BY
        return sum(other[word] > count * scale for word, count in common) / max(len(common), 1)

    return max(shared(first, second), shared(second, first))
