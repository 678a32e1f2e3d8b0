"""All that the kernels need to know of a word, as one record."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from smtmine.lexicon.counts import Lexicon, Usage
from smtmine.lexicon.key_pairs import KeyPairs
from smtmine.lexicon.letters import SOUNDS, Correspondences, consonant_pairs, sounds_of
from smtmine.lexicon.parts import VIEWS, key_hashes
from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of
from smtmine.runtime.sparse import Rows
from smtmine.text.characters import characters_of, hashes_of
from smtmine.text.corpus import Vocabulary, once_per_vocabulary
from smtmine.text.spelling import is_chinese, simplified, skeletons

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
    pairs: KeyPairs
    cohesion: Floats  # see `cohesion`
    correspondences: Correspondences


def describe_words(vocabulary: Vocabulary, lexicon: Lexicon, counts: Ints) -> Words:
    """The records of words in the lexicon's source language, but for their `group`.

    `counts` says how often each word occurs in the text at hand, whose common words are no
    evidence of translation however rare the seed found them.
    """
    usage, words = lexicon.src, np.zeros(len(vocabulary), WORD)
    for field, values in _spelled(vocabulary).items():
        words[field] = values
    hashes, own_keys = key_hashes(vocabulary, usage.parts)
    in_text = np.bincount(own_keys.ravel(), np.repeat(counts, VIEWS))[own_keys]
    words["key"] = keys = usage.keys_of(vocabulary)
    words["trust"] = trust = lexicon.trust(keys)
    words["unknown"] = 1 - trust.sum(axis=1)
    words["rarity"] = rarity = _rarity(usage, keys, in_text, counts.sum())
    words["information"] = np.log(rarity[:, 0])
    seen, unlinked = (np.append(count, 0)[keys[:, 0]] for count in (usage.seen, usage.unlinked))
    words["unlinked"] = (unlinked + 0.4) / (seen + 2)
    abroad = np.append(lexicon.tgt.seen, 0)[lexicon.tgt.keys.find(hashes)[own_keys[:, 0]]]
    words["foreign"] = np.clip(np.log((abroad + 1) / (seen + 1)), -3, 3)
    words["shared"] = abroad > 0
    if lexicon.correspondences.any():
        names = np.flatnonzero(words["information"] > _NAME_INFORMATION)
        sounds = sounds_of(vocabulary, usage.alphabet)[names]
        words["sounds"][names], words["sound_count"][names] = sounds, np.count_nonzero(sounds, 1)
        words["consonants"][names] = consonant_pairs(sounds)
    return words


@once_per_vocabulary
def _spelled(vocabulary: Vocabulary) -> dict[str, Ints]:
    """The fields that spelling alone decides."""
    words = vocabulary.words
    latin = skeletons([simplified(word) if is_chinese(word) else word for word in words])
    letters = np.array([word.encode("ascii", "ignore") for word in latin], f"S{LETTERS}")
    codes = letters.view(np.uint8).reshape(-1, LETTERS)
    bit = (codes[:, :-1] * np.uint8(37) + codes[:, 1:] * np.uint8(11)) % np.uint8(64)
    return {
        "form": hashes_of([word.lower() for word in words]),
        "spelling": hashes_of(latin),
        "shape": _shapes(words).astype(np.uint8),
        "letters": codes,
        "size": np.count_nonzero(codes, axis=1).astype(np.uint8),
        "bigrams": np.bitwise_or.reduce((codes[:, 1:] > 0).astype(np.uint64) << bit, axis=1),
    }


def _rarity(usage: Usage, keys: Ints, in_text: Ints | Floats, text_size: int) -> Floats:
    seed_size = usage.running.sum() / VIEWS
    weight = min(1.0, max(text_size, _SEED_WEIGHT) / max(seed_size, 1))
    frequency = weight * np.append(usage.running, 0)[keys] + in_text + 0.5
    return np.minimum((weight * seed_size + text_size + _UNSEEN_MASS) / frequency, _MAX_RARITY)


def _shapes(words: Sequence[str]) -> Ints:
    codes, offsets = characters_of(words)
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
