"""Synthetic pairs with known answers, made by inserting translated spans among unrelated words."""

from __future__ import annotations

import random
from itertools import chain
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Ints, offsets_of
from smtmine.text.corpus import Corpus, Links

Link = tuple[int, int]
Span = tuple[int, int]
Piece = tuple[list[int], bool]  # tokens, and whether the other side translates them

OUTSIDE, INSIDE, OPENS, CLOSES = 0, 1, 2, 4
"""Bits of a token's label."""

_TRIES = 8
_SHARED_TERMS = 6


class SyntheticPairs(NamedTuple):
    """These are synthetic pairs, with a label for each token that says if it is translated."""

    src: Corpus
    tgt: Corpus
    src_labels: Ints  # one per token
    tgt_labels: Ints

    def between(self, start: int, stop: int) -> SyntheticPairs:
        src, tgt = self.src, self.tgt
        return SyntheticPairs(
            src.take(np.arange(start, stop)),
            tgt.take(np.arange(start, stop)),
            self.src_labels[src.offsets[start] : src.offsets[stop]],
            self.tgt_labels[tgt.offsets[start] : tgt.offsets[stop]],
        )


class PairSynthesizer:
    """This makes synthetic pairs from word-aligned ones.

    `hosts[k]` lists the pairs whose target sentences resemble source sentence `k`.
    """

    def __init__(self, src: Corpus, tgt: Corpus, links: Links, hosts: Ints, seed: int) -> None:
        self._sides = [
            [corpus.sentence(k).tolist() for k in range(corpus.size)] for corpus in (src, tgt)
        ]
        pairs = list(zip(links.src.tolist(), links.tgt.tolist(), strict=True))
        self._links = [pairs[links.offsets[k] : links.offsets[k + 1]] for k in range(src.size)]
        self._frequency = np.bincount(src.tokens).tolist()
        self._hosts = hosts.tolist()
        self._random = random.Random(seed)

    def generate(self, repeats: int) -> SyntheticPairs:
        """Make each kind of synthetic pair from each aligned pair, `repeats` times."""
        kinds = (self._unrelated, self._inserted, self._inserted, self._spliced, self._interrupted)
        examples = [self._whole(pair) for pair in range(len(self._links))]
        examples += map(self._joined, range(0, len(self._links), 3))
        for _ in range(repeats):
            examples += filter(
                None, (kind(pair) for pair in range(len(self._links)) for kind in kinds)
            )
        (src, src_labels), (tgt, tgt_labels) = (
            _labelled([e[side] for e in examples]) for side in (0, 1)
        )
        return SyntheticPairs(src, tgt, src_labels, tgt_labels)

    def _whole(self, pair: int) -> list[list[Piece]]:
        return [[(side[pair], True)] for side in self._sides]

    def _joined(self, pair: int) -> list[list[Piece]]:
        """Two pairs as one. On one side, the first sentence loses its stop."""
        other, stopless = self._other(pair), self._random.randrange(2)
        return [
            [(sentences[pair][: -1 if side == stopless else None] + sentences[other], True)]
            for side, sentences in enumerate(self._sides)
        ]

    def _unrelated(self, pair: int) -> list[list[Piece]]:
        if self._random.random() < 0.6:
            return self._topical(pair)
        host = self._random.choice(self._hosts[pair])
        return [[(self._sides[0][pair], False)], [(self._sides[1][host], False)]]

    def _topical(self, pair: int) -> list[list[Piece]]:
        """Unrelated sentences that use some of the same terms, as texts on one subject do."""
        sentences = [list(tokens) for tokens in self._unrelated_sentences(pair)]
        src, tgt = (side[pair] for side in self._sides)
        links = sorted(self._links[pair], key=lambda link: self._frequency[src[link[0]]])
        for i, j in links[: self._random.randrange(_SHARED_TERMS + 1)]:
            size = 2 if (i + 1, j + 1) in links and self._random.random() < 0.3 else 1
            for tokens, term in zip(sentences, (src[i : i + size], tgt[j : j + size]), strict=True):
                place = self._random.randrange(len(tokens))
                tokens[place : place + 1] = term
        return [[(tokens, False)] for tokens in sentences]

    def _inserted(self, pair: int) -> list[list[Piece]] | None:
        """One span, now and then two, anywhere in two unrelated sentences."""
        first = self._short_span(pair)
        if not first:
            return None
        made = [first]
        if self._random.random() < 0.15 and (second := self._short_span(self._other(pair))):
            made.append(second)
        example = []
        for side, host in enumerate(self._unrelated_sentences(pair)):
            cuts = sorted(self._random.randint(0, len(host)) for _ in made)
            self._random.shuffle(made)
            pieces = [(host[: cuts[0]], False)]
            for span, start, end in zip(made, cuts, [*cuts[1:], len(host)], strict=True):
                pieces += [(span[side], True), (host[start:end], False)]
            example.append(pieces)
        return example

    def _spliced(self, pair: int) -> list[list[Piece]] | None:
        """The sentences open or close alike, and go their own ways."""
        cut = self._clean_cut(pair)
        if not cut:
            return None
        opens_alike, bare_side = self._random.random() < 0.5, self._random.randrange(6)
        example = []
        for side, host in enumerate(self._unrelated_sentences(pair)):
            tokens, place = self._sides[side][pair], self._random.randrange(len(host))
            if opens_alike:
                ending = host[-1 if side == bare_side else place :]
                example.append([(tokens[: cut[side]], True), (ending, False)])
            else:
                opening = host[: 0 if side == bare_side else place + 1]
                example.append([(opening, False), (tokens[cut[side] :], True)])
        return example

    def _interrupted(self, pair: int) -> list[list[Piece]] | None:
        """A whole translation, but for a remark in one sentence or in both."""
        cut = self._clean_cut(pair)
        if not cut or self._random.random() < 0.5:
            return None
        bare_side = self._random.randrange(3)
        example = []
        for side, host in enumerate(self._unrelated_sentences(pair)):
            tokens, start = self._sides[side][pair], self._random.randrange(len(host))
            remark = [] if side == bare_side else host[start : start + self._random.randint(4, 14)]
            example.append(
                [(tokens[: cut[side]], True), (remark, False), (tokens[cut[side] :], True)]
            )
        return example

    def _other(self, pair: int) -> int:
        return (pair + self._random.randrange(1, len(self._links))) % len(self._links)

    def _unrelated_sentences(self, pair: int) -> tuple[list[int], list[int]]:
        """A source and a target sentence that do not translate each other."""
        src = self._other(pair)
        alike = self._random.random() < 0.3
        tgt = self._random.choice(self._hosts[src]) if alike else self._other(src)
        return self._sides[0][src], self._sides[1][tgt]

    def _short_span(self, pair: int) -> list[list[int]] | None:
        """The tokens of a span pair of 3 to 14 words that no link leaves."""
        span = closed_span(self._links[pair], self._random, shortest=3, spread=12)
        src, tgt = (side[pair] for side in self._sides)
        return [src[span[0] : span[1]], tgt[span[2] : span[3]]] if span else None

    def _clean_cut(self, pair: int) -> Span | None:
        """A place in each sentence that no link crosses, three words or more from the ends."""
        links = self._links[pair]
        src, tgt = (side[pair] for side in self._sides)
        for _ in range(_TRIES if len(src) >= 6 else 0):
            cut = self._random.randint(3, len(src) - 3)
            low = max([j + 1 for i, j in links if i < cut] + [3])
            high = min([j for i, j in links if i >= cut] + [len(tgt) - 3])
            if low <= high <= low + 2:
                return cut, self._random.randint(low, high)
        return None


def closed_span(
    links: list[Link], chance: random.Random, shortest: int, spread: int
) -> tuple[int, int, int, int] | None:
    """Draw a span pair that no link leaves, or return None if a few tries find none.

    The result is the source start and end, and the target start and end.
    """
    for _ in range(_TRIES if links else 0):
        start = chance.choice(links)[0]
        end = start + shortest + int(spread * chance.random() ** 1.5)
        inside = [link for link in links if start <= link[0] < end]
        end, low, high = inside[-1][0] + 1, min(j for _, j in inside), max(j for _, j in inside) + 1
        closed = sum(low <= j < high for _, j in links) == len(inside)
        if (
            closed
            and min(end - start, high - low) >= shortest
            and high - low <= 2 * (end - start) + 2
        ):
            return start, end, low, high
    return None


def _labelled(sentences: list[list[Piece]]) -> tuple[Corpus, Ints]:
    pieces, translated = zip(*chain.from_iterable(sentences), strict=True)
    edges, inside = offsets_of(list(map(len, pieces))), np.array(translated)
    labels = np.repeat(np.where(inside, INSIDE, OUTSIDE).astype(np.int8), np.diff(edges))
    labels[edges[:-1][inside]] |= OPENS
    labels[edges[1:][inside] - 1] |= CLOSES
    tokens = np.fromiter(chain.from_iterable(pieces), np.int32, edges[-1])
    return Corpus(tokens, edges[offsets_of(list(map(len, sentences)))]), labels
