"""Tokens that remember where they stand in the original text.

sacremoses decides how a stretch between two spaces (a *chunk*) splits from the chunk itself, from
whether it opens the line, and from the first character of the next chunk. So each distinct chunk
is split once per such context, and arrays do the rest.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import regex

from smtmine.runtime.arrays import Bools, Ints, offsets_of, ranges
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.languages import base_language, is_chinese_variety, note_if_unknown
from smtmine.text.normalize import normalize, normalize_with_origins
from smtmine.text.spelling import is_chinese
from smtmine.text.unspaced import is_unspaced, word_edges
from smtmine.text.variants import orthography, with_small_i

if TYPE_CHECKING:
    from smtmine.text.moses_rules import MosesRules

TOKENIZATION = 3
"""The version of the rules, which a model records. Version 2 kept variant spellings apart. Version
1 also cut no unspaced script but Chinese, knew Chinese only as `zh`, and split numbers at the
separators of other scripts."""

_BATCH_LINES = 20_000
_CACHED_CHUNKS = 1 << 18
_IS_SPACE = np.array([chr(code).isspace() for code in range(0x3002)])  # none lies beyond U+3000
_SEPARATORS = frozenset("٫٬．，")
_SEPARATOR = regex.compile(r"(?<=\d)(?:[٫٬．](?=\d)|(?<!\d{4})，(?=\d{3}(?!\d)))")

# A context is what follows the chunk, plus `_OPENS_LINE`. The strings stand in for the next chunk.
_FOLLOWERS = ("X", "x", "0", "")
_OTHER, _LOWER, _DIGIT, _LINE_END = range(4)
_OPENS_LINE, _CONTEXTS = 4, 8

Piece = tuple[str, int, int]  # a token, and its start and end in its chunk


class Tokens(NamedTuple):
    """Tokenised lines, and each token's start and end in code points of its own line."""

    text: Text
    starts: Ints
    ends: Ints

    def emptied(self, lines: Bools) -> Tokens:
        """Without the tokens of these lines, nor the words that only they have."""
        corpus = self.text.corpus
        kept = np.repeat(~lines, corpus.lengths)
        rest = Corpus(corpus.tokens[kept], offsets_of(corpus.lengths * ~lines))
        return Tokens(
            Text(self.text.vocabulary, rest).compacted(), self.starts[kept], self.ends[kept]
        )


class Tokenizer:
    """sacremoses' tokens, unescaped and in their own case; see `unspaced` for Chinese or Thai.

    With `tokenized`, the text is split at white space and nothing more. Either way a token is
    spelled in normal form (see `normalize`), while its offsets refer to the text as given. Raw text
    also gets one spelling of each variant (see `variants`).

    `str.lower` is right for every token, because the Turkish `İ` and `I` come lowered already.
    For output that keeps its case, `all_capitals` leaves those two as they are.
    """

    def __init__(
        self,
        lang: str,
        tokenized: bool = False,
        version: int = TOKENIZATION,
        all_capitals: bool = False,
    ) -> None:
        self.lang, self.tokenized, self.version = lang, tokenized, version
        self._all_capitals = all_capitals
        self._orthography = None if tokenized or version < 3 else orthography(lang)
        if tokenized or version == 1:
            self._rules_lang = lang.lower().replace("_", "-").partition("-")[0]
        else:
            note_if_unknown(lang)
            self._rules_lang = "zh" if is_chinese_variety(lang) else base_language(lang)
        self._pieces = functools.lru_cache(_CACHED_CHUNKS)(self._spelled_pieces)

    def __reduce__(self) -> tuple[Callable[..., Tokenizer], tuple[str, bool, int, bool]]:
        return shared_tokenizer, self.key  # a worker keeps its own cache

    @property
    def key(self) -> tuple[str, bool, int, bool]:
        """All that decides the tokens."""
        return self.lang, self.tokenized, self.version, self._all_capitals

    def with_all_capitals(self) -> Tokenizer:
        """The same rules, for tokens that are written out in their own case. Lower by `lower`."""
        return shared_tokenizer(self.lang, self.tokenized, self.version, True)

    def lower(self, word: str) -> str:
        """The word in lower case, by the rules of the language."""
        return self._with_small_i(word).lower()

    def _with_small_i(self, word: str) -> str:
        return word if self.version < 3 else with_small_i(word, self.lang)

    def text(self, lines: Iterable[str]) -> Text:
        """All the lines, read a batch at a time, without offsets."""
        remaining = iter(lines)
        batches = iter(lambda: list(islice(remaining, _BATCH_LINES)), [])
        return Text.join(self.tokens(batch).text for batch in batches)

    def tokens(self, lines: Sequence[str]) -> Tokens:
        """A batch of lines, with offsets."""
        if self._orthography:
            lines = list(map(self._orthography.with_plain_marks, lines))
        whole = " ".join(lines)
        line_starts = offsets_of([len(line) + 1 for line in lines])
        chunks, chunk_starts = _chunks(whole, self._word_edges(whole))
        first_chunks = np.searchsorted(chunk_starts, line_starts)

        distinct = Vocabulary()
        keys = distinct.add(chunks).astype(np.int64) * _CONTEXTS
        if not self.tokenized:
            keys += self._contexts(distinct.words, keys // _CONTEXTS, first_chunks)
        seen = np.bincount(keys) > 0
        spellings = distinct.words
        splits = [
            self._pieces(spellings[key // _CONTEXTS], key % _CONTEXTS)
            for key in np.flatnonzero(seen).tolist()
        ]

        pieces = list(chain.from_iterable(splits))
        vocabulary = Vocabulary()
        words = vocabulary.add(map(itemgetter(0), pieces))
        starts, ends = (np.fromiter(map(itemgetter(k), pieces), np.int32) for k in (1, 2))
        split_offsets = offsets_of(list(map(len, splits)))
        split_of_chunk = (np.cumsum(seen) - 1)[keys]
        sizes = np.diff(split_offsets)[split_of_chunk]
        chosen = ranges(split_offsets[split_of_chunk], sizes)
        in_line = chunk_starts - np.repeat(line_starts[:-1], np.diff(first_chunks))
        shift = np.repeat(in_line.astype(np.int32), sizes)
        corpus = Corpus(words[chosen], offsets_of(sizes)[first_chunks])
        return Tokens(Text(vocabulary, corpus), shift + starts[chosen], shift + ends[chosen])

    def _word_edges(self, text: str) -> list[int]:
        chinese = self._rules_lang == "zh"
        if self.tokenized or (self.version == 1 and not chinese):
            return []
        return list(word_edges(text, chinese, han_only=self.version == 1))

    def _contexts(self, spellings: list[str], chunks: Ints, first_chunks: Ints) -> Ints:
        """The context of each chunk; `_OTHER` where it cannot matter."""
        lower = rules_for(self._rules_lang).lower_case
        opening = [
            _LOWER if chunk[0] in lower else _DIGIT if "0" <= chunk[0] <= "9" else _OTHER
            for chunk in spellings
        ]
        contexts = np.roll(np.array(opening, np.int64)[chunks], -1)
        filled = np.diff(first_chunks) > 0
        contexts[first_chunks[1:][filled] - 1] = _LINE_END
        contexts *= np.array([chunk[-1] in ".'," for chunk in spellings], np.bool_)[chunks]
        openers = first_chunks[:-1][filled]
        sensitive = np.array([chunk[0] in "'," for chunk in spellings], np.bool_)
        contexts[openers] += _OPENS_LINE * sensitive[chunks[openers]]
        return contexts

    def _spelled_pieces(self, chunk: str, context: int) -> tuple[Piece, ...]:
        pieces = self._split_chunk(chunk, context)
        if chunk.isascii() and "I" not in chunk:
            return pieces
        return tuple((self._spelled(word), start, end) for word, start, end in pieces)

    def _spelled(self, word: str) -> str:
        if self._orthography:
            word = self._orthography.with_plain_letters(word) or word
        return word if self._all_capitals else self._with_small_i(word)

    def _split_chunk(self, chunk: str, context: int) -> tuple[Piece, ...]:
        if chunk.isascii() and chunk.isalnum():
            return ((chunk, 0, len(chunk)),)
        normal = normalize(chunk)
        if self.tokenized:
            return ((normal, 0, len(chunk)),) if normal else ()
        if normal == chunk:
            return tuple(self._split_normal(chunk, context))
        normal, origins = normalize_with_origins(chunk)
        return tuple(
            (word, origins[start][0], origins[end - 1][1])
            for word, start, end in self._split_normal(normal, context)
        )

    def _split_normal(self, chunk: str, context: int) -> Iterator[Piece]:
        if self.version == 1:
            is_word = self._rules_lang == "zh" and is_chinese(chunk)
        else:
            is_word = is_unspaced(chunk)
        words = [chunk] if is_word else self._by_rules(chunk, context)
        start = 0
        for size in map(len, words):
            yield chunk[start : start + size], start, start + size
            start += size

    def _by_rules(self, chunk: str, context: int) -> list[str]:
        if self.version > 1 and not _SEPARATORS.isdisjoint(chunk):
            chunk = _SEPARATOR.sub(".", chunk)  # which sacremoses leaves within a number
        if self._orthography and self._orthography.joiner:
            chunk = self._orthography.joiner.sub("x", chunk)  # only the tokens' lengths are used
        before = "" if context & _OPENS_LINE else "X"
        return rules_for(self._rules_lang).split(chunk, before, _FOLLOWERS[context % _OPENS_LINE])


@functools.cache
def shared_tokenizer(
    lang: str, tokenized: bool, version: int = TOKENIZATION, all_capitals: bool = False
) -> Tokenizer:
    """One per language and process, since a tokeniser gets faster with use."""
    return Tokenizer(lang, tokenized, version, all_capitals)


@functools.cache
def rules_for(lang: str) -> MosesRules:
    from smtmine.text.moses_rules import MosesRules  # sacremoses is slow to import

    return MosesRules(lang)


def _chunks(text: str, edges: list[int]) -> tuple[list[str], Ints]:
    """The stretches between white space and word edges, and where each starts."""
    if edges:
        text = " ".join(text[start:end] for start, end in pairwise((0, *edges, len(text))))
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
    is_space = _IS_SPACE.take(codes, mode="clip")
    follows_space = np.concatenate(([True], is_space))[:-1]
    starts = np.flatnonzero(follows_space & ~is_space)
    added_spaces = np.array(edges, np.int64) + np.arange(len(edges))
    return text.split(), starts - np.searchsorted(added_spaces, starts)
