"""Negatives that are nearly translations, made from the seed, and positives that look like them.

A near miss has another name, number or term in one place, or a side that is cut short, runs on, or
is partly untranslated. Half the pairs are a few words long, as menus and headings are.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

from smtmine.extract.classifier.synthetic import Link, closed_span
from smtmine.runtime.arrays import Bools
from smtmine.text.corpus import Bitext, Links, Text

_RARE = 3  # occurrences in the text at hand

Pair = tuple[list[str], list[str]]


class NearMisses:
    """This makes near misses and true pairs from word-aligned text, with a fixed random seed."""

    def __init__(self, text: Bitext, links: Links, seed: int) -> None:
        self._random = random.Random(seed)
        self._pairs = list(zip(text.src, text.tgt, strict=True))
        pairs = list(zip(links.src.tolist(), links.tgt.tolist(), strict=True))
        self._links = [pairs[links.offsets[k] : links.offsets[k + 1]] for k in range(len(text))]
        self._rare = [
            {
                word
                for word, count in zip(side.vocabulary.words, side.counts(), strict=True)
                if count <= _RARE and len(word) > 1 and not word[0].isdigit()
            }
            for side in (text.src, text.tgt)
        ]
        self._terms = [
            (pair[0][i], pair[1][j])
            for pair, own in zip(self._pairs, self._links, strict=True)
            for i, j in self._rare_links(pair, own)
        ] or [("", "")]
        self._names = [term for term in self._terms if term[0] == term[1]]
        if len(self._names) < 10:  # the scripts differ
            self._names = self._terms

    def generate(self, repeats: int) -> tuple[Bitext, Bools]:
        """Go through the text `repeats` times, and return the pairs made and which are true."""
        made = [
            each for _ in range(repeats) for k in range(len(self._pairs)) for each in self._from(k)
        ]
        src, tgt = (Text.of(list(filter(None, pair[side])) for pair, _ in made) for side in (0, 1))
        return Bitext(src, tgt), np.array([label for _, label in made])

    def _from(self, number: int) -> Iterator[tuple[Pair, bool]]:
        (src, tgt), links = self._pairs[number], self._links[number]
        versions = [((src, tgt), links)]
        if span := closed_span(links, self._random, shortest=2, spread=7):
            a, b, c, d = span
            versions.append(
                ((src[a:b], tgt[c:d]), [(i - a, j - c) for i, j in links if a <= i < b])
            )
        for pair, own in versions:
            cased = self._random.choices((self._as_sentence, self._as_heading), (3, 1))[0]
            yield cased(self._filled(pair, own, 0)), True
            yield cased(self._miss(pair, own)), False

    def _miss(self, pair: Pair, links: list[Link]) -> Pair:
        kind, side = self._random.random(), self._random.randrange(2)
        changed, rare = [list(pair[0]), list(pair[1])], self._rare_links(pair, links)
        if kind < 0.15:
            own, other = (
                int(len(words) * (0.4 + kind * 4)) + 1 for words in (pair[side], pair[1 - side])
            )
            changed[side][-own:] = pair[1 - side][-other:]
        elif kind < 0.3:
            words, more = changed[side], self._random.choice(self._pairs)[side]
            size = max(round(len(words) * self._random.uniform(0.3, 0.6)), 1)
            changed[side] = self._random.choice(
                (words[size:], words[:-size], words + more[: size + 1], more[-size - 1 :] + words)
            )
            return self._filled((changed[0], changed[1]), [(0, 0)], 0)
        elif kind < 0.45 and rare and len(pair[0]) < 10:
            changed[side][self._random.choice(rare)[side]] = self._random.choice(self._terms)[side]
            return self._filled((changed[0], changed[1]), links, 0)
        else:
            return self._filled(pair, links, self._random.choice((1, 1, 2)))
        return changed[0], changed[1]

    def _filled(self, pair: Pair, links: list[Link], wrong: int) -> Pair:
        """Insert names and numbers beside some links. `wrong` of them differ between the sides."""
        slots = [[[word] for word in words] for words in pair]
        for slot in range(wrong + self._random.choice((0, 0, 1, 2, 3))):
            filler = self._random.choice((self._number, self._name, self._name))
            values = filler()[0], filler()[1]
            for own, place, value in zip(
                slots, self._random.choice(links), values if slot < wrong else filler(), strict=True
            ):
                own[place] += value.split()
        if self._random.random() < 0.15:  # translators add names, and spell numbers out
            side = self._random.randrange(2)
            filler = self._random.choice((self._number, self._name))
            self._random.choice(slots[side]).append(filler()[side].partition(" ")[0])
        src, tgt = ([word for words in side for word in words] for side in slots)
        return src, tgt

    def _number(self) -> tuple[str, str]:
        number = str(int(10 ** self._random.uniform(0, 4)))
        if self._random.random() < 0.2:  # a product code
            number = self._random.choice(self._names)[0][:3].upper() + number
        return number, number

    def _name(self) -> tuple[str, str]:
        src, tgt = self._random.choice(self._names)
        if src == tgt and self._random.random() < 0.5:  # one that no lexicon has
            src = tgt = src[:3] + self._random.choice(self._names)[0][-4:]
        src, tgt = src.capitalize(), tgt.capitalize()
        if src == tgt and self._random.random() < 0.3:  # such as `Valle de la Luna`
            words = self._random.choice(self._random.choice(self._pairs))[-4:-1]
            src = tgt = " ".join([src, *(w.capitalize() if len(w) > 3 else w for w in words)])
        return src, tgt

    def _rare_links(self, pair: Pair, links: list[Link]) -> list[Link]:
        return [
            (i, j) for i, j in links if pair[0][i] in self._rare[0] and pair[1][j] in self._rare[1]
        ]

    def _as_sentence(self, pair: Pair) -> Pair:
        return self._capitalised(pair, (0.05, 0.05))

    def _as_heading(self, pair: Pair) -> Pair:
        return self._capitalised(pair, self._random.choice(((1, 1), (0, 1), (1, 0))))

    def _capitalised(self, pair: Pair, chances: tuple[float, float]) -> Pair:
        """The seed is lower-cased. Its first words, its names and some rare words get capitals."""
        src, tgt = (
            [
                word.capitalize()
                if not place or (word in rare and (word in other or self._random.random() < chance))
                else word
                for place, word in enumerate(words)
            ]
            for words, other, rare, chance in zip(
                pair, pair[::-1], self._rare, chances, strict=True
            )
        )
        return src, tgt
