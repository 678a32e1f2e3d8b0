"""Whether a line is in the language of the seed, learned from the seed alone.

A word comes from one of three sources: the seed's *words*, their *spelling* (character trigrams),
or their *letters* in any order. The seed's own language draws mostly on the first, and a third
language on all alike. The seed's other language is known, and has a model of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import regex

from smtmine.runtime.arrays import Bools, Floats, Ints, offsets_of, row_of
from smtmine.runtime.mapped import mapped
from smtmine.runtime.threads import chunks
from smtmine.text.corpus import Bitext, Corpus, Text, Vocabulary, once_per_vocabulary
from smtmine.text.spelling import is_chinese, simplified

PRIOR = -4.0  # log odds that a line is foreign, before it is read
UNIT = 1 / 256  # log odds are rounded to this, so that their sums do not depend on order

_MIN_SEED = 1000  # words; a smaller seed says nothing about a language
_SMALL_SEED = 5000  # words; such a seed is trusted by half
# The share of words that even a large seed lacks in another domain, and of those, the share that is
# spelled unlike the language. Both are higher where no capitals set the names apart.
_NEW_AND_ODD, _NEW_AND_ODD_WITH_NAMES = (0.15, 0.05), (0.3, 0.3)
_MAX_NEW = 0.9
_THIRD = (0.3, 0.3, 0.4)  # how a third language draws on words, spelling and letters
_OTHER_NEW = 0.15  # the share of words that the seed lacks in its other language
_ODD_LETTERS = 0.25  # the share of letters that do not follow from those before
_NEW_LETTERS = 0.05  # the share of letters that is spread evenly over the alphabet
_BORROWED = 0.02  # the share of a line's words that are in another language than the line
_SMOOTHING = 5.0  # occurrences, of the next shorter n-gram
_MAX_TITLE = 10  # tokens; a longer quotation is speech
_HASH_BITS = 19
_BLOCK = 20_000  # sentences

_WORD = regex.compile(r"[\p{M}\p{Cf}'’-]*+\p{L}[\p{L}\p{M}\p{Cf}'’-]*+")
_QUOTES = frozenset([*'"«»“”„‹›「」『』《》', "``", "''", "&quot;"])
_SPACE = np.uint64(ord(" "))


class Chances(NamedTuple):
    """The log probability of each word in each language."""

    own: Floats
    third: Floats


@dataclass(frozen=True)
class Profile:
    """The words of one side of the seed, and how they are spelled."""

    words: Vocabulary
    counts: Ints
    ngrams: Ints  # [kind of `_ngrams`, hash]: counted once for each distinct word
    letters: Floats  # [hash]: the share of a character in running text

    @staticmethod
    def of(text: Text) -> Profile:
        words, counts = Vocabulary(), text.counts()
        is_word = np.array([_is_word(word) for word in text.vocabulary.words], np.bool_)
        used = np.flatnonzero(is_word & (counts > 0))
        ids = words.add(_form(text.vocabulary.words[word]) for word in used.tolist())
        counts = np.bincount(ids, counts[used]).astype(np.int64)
        hashes, word = _ngrams(words.words)
        ngrams = np.array([np.bincount(row, minlength=1 << _HASH_BITS) for row in hashes], np.int32)
        letters = np.bincount(hashes[0], counts[word], 1 << _HASH_BITS)
        return Profile(words, counts, ngrams, letters / max(letters.sum(), 1))

    def shares(self, words: Sequence[str]) -> Floats:
        """Of the seed's running words."""
        return np.append(self.counts, 0)[self.words.find(words)] / self.counts.sum()

    def chances(self, words: Sequence[str]) -> Chances:
        with np.errstate(divide="ignore"):
            sources = np.stack([np.log(self.shares(words)), *self._spelled(words)], axis=1)
        commonest = self.words.words[self.counts.argmax()]
        new, odd = _NEW_AND_ODD if commonest.islower() else _NEW_AND_ODD_WITH_NAMES
        new = np.clip(np.sum(self.counts == 1) / self.counts.sum(), new, _MAX_NEW)  # Good-Turing
        own = 1 - new, new * (1 - odd), new * odd
        return Chances(*(np.logaddexp.reduce(sources + np.log(mix), 1) for mix in (own, _THIRD)))

    def _spelled(self, words: Sequence[str]) -> tuple[Floats, Floats]:
        """Log probabilities by character trigrams, and by letters in any order."""
        hashes, word = _ngrams(words)
        single, before, pair, two_before, triple = np.take_along_axis(self.ngrams, hashes, axis=1)
        spelling = (single + 0.1) / self.ngrams[0].sum()
        spelling = (pair + _SMOOTHING * spelling) / (before + _SMOOTHING)
        spelling = (triple + _SMOOTHING * spelling) / (two_before + _SMOOTHING)
        letters = self.letters[hashes[0]] + _NEW_LETTERS / np.count_nonzero(self.letters)
        spelling += _ODD_LETTERS * (letters - spelling)
        by_spelling, by_letters = (
            np.bincount(word, np.log(chance), len(words)).astype(float)
            for chance in (spelling, letters)
        )
        return by_spelling, by_letters


@dataclass(frozen=True)
class Language:
    """One side's language. Without a seed of some size it knows nothing, and objects to nothing."""

    own: Profile
    other: Profile  # the seed's other side

    @property
    def is_known(self) -> bool:
        return bool(min(self.own.counts.sum(), self.other.counts.sum()) >= _MIN_SEED)

    @property
    def trust(self) -> float:
        """The weight of `evidence` that nothing else bears out."""
        return float(self.own.counts.sum() / (self.own.counts.sum() + _SMALL_SEED))

    def foreign_odds(self, text: Text) -> Floats:
        """[line]: the log odds that it is in another language, from that line alone."""
        if not self.is_known:
            return np.full(len(text), PRIOR)
        words = telling_words(text, np.arange(len(text)))
        return PRIOR + self.trust * self.evidence(words, self.own.chances(words.vocabulary.words))

    def evidence(self, words: Text, chances: Chances) -> Floats:
        """[line]: the log likelihood ratio of another language, from its `telling_words`."""
        other = self.other.shares(words.vocabulary.words)
        with np.errstate(divide="ignore"):
            other = np.logaddexp(np.log(other), chances.third + np.log(_OTHER_NEW))
        ratios = (log_ratios(words.corpus, each - chances.own) for each in (chances.third, other))
        return np.logaddexp(*ratios) - np.log(2)


def languages_of(seed: Bitext) -> tuple[Language, Language]:
    """From sentences: the entries of a word list do not show which words are common."""
    src, tgt = Profile.of(seed.src), Profile.of(seed.tgt)
    return Language(src, tgt), Language(tgt, src)


def telling_words(text: Text, sentences: Ints) -> Text:
    """These sentences without names, quoted titles, numbers and punctuation, lower-cased."""
    vocabulary, ids, is_quote = _telling(text.vocabulary)
    lengths = np.zeros(len(sentences), np.int32)

    def kept_words(start: int, stop: int) -> Ints:
        block = text.corpus.take(sentences[start:stop])
        words = ids[block.tokens]
        kept = (words >= 0) & ~_in_title(block, is_quote)
        lengths[start:stop] = np.diff(offsets_of(kept)[block.offsets])
        return words[kept]

    tokens = mapped(kept_words(*bounds) for bounds in chunks(len(sentences), _BLOCK) or [(0, 0)])
    return Text(vocabulary, Corpus(tokens, offsets_of(lengths)))


@once_per_vocabulary
def _telling(vocabulary: Vocabulary) -> tuple[Vocabulary, Ints, Bools]:
    """The forms of the telling words, each word's form or -1, and whether it is in `_QUOTES`."""
    words, forms = vocabulary.words, Vocabulary()
    telling = [k for k, word in enumerate(words) if word == word.lower() and _is_word(word)]
    ids = np.full(len(words), -1, np.int32)
    ids[telling] = forms.add(_form(words[word]) for word in telling)
    return forms, ids, np.fromiter(map(_QUOTES.__contains__, words), np.bool_)


def log_ratios(words: Corpus, of_word: Floats) -> Floats:
    """[line]: the sum of its words' log ratios, each bounded since any word may be borrowed."""
    whole = np.round(bounded(of_word, _BORROWED) / UNIT).astype(np.int16)
    sums = np.zeros(words.size)
    for start, stop in chunks(words.size, _BLOCK):
        offsets = words.offsets[start : stop + 1]
        running = offsets_of(whole[words.tokens[offsets[0] : offsets[-1]]])
        sums[start:stop] = np.diff(running[offsets - offsets[0]])
    return sums * UNIT


def bounded(log_ratio: Floats, error: float) -> Floats:
    """What a witness says about a whole from which it differs with the probability `error`."""
    odds = np.log(error / (1 - error))
    return np.logaddexp(log_ratio, odds) - np.logaddexp(log_ratio + odds, 0)


def _in_title(corpus: Corpus, is_quote: Bools) -> Bools:
    """[token]: whether it lies in a short quotation."""
    marks = np.flatnonzero(is_quote[corpus.tokens])
    line = np.searchsorted(corpus.offsets, marks, side="right")
    opens = (np.arange(len(marks)) - np.searchsorted(line, line)) % 2 == 0
    opens &= marks > corpus.offsets[line - 1]  # one that opens the line is speech too
    title = np.flatnonzero(opens[:-1] & (np.diff(line) == 0) & (np.diff(marks) <= _MAX_TITLE + 1))
    change = np.zeros(len(corpus.tokens), np.int8)
    change[marks[title]], change[marks[title + 1]] = 1, -1
    return np.cumsum(change, dtype=np.int8) > 0


def _is_word(token: str) -> bool:
    return token.isalpha() or _WORD.fullmatch(token) is not None


def _form(word: str) -> str:
    return simplified(word) if is_chinese(word) else word.replace("’", "'")


def _ngrams(words: Sequence[str]) -> tuple[Ints, Ints]:
    """Five hashes for each character `c` after `a b`: of c, b, bc, ab and abc. And its word.

    A space ends each word, and stands for what comes before it.
    """
    text = "".join(("  ", " ".join(words), " " * bool(words)))
    codes = np.frombuffer(text.encode("utf-32-le"), np.uint32).astype(np.uint64)
    b, c = codes[1:-1], codes[2:]
    ab = np.where(b == _SPACE, _SPACE, codes[:-2]) << np.uint64(21) | b
    keys = np.stack([c, b, b << np.uint64(21) | c, ab, ab << np.uint64(21) | c])
    keys *= np.uint64(0x9E3779B97F4A7C15)
    keys >>= np.uint64(64 - _HASH_BITS)
    return keys.view(np.int64), row_of(offsets_of([len(word) + 1 for word in words]))
