"""All that the kernels need to know of a word, as one record."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from smtmine.lexicon.counts import Lexicon, Usage
from smtmine.lexicon.letters import SOUNDS, Correspondences, consonant_pairs
from smtmine.lexicon.parts import VIEWS
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.sparse import Rows
from smtmine.text.corpus import Corpus, Vocabulary
from smtmine.text.spelling import is_chinese, simplified, skeleton

LETTERS = 16
PUNCTUATION, NUMBER, CAPITALISED, PLAIN = range(4)

WORD = np.dtype(
    [
        ("key", np.int32, VIEWS),  # in the lexicon; -1 if it has none
        ("trust", np.float32, VIEWS),  # the weight of each view
        ("rarity", np.float32, VIEWS),  # 1 / p(key), whatever the other sentence says
        ("information", np.float32),  # log rarity of the whole word
        ("unknown", np.float32),  # the weight that no view has
        ("unlinked", np.float32),  # how often it has no counterpart in a translation
        ("foreign", np.float32),  # log of how much commoner it is in the other language
        ("form", np.uint64),  # a hash of the lower-cased word
        ("spelling", np.uint64),  # a hash of its skeleton
        ("bigrams", np.uint64),  # one bit per pair of neighbouring letters
        ("consonants", np.uint64),  # the `consonant_pairs` of its sounds
        ("letters", np.uint8, LETTERS),  # of its skeleton
        ("size", np.uint8),  # how many of them
        ("sounds", np.uint8, SOUNDS),  # see `letters`; none unless it may be a transliteration
        ("sound_count", np.uint8),
        ("shape", np.uint8),
        ("group", np.int16),  # see `cohesion`
        ("shared", np.bool_),  # the other language has this very word too
    ],
    align=True,
)
Words = np.ndarray  # of `WORD`

_NAME_INFORMATION = 7.0  # a commoner word is not compared across scripts
_MAX_RARITY = 1e5
_SEED_WEIGHT = 200_000  # the seed counts as at most this many words, or as many as the text
_UNSEEN_MASS = 5_000


class Side(NamedTuple):
    """The words of one language, and what their keys translate to."""

    words: Words
    table: Rows
    cohesion: Floats  # see `cohesion`
    correspondences: Correspondences


def describe_words(spellings: Sequence[str], lexicon: Lexicon, counts: Ints) -> Words:
    """The records of words in the lexicon's source language, but for their `group`.

    `counts` says how often each word occurs in the text at hand, whose common words are no
    evidence of translation however rare the seed found them.
    """
    own = Vocabulary()
    own_keys = own.add(lexicon.src.parts.keys(spellings)).reshape(-1, VIEWS)
    in_text = np.bincount(own_keys.ravel(), np.repeat(counts, VIEWS))[own_keys]
    usage, words = lexicon.src, _spelled(spellings)
    words["key"] = keys = usage.keys.find(own.words)[own_keys]
    words["trust"] = trust = lexicon.trust(keys)
    words["unknown"] = 1 - trust.sum(axis=1)
    words["rarity"] = rarity = _rarity(usage, keys, in_text, counts.sum())
    words["information"] = np.log(rarity[:, 0])
    seen, unlinked = (np.append(count, 0)[keys[:, 0]] for count in (usage.seen, usage.unlinked))
    words["unlinked"] = (unlinked + 0.4) / (seen + 2)
    abroad = np.append(lexicon.tgt.seen, 0)[lexicon.tgt.keys.find(own.words)[own_keys[:, 0]]]
    words["foreign"] = np.clip(np.log((abroad + 1) / (seen + 1)), -3, 3)
    words["shared"] = abroad > 0
    if lexicon.correspondences.any():
        names = np.flatnonzero(words["information"] > _NAME_INFORMATION)
        sounds = usage.alphabet.sounds([spellings[word] for word in names.tolist()])
        words["sounds"][names], words["sound_count"][names] = sounds, np.count_nonzero(sounds, 1)
        words["consonants"][names] = consonant_pairs(sounds)
    return words


def _spelled(spellings: Sequence[str]) -> Words:
    """The part of the records that spelling alone decides."""
    skeletons = [skeleton(simplified(word) if is_chinese(word) else word) for word in spellings]
    words = np.zeros(len(spellings), WORD)
    words["form"] = _hashes([word.lower() for word in spellings])
    words["spelling"] = _hashes(skeletons)
    words["shape"] = _shapes(spellings)
    letters = np.array([word.encode("ascii", "ignore") for word in skeletons], f"S{LETTERS}")
    words["letters"] = codes = letters.view(np.uint8).reshape(-1, LETTERS)
    words["size"] = np.count_nonzero(codes, axis=1)
    bit = (codes[:, :-1] * np.uint64(37) + codes[:, 1:] * np.uint64(11)) % np.uint64(64)
    words["bigrams"] = np.bitwise_or.reduce((codes[:, 1:] > 0).astype(np.uint64) << bit, axis=1)
    return words


def _rarity(usage: Usage, keys: Ints, in_text: Ints | Floats, text_size: int) -> Floats:
    seed_size = usage.running.sum() / VIEWS
    weight = min(1.0, max(text_size, _SEED_WEIGHT) / max(seed_size, 1))
    frequency = weight * np.append(usage.running, 0)[keys] + in_text + 0.5
    return np.minimum((weight * seed_size + text_size + _UNSEEN_MASS) / frequency, _MAX_RARITY)


def _characters(strings: Sequence[str]) -> Corpus:
    codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<i4")
    return Corpus(codes, offsets_of(list(map(len, strings))))


def _hashes(strings: Sequence[str]) -> Ints:
    characters = _characters(strings)
    return characters.hashes(np.arange(1, characters.tokens.max(initial=0) + 2))


def _shapes(words: Sequence[str]) -> Ints:
    codes, offsets = _characters(words)
    used = np.flatnonzero(np.bincount(codes))

    def passing(test: Callable[[str], bool]) -> Bools:
        table = np.zeros(codes.max(initial=0) + 1, np.bool_)
        table[used] = [test(chr(code)) for code in used.tolist()]
        return table[codes]

    letters, digits = (
        np.diff(offsets_of(passing(test))[offsets]) for test in (str.isalpha, str.isdigit)
    )
    capitalised = (letters == np.diff(offsets)) & passing(str.isupper)[offsets[:-1]]
    return np.select(
        (capitalised, digits > 0, letters > 0), (CAPITALISED, NUMBER, PLAIN), PUNCTUATION
    )
