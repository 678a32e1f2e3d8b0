"""Function words, inflection and compounds, all learned from the text of one language.

Terms are compared as sequences of *stems*. A stem is a content word, or a part of a compound or of
a hyphenated word, without its inflectional endings. `Windenergieanlagen` has the stems `wind`,
`energie` and `anlage`, and `vitesses du vent` has `vitesse` and `vent`.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
import regex

from smtmine.induce.terms.function_words import MAX_GAP, connectors_among, function_words_of
from smtmine.runtime.arrays import Bools, Ints, row_of, run_starts
from smtmine.text.corpus import Corpus, Text
from smtmine.text.spelling import is_chinese, simplified

_WORD = regex.compile(r"\p{L}[\p{L}\p{M}\p{N}\p{Cf}'’]*(?:-[\p{L}\p{M}\p{N}]+)*")
_ONE_LETTER = regex.compile(r"[\p{Latin}\p{Greek}\p{Cyrillic}]\P{L}*")  # a variable, or a unit
_ENDING = regex.compile(r"\X{1,2}")

_MIN_STEM, _MAX_ENDING = 3, 4  # characters
_PRODUCTIVE, _MIN_INFLECTED = 0.1, 5  # as a share of the commonest ending's words, and in words
_LEAVES_A_WORD = 0.2  # the share of the words with an ending that must have a base without it
_SEEN = (1, 2)  # characters before an ending that decide whether it is one
_RARER_BASE = 50  # how many times rarer than its inflected form a base may be
_SHIFT = 15  # by what factor their proportion may differ between the collection and the seed

_MIN_PART, _MIN_CHINESE_PART, _MAX_COMPOUND = 4, 2, 40  # characters
_MIN_PART_COUNT = 5
_RARER_PARTS = 4  # times; the parts of a domain's commonest compounds are rarer than those
_MIN_HEADS = 2  # different stems that must follow a first part that is no word


class StemText(NamedTuple):
    """A text as runs of stems. Punctuation, numbers and long gaps end a run."""

    runs: Text
    tokens: Ints  # [stem of the runs]: the place of its token in the original text

    def is_whole(self, starts: Ints, ends: Ints) -> Bools:
        """Mark the stretches of stems that begin and end where a token does."""
        edges = np.append(run_starts(self.tokens), True)
        return edges[starts] & edges[ends]


class Morphology:
    """Reduces the lower-cased words of one language to stems."""

    def __init__(self, collection: Text, seed: Text, asked: Text) -> None:
        """Learn from a collection and the seed's side in its language.

        The terms that are `asked` for show that their first and last words are content words, and
        that the function words between those can join a term.
        """
        edges = {word for term in asked for word in term[:1] + term[-1:]}
        self.function_words = function_words_of(collection, seed) - edges
        self._connectors = connectors_among(collection, self.function_words)
        self._connectors |= self.function_words.intersection(asked.vocabulary.words)
        self._in_collection = self._content_counts(collection)
        self._in_seed = self._content_counts(seed)
        self._stem, self.stems = cache(self._find_stem), cache(self._find_stems)
        self._endings = _productive_endings(self._in_collection)
        self._stem_counts: Counter[str] = Counter()
        for word, count in self._in_collection.items():
            self._stem_counts[self._stem(word)] += count
        self._modifiers = self._bound_modifiers()

    def _find_stems(self, word: str) -> list[str]:
        """Return the stems of a token. A function word, a number or a mark has none."""
        if word in self.function_words or not _WORD.fullmatch(word):
            return []
        word = simplified(word) if is_chinese(word) else word
        pieces = word.split("-")
        pieces[1:-1] = (piece for piece in pieces[1:-1] if piece not in self.function_words)
        return [
            stem
            for piece in pieces
            if not _ONE_LETTER.fullmatch(piece)
            for stem in self._best_split(piece)
        ]

    def analyse(self, text: Text) -> StemText:
        """Turn lower-cased text into runs of stems."""
        words, (tokens, offsets) = text.vocabulary.words, text.corpus
        of_words = Text.of(map(self.stems, words))
        stems, stem_offsets = of_words.corpus.take(tokens)
        places = row_of(stem_offsets)
        connects = np.array([word in self._connectors for word in words], np.bool_)
        breaks = np.cumsum(((of_words.corpus.lengths == 0) & ~connects)[tokens])
        opens = run_starts(breaks[places]) | run_starts(row_of(offsets)[places])
        opens[1:] |= np.diff(places) > MAX_GAP + 1
        runs = Corpus(stems, np.append(np.flatnonzero(opens), len(stems)))
        return StemText(Text(of_words.vocabulary, runs), places)

    def _content_counts(self, text: Text) -> Counter[str]:
        counts = zip(text.vocabulary.words, text.counts().tolist(), strict=True)
        return Counter(
            {w: n for w, n in counts if n and w[0].isalpha() and w not in self.function_words}
        )

    def _find_stem(self, word: str) -> str:
        base = next((base for base in self._bases(word) if self._is_form_of(word, base)), None)
        return word if base is None else self._stem(base)

    def _is_form_of(self, word: str, base: str) -> bool:
        """Say whether `word` is an inflected form of `base`, judging by their frequencies.

        A base is not far rarer than its forms, and they keep their proportion between domains.
        So `tower` is no form of `tow`, and French `vente`, common in the seed, is none of `vent`.
        """
        here, there = (
            (counts[word], counts[base]) for counts in (self._in_collection, self._in_seed)
        )
        if here[1] + there[1] < max((here[0] + there[0]) / _RARER_BASE, 1):
            return False
        return not any(
            there[one] > _SHIFT * (1 + there[other] * (here[one] + 1) / (here[other] + 1))
            and here[other] > _SHIFT * (1 + here[one] * (there[other] + 1) / (there[one] + 1))
            for one, other in ((0, 1), (1, 0))
        )

    def _bases(self, word: str) -> Iterator[str]:
        for size in range(1, min(_MAX_ENDING, len(word) - _MIN_STEM) + 1):
            if any((word[-size - seen : -size], word[-size:]) in self._endings for seen in _SEEN):
                yield word[:-size]

    def _best_split(self, word: str) -> list[str]:
        """Split a compound where its parts are about as common as it (Koehn and Knight 2003).

        Stemming the first part also removes a linking element, such as the German `s`.
        """
        stem = self._stem(word)
        best, best_count = None, self._stem_counts[stem] / _RARER_PARTS
        if len(word) <= _MAX_COMPOUND:
            least = _shortest_part(word)
            for cut in range(least, len(word) - least + 1):
                if (first := self._part_count(word[:cut]) or self._modifiers[word[:cut]]) and (
                    count := math.sqrt(first * self._part_count(word[cut:]))
                ) > best_count:
                    best, best_count = cut, count
        if best is None:
            return [stem]
        return [*self._best_split(word[:best]), *self._best_split(word[best:])]

    def _bound_modifiers(self) -> Counter[str]:
        """Count the strings that start several compounds and are hardly used alone, as `hydro`."""
        heads: dict[str, set[str]] = defaultdict(set)
        counts: Counter[str] = Counter()
        for word, count in self._in_collection.items():
            for cut in range(_MIN_PART, min(len(word), _MAX_COMPOUND) - _MIN_PART):
                if self._part_count(word[cut:]):
                    heads[word[:cut]].add(self._stem(word[cut:]))
                    counts[word[:cut]] += count
        return Counter({part: n for part, n in counts.items() if len(heads[part]) >= _MIN_HEADS})

    def _part_count(self, part: str) -> int:
        if part not in self._in_collection and part[:-1] not in self._in_collection:
            return 0
        stem = self._stem(part)
        count = self._stem_counts[stem]
        return count if count >= _MIN_PART_COUNT and len(stem) >= _shortest_part(stem) else 0


def _shortest_part(word: str) -> int:
    return _MIN_CHINESE_PART if is_chinese(word) else _MIN_PART


def _productive_endings(words: Mapping[str, int]) -> set[tuple[str, str]]:
    """Find the endings of one or two letters that turn many words into other words.

    Each is returned after the characters that it can follow. So English `d` is an ending in `rated`
    and none in `wind`, and French `e` is one after `al` though not after every `l`.
    """
    having, inflected = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    productivity: Counter[str] = Counter()
    for word in words:
        for size in range(1, min(_MAX_ENDING, len(word) - _MIN_STEM - 1) + 1):
            base, ending = word[:-size], word[-size:]
            tails = [(base[-seen:], ending) for seen in _SEEN]
            having.update(tails)
            if base in words:
                inflected.update(tails)
                productivity[ending] += 1
    least = max(_PRODUCTIVE * max(productivity.values(), default=0), _MIN_INFLECTED)
    return {
        (before, ending)
        for (before, ending), count in inflected.items()
        if productivity[ending] >= least
        and count >= _LEAVES_A_WORD * having[before, ending]
        and (len(before) == 1 or count >= _MIN_INFLECTED)
        and _ENDING.fullmatch(ending)
    }
