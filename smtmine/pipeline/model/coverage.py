"""Checks, before the long work, that seed, model and collections are in the same languages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import regex

from smtmine.formats.files.text_files import StrPath
from smtmine.formats.stores.collection import Store
from smtmine.runtime.arrays import Bools, Ints
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.text.corpus import Bitext, Text, Vocabulary
from smtmine.text.languages import base_language
from smtmine.text.scripts import is_raw, is_uncut, is_zawgyi, script_shares
from smtmine.text.unspaced import is_unspaced

_WORD = regex.compile(r"[\p{L}\p{M}]+")
_SAMPLE = 5000  # sentences
_COMMONEST = 50
_RARER_BY = 30  # a word that is this many times rarer in the other text does not count as shared
_SAME_LANGUAGE = 0.35  # the share of common words; Spanish and French have about 0.2
_FEW, _ENOUGH_TO_TELL = 20, 500  # words
_STRAY = 0.1  # a script that fewer of the words are in
_SWAPPED = 3  # times as many entries of a word list fit the other way round
_NO_ACCIDENT = 5  # entries


def word_frequencies(seed: Bitext) -> list[Counter[str]]:
    """Count the lower-cased words of each side of a seed, leaving out numbers and punctuation."""
    return [_frequencies(text.vocabulary.words, text.counts()) for text in (seed.src, seed.tgt)]


def check_languages(
    known: Sequence[Counter[str]],
    stores: Sequence[Store],
    names: Sequence[StrPath],
    langs: Sequence[str],
) -> None:
    """Refuse a collection whose words the seed hardly knows, and say what may be wrong.

    `known` are the seed's `word_frequencies`. Each argument has the source first.
    """
    found = []
    for store in stores:
        size = store.corpus.size
        sample = np.arange(0, size, size // _SAMPLE + 1)
        found.append(_frequencies(store.words, store.text.counts_in(sample)))
    for side, (name, lang, words) in enumerate(zip(names, langs, found, strict=True)):
        fit, crossed = _likeness(known[side], words), _likeness(known[1 - side], words)
        cause = f"the seed covers almost none of its words as {lang}"
        if words.total() >= _FEW and crossed > max(_SAME_LANGUAGE, 2 * fit):
            other = langs[1 - side]
            hint = "are the collections, or the sides of the seed, swapped?"
            raise InputError(name, f"{cause}, and it reads like {other}: {hint}")
        if not known[side]:
            continue
        if words.total() >= _FEW and (difference := _other_writing(known[side], words, fit)):
            raise InputError(name, f"{difference}; convert one of them")
        uncut = uncut_words([words], [lang], str(name))
        uncut = uncut or uncut_words([known[side]], [lang], "the seed")
        if words.total() >= _ENOUGH_TO_TELL and fit < _SAME_LANGUAGE:
            hint = "is the seed, or this collection, in another language or encoding?"
            raise InputError(name, f"{cause}: {uncut or hint}")
        if uncut:
            log.warning(uncut)


def _other_writing(seed: Counter[str], collection: Counter[str], fit: float) -> str | None:
    own, seeds = script_shares(collection), script_shares(seed)
    script, other = next(iter(own)), next(iter(seeds))
    if fit < _SAME_LANGUAGE and seeds.get(script, 0) < _STRAY:
        return (
            f"its text is in {script} script and that of the seed in {other}, "
            "so they differ in script, encoding or language"
        )
    if script == other == "Myanmar" and is_zawgyi(collection) != is_zawgyi(seed):
        encodings = ("Zawgyi", "Unicode") if is_zawgyi(collection) else ("Unicode", "Zawgyi")
        return "its Burmese is in the {} encoding and that of the seed in {}".format(*encodings)
    return None


def uncut_words(sides: Sequence[Counter[str]], langs: Sequence[str], name: str) -> str | None:
    """Give a message for the user if a side of the text `name` has whole phrases as its tokens."""
    for words, lang in zip(sides, langs, strict=True):
        if is_uncut(words):
            return (
                f"the {lang} words of {name} are not being cut: segment the text, "
                "or train and mine without --tokenized"
            )
    return None


def warn_if_raw(model: StrPath, *texts: Text) -> None:
    """Warn if text looks untokenised, although the model was trained with `--tokenized`."""
    if any(map(is_raw, texts)):
        log.warning(
            f"{model} was trained with --tokenized, but this text looks raw, and is only split at "
            "spaces; tokenise it as the seed was"
        )


def check_columns(path: StrPath, entries: Bitext, src: Vocabulary, tgt: Vocabulary) -> None:
    """Refuse a word list that fits the words of two languages far better the other way round."""

    def known(text: Text, vocabulary: Vocabulary) -> Bools:
        return text.totals(vocabulary.find(text.vocabulary.words) < 0) == 0

    fitting = int(np.sum(known(entries.src, src) & known(entries.tgt, tgt)))
    crossed = int(np.sum(known(entries.src, tgt) & known(entries.tgt, src)))
    if crossed > _SWAPPED * fitting and crossed >= min(_NO_ACCIDENT, len(entries) / 2):
        raise InputError(
            path,
            f"its columns seem swapped: {fitting:,} of its entries fit the text, but "
            f"{crossed:,} the other way round; put the source language first",
        )


def check_model_languages(folder: StrPath, own: Sequence[str], asked: Sequence[str]) -> None:
    """Refuse a model whose languages are not those that the user asked for."""
    if list(map(base_language, asked)) != list(map(base_language, own)):
        raise InputError(folder, f"the model is for {'-'.join(own)}, not for {'-'.join(asked)}")


def _frequencies(words: Sequence[str], counts: Ints) -> Counter[str]:
    frequencies: Counter[str] = Counter()
    for word, count in zip(words, counts.tolist(), strict=True):
        if count and (_WORD.fullmatch(word) or is_unspaced(word)):
            frequencies[word.lower()] += count
    return frequencies


def _likeness(first: Counter[str], second: Counter[str]) -> float:
    """Measure the share of one text's commonest words that the other has, in the better direction.

    A large seed knows the collection's common words, and the words of a small one occur in it.
    Counts are compared on the scale of the commonest words, since a word list has each about once.
    """

    def mass(counts: Counter[str]) -> int:
        return sum(count for _, count in counts.most_common(_COMMONEST))

    def shared(own: Counter[str], other: Counter[str]) -> float:
        common, scale = own.most_common(_COMMONEST), mass(other) / max(mass(own), 1) / _RARER_BY
        return sum(other[word] > count * scale for word, count in common) / max(len(common), 1)

    return max(shared(first, second), shared(second, first))
