"""Tokenised text as integer arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce, wraps
from itertools import count, islice, repeat
from threading import Lock
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from smtmine.runtime.arrays import Bools, Ints, offsets_of, ranges, row_of

Rest = ParamSpec("Rest")
Result = TypeVar("Result")

_BLOCK = 20_000  # sentences


class Vocabulary:
    """Words, numbered from 0 in the order of their first appearance."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        """The words must be distinct."""
        self._words = list(words)
        self._size = len(self._words)

    @cached_property
    def _ids(self) -> dict[str, int]:
        """Made on demand, since many a vocabulary is only ever listed."""
        return defaultdict(count(self._size).__next__, zip(self._words, count()))

    def __reduce__(self) -> tuple[type[Vocabulary], tuple[list[str]]]:
        return Vocabulary, (self.words,)

    def __len__(self) -> int:
        return self._size

    def __contains__(self, word: str) -> bool:
        return word in self._ids

    @property
    def words(self) -> list[str]:
        if len(self._words) != self._size:
            self._words = list(self._ids)
        return self._words

    def add(self, words: Iterable[str]) -> Ints:
        """The id of each word; new words get the next free ids."""
        ids = np.fromiter(map(self._ids.__getitem__, words), np.int32)
        self._size = len(self._ids)
        return ids

    def find(self, words: Iterable[str]) -> Ints:
        """The id of each word, or -1 for an unknown one."""
        return np.fromiter(map(self._ids.get, words, repeat(-1)), np.int32)

    def since(self, size: int) -> list[str]:
        """The words that were added after it had this size."""
        return list(islice(reversed(self._ids), len(self) - size))[::-1]

    def copy(self) -> Vocabulary:
        other = Vocabulary()
        other._ids, other._size = defaultdict(count(self._size).__next__, self._ids), self._size
        return other


def once_per_vocabulary(
    function: Callable[Concatenate[Vocabulary, Rest], Result],
) -> Callable[Concatenate[Vocabulary, Rest], Result]:
    """Keep the last result for as long as the vocabulary lives: every round asks for the same."""
    kept: WeakKeyDictionary[Vocabulary, tuple[object, Result]] = WeakKeyDictionary()
    lock = Lock()

    @wraps(function)
    def remembering(vocabulary: Vocabulary, /, *args: Rest.args, **kwargs: Rest.kwargs) -> Result:
        asked = len(vocabulary), args, kwargs
        with lock:
            if vocabulary not in kept or kept[vocabulary][0] != asked:
                kept[vocabulary] = asked, function(vocabulary, *args, **kwargs)
            return kept[vocabulary][1]

    return remembering


class Corpus(NamedTuple):
    """Sentence `k` is `tokens[offsets[k] : offsets[k + 1]]`. Kernels take this as it is."""

    tokens: Ints  # int32
    offsets: Ints  # int64

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    def sentence(self, index: int) -> Ints:
        return self.tokens[self.offsets[index] : self.offsets[index + 1]]

    def take(self, sentences: Ints) -> Corpus:
        """The sentences with these indices."""
        return self.cut(self.offsets[sentences], self.offsets[sentences + 1])

    def cut(self, starts: Ints, ends: Ints) -> Corpus:
        """Each stretch `tokens[start:end]` as a sentence."""
        return Corpus(self.tokens[ranges(starts, ends - starts)], offsets_of(ends - starts))

    def renumbered(self, new_ids: Ints) -> Corpus:
        return Corpus(new_ids[self.tokens], self.offsets)

    def hashes(self, of_word: Ints) -> Ints:
        """A 64-bit hash of each sentence, from a number for each word."""
        positions = ranges(np.zeros(self.size, np.int64), self.lengths).astype(np.uint64)
        mixed = _scrambled(_scrambled(of_word.astype(np.uint64))[self.tokens] + positions)
        return np.diff(np.concatenate((np.zeros(1, np.uint64), np.cumsum(mixed)))[self.offsets])


def _scrambled(numbers: Ints) -> Ints:
    for factor in (0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93):
        numbers = numbers * np.uint64(factor)
        numbers ^= numbers >> np.uint64(32)
    return numbers


@dataclass(frozen=True)
class Text:
    """A corpus with the words that its ids stand for."""

    vocabulary: Vocabulary
    corpus: Corpus

    @staticmethod
    def of(sentences: Iterable[Sequence[str]]) -> Text:
        """Number sentences that are already split into tokens."""
        lengths: list[int] = []

        def words() -> Iterator[str]:
            for sentence in sentences:
                lengths.append(len(sentence))
                yield from sentence

        vocabulary = Vocabulary()
        tokens = vocabulary.add(words())
        return Text(vocabulary, Corpus(tokens, offsets_of(lengths)))

    @staticmethod
    def join(texts: Iterable[Text]) -> Text:
        """The texts one after another. The words of the first keep their ids."""
        vocabulary = Vocabulary()
        tokens: list[Ints] = [np.empty(0, np.int32)]
        lengths: list[Ints] = [np.empty(0, np.int64)]
        for text in texts:
            tokens.append(vocabulary.add(text.vocabulary.words)[text.corpus.tokens])
            lengths.append(text.corpus.lengths)
        return Text(vocabulary, Corpus(np.concatenate(tokens), offsets_of(np.concatenate(lengths))))

    def __len__(self) -> int:
        return self.corpus.size

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.sentence, range(len(self)))

    def sentence(self, index: int) -> list[str]:
        words = self.vocabulary.words
        return [words[token] for token in self.corpus.sentence(index).tolist()]

    def take(self, sentences: Ints) -> Text:
        return Text(self.vocabulary, self.corpus.take(sentences))

    def counts(self) -> Ints:
        """How often each word of the vocabulary occurs."""
        return np.bincount(self.corpus.tokens, minlength=len(self.vocabulary))

    def hashes(self) -> Ints:
        """Hash each sentence by its word ids, so that equal sentences get equal numbers."""
        return self.corpus.hashes(np.arange(1, len(self.vocabulary) + 1))

    def totals(self, of_word: Ints | Bools) -> Ints:
        """Add up, for each sentence, a whole number or a mark that each word has."""
        return np.diff(offsets_of(of_word[self.corpus.tokens])[self.corpus.offsets])

    def counts_in(self, sentences: Ints) -> Ints:
        """As `take(sentences).counts()`, with only a block of them in memory."""
        blocks = np.split(sentences, range(_BLOCK, len(sentences), _BLOCK))
        return reduce(np.add, (self.take(block).counts() for block in blocks))

    def mapped(self, change: Callable[[str], str]) -> Text:
        """The same text with every word changed, for example by `str.lower`."""
        vocabulary = Vocabulary()
        new_ids = vocabulary.add(map(change, self.vocabulary.words))
        return Text(vocabulary, self.corpus.renumbered(new_ids))

    def compacted(self) -> Text:
        """The same text, without the words that it does not use."""
        used = self.counts() > 0
        words = self.vocabulary.words
        vocabulary = Vocabulary(words[word] for word in np.flatnonzero(used).tolist())
        return Text(vocabulary, self.corpus.renumbered(np.cumsum(used, dtype=np.int32) - 1))


@dataclass(frozen=True)
class Bitext:
    """Two texts, sentence by sentence."""

    src: Text
    tgt: Text

    @staticmethod
    def join(parts: Sequence[Bitext]) -> Bitext:
        return Bitext(Text.join(part.src for part in parts), Text.join(part.tgt for part in parts))

    def __len__(self) -> int:
        return len(self.src)

    def take(self, pairs: Ints) -> Bitext:
        return Bitext(self.src.take(pairs), self.tgt.take(pairs))

    def mapped(self, change: Callable[[str], str]) -> Bitext:
        return Bitext(self.src.mapped(change), self.tgt.mapped(change))

    def compacted(self) -> Bitext:
        return Bitext(self.src.compacted(), self.tgt.compacted())

    def distinct(self) -> Bitext:
        """The first of each set of equal pairs."""
        hashes = _scrambled(self.src.hashes()) + self.tgt.hashes()
        return self.take(np.sort(np.unique(hashes, return_index=True)[1]))

    def linked_words(self, links: Links, pairs: Ints) -> tuple[Ints, Ints]:
        """The source word and the target word of each link of these pairs."""
        chosen = links.take(pairs)
        pair = pairs[row_of(chosen.offsets)]
        src, tgt = self.src.corpus, self.tgt.corpus
        src_at, tgt_at = src.offsets[pair] + chosen.src, tgt.offsets[pair] + chosen.tgt
        return src.tokens[src_at], tgt.tokens[tgt_at]


class Links(NamedTuple):
    """Word links. Those of pair `k` lie at `offsets[k] : offsets[k + 1]`, sorted by position."""

    src: Ints  # int32, position in the source sentence
    tgt: Ints  # int32, position in the target sentence
    offsets: Ints  # int64

    @staticmethod
    def join(parts: Sequence[Links]) -> Links:
        """The links of several bitexts, one after another."""
        src, tgt, offsets = zip(*parts, strict=True)
        lengths = np.concatenate([np.diff(each) for each in offsets])
        return Links(np.concatenate(src), np.concatenate(tgt), offsets_of(lengths))

    def take(self, pairs: Ints) -> Links:
        starts, lengths = self.offsets[pairs], self.offsets[pairs + 1] - self.offsets[pairs]
        kept = ranges(starts, lengths)
        return Links(self.src[kept], self.tgt[kept], offsets_of(lengths))
