"""Holding out dev and test sets from mined pairs, so that the training set cannot give them away.

The sets are filled a pair of articles at a time, in an order that depends only on the articles'
ids. The training set then loses those articles, their reprints, and any near copy of their lines.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from smtmine.curate.leaks import TELLING, LeakIndex
from smtmine.curate.nearness import Words, words_of
from smtmine.formats.run.mined import MinedPair
from smtmine.formats.stores.spool import Spool
from smtmine.runtime.errors import SmtmineError
from smtmine.text.duplicates import hash_of
from smtmine.text.sentences import sentence_spans

Article = tuple[int, str]  # its side, which is 0 or 1, and its id

_MIN_WORDS = 4  # on each side of a held-out pair
_MAX_REPRINTS = 10  # A sentence that stands in more articles is boilerplate.
_SHORT_ARTICLE = 10  # pairs; one that has more should not make up over a tenth of a set
_SAMPLE = 10_000  # pairs that show which words are rare


class Bar(NamedTuple):
    """The least confidence and closeness of a held-out pair."""

    confidence: float
    closeness: float

    def __str__(self) -> str:
        return f"a confidence of {self.confidence} and a closeness of {self.closeness} or more"

    def admits(self, pair: MinedPair) -> bool:
        is_close = pair.closeness is None or pair.closeness >= self.closeness
        return pair.kind == "sentence" and pair.confidence >= self.confidence and is_close


BARS = Bar(0.9, 0.8), Bar(0.8, 0.5)
"""The second is used only if the first leaves too few pairs."""


@dataclass(frozen=True)
class Split:
    """The held-out sets by name, and the pairs that may be trained on, which can be read once."""

    held_out: dict[str, list[MinedPair]]
    training: Iterator[MinedPair]
    bar: Bar


def hold_out(pairs: Spool[MinedPair], sizes: Mapping[str, int], langs: Sequence[str]) -> Split:
    """Hold out a set of each size. It is an error if too few pairs are good enough."""
    longest = max(_SHORT_ARTICLE, min(sizes.values()) // 10)
    for bar in BARS:
        held_out = _fill(_candidates(pairs, bar, longest), sizes, _Lines(langs, pairs))
        if (found := sum(map(len, held_out.values()))) == sum(sizes.values()):
            articles = {a for rows in held_out.values() for pair in rows for a in _articles(pair)}
            return Split(held_out, _training(pairs, articles, _Lines(langs, pairs)), bar)
    raise SmtmineError(
        f"too few pairs for --split: it asks for {sum(sizes.values()):,}, but only {found:,} can "
        f"be held out. These must be distinct whole sentences with {bar}, and no article can "
        "serve two sets. Ask for fewer, or mine more text"
    )


class _Lines:
    """The held-out text of both sides, as whole lines and sentence by sentence."""

    def __init__(self, langs: Sequence[str], pairs: Iterable[MinedPair]) -> None:
        self._langs = langs
        sample = list(map(self.words, islice(pairs, _SAMPLE)))
        self._indexes = [LeakIndex(words[side] for words in sample) for side in (0, 1)]

    def words(self, pair: MinedPair) -> list[Words]:
        return list(map(words_of, _texts(pair), self._langs))

    def add(self, pair: MinedPair) -> None:
        for side, words in self._parts(pair):
            self._indexes[side].add(words)

    def leaked_by(self, pair: MinedPair) -> set[tuple[int, Words]]:
        """The side and the words of each held-out line that a pair gives away."""
        parts = self._parts(pair)
        return {
            (side, line) for side, part in parts for line in self._indexes[side].leaked_by(part)
        }

    def _parts(self, pair: MinedPair) -> Iterator[tuple[int, Words]]:
        for side, (text, lang) in enumerate(zip(_texts(pair), self._langs, strict=True)):
            sentences = (text[a:b] for a, b in sentence_spans(text, lang))
            yield from ((side, words_of(part, lang)) for part in {text, *sentences})


def _candidates(pairs: Spool[MinedPair], bar: Bar, longest: int) -> Iterator[list[MinedPair]]:
    """For each pair of articles, in a repeatable random order, its pairs that pass the bar.

    Articles with more than `longest` such pairs come last, so that no one text dominates a set.
    """
    addresses: dict[int, list[int]] = defaultdict(list)
    for address, pair in pairs.with_addresses():
        if bar.admits(pair):
            addresses[hash_of(f"{pair.src_doc}\t{pair.tgt_doc}")].append(address)
    order = sorted(addresses, key=lambda key: (max(len(addresses[key]), longest), key))
    return (list(map(pairs.at, addresses[key])) for key in order)


def _fill(
    candidates: Iterable[list[MinedPair]], sizes: Mapping[str, int], taken: _Lines
) -> dict[str, list[MinedPair]]:
    """Give each pair of articles to the emptiest set, unless one of them belongs to a set."""
    sets: dict[str, list[MinedPair]] = {name: [] for name in sizes}
    owners: dict[Article, str] = {}
    for group in candidates:
        unfilled = [name for name in sizes if len(sets[name]) < sizes[name]]
        if not unfilled:
            break
        articles = _articles(group[0])
        claims = {owners[article] for article in articles if article in owners}
        if len(claims) > 1:
            continue
        name = min(claims or unfilled, key=lambda name: len(sets[name]) / sizes[name])
        for pair in group:
            has_room = len(sets[name]) < sizes[name]
            if has_room and _is_testable(*taken.words(pair)) and not taken.leaked_by(pair):
                sets[name].append(pair)
                taken.add(pair)
                owners |= dict.fromkeys(articles, name)
    return sets


def _is_testable(src: Words, tgt: Words) -> bool:
    """Very short lines and untranslated ones say little about a system."""
    return min(len(src), len(tgt)) >= _MIN_WORDS and src != tgt


def _training(pairs: Spool[MinedPair], held: set[Article], lines: _Lines) -> Iterator[MinedPair]:
    for pair in pairs:
        if not held.isdisjoint(_articles(pair)):
            lines.add(pair)
    leaking: set[int] = set()
    copies: dict[tuple[int, Words], set[Article]] = defaultdict(set)
    for number, pair in enumerate(pairs):
        for side, words in lines.leaked_by(pair):
            leaking.add(number)
            if len(words) >= TELLING:
                copies[side, words].add(_articles(pair)[side])
    barred = held.union(*(found for found in copies.values() if len(found) <= _MAX_REPRINTS))
    for number, pair in enumerate(pairs):
        if number not in leaking and barred.isdisjoint(_articles(pair)):
            yield pair


def _articles(pair: MinedPair) -> tuple[Article, Article]:
    return (0, pair.src_doc), (1, pair.tgt_doc)


def _texts(pair: MinedPair) -> tuple[str, str]:
    return pair.src_text, pair.tgt_text
