"""Sorting the paragraphs of a mixed crawl into the source language, the target and neither.

Each paragraph is scored by its own text. A change of language within a document has a cost, so a
title or a name goes with the paragraphs around it. A document's tag only settles close cases.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Floats
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.text.corpus import Bitext
from smtmine.text.identifier import identifier_knows, language_scores
from smtmine.text.languages import base_language
from smtmine.text.seed_language import Language, languages_of
from smtmine.text.tokens import Tokenizer

SOURCE, TARGET, NEITHER = range(3)

# These three are in log odds.
_CHANGE = 2.0  # the cost of a change of language between two paragraphs
_TAG = 0.5  # what a tag adds to each paragraph
_THIRD = 1.0  # the handicap of a third language, since it is the best of over a hundred
_TRIAL, _PASS = 200, 0.9  # the identifier must sort this share of so many seed sentences rightly
_PARAGRAPH = re.compile(r"\S(?:[^\n]*\S)?")


class Paragraph(NamedTuple):
    """A line of a document, and the side that it goes to."""

    start: int
    end: int
    side: int


@dataclass(frozen=True)
class LanguageSorter:
    """Sorts by the identifier, or by the seed's `languages` where the identifier does not serve."""

    tokenizers: tuple[Tokenizer, Tokenizer]
    languages: tuple[Language, Language] | None = None

    @staticmethod
    def of(tokenizers: tuple[Tokenizer, Tokenizer], seed: Bitext | None) -> LanguageSorter:
        """Choose how to sort. `seed` holds parallel sentences, in lower case."""
        sorter = LanguageSorter(tokenizers)
        unknown = [lang for lang in sorter.langs if not identifier_knows(lang)]
        is_one = len(set(map(base_language, sorter.langs))) == 1
        if seed is not None and len(seed) and (unknown or is_one or not sorter._sorts_well(seed)):
            languages = languages_of(seed)
            if languages[0].is_known:
                return LanguageSorter(tokenizers, languages)
        advice = "give a --seed of a thousand words or more, or the two collections apart"
        if is_one or len(unknown) == 2:
            langs = " from ".join(sorter.langs)
            raise SmtmineError(f"the language identifier cannot tell {langs}: {advice}")
        if unknown:
            log.warning(
                f"the language identifier does not know {unknown[0]}, so all text that is not in "
                f"the other language is taken for it; {advice}"
            )
        return sorter

    @property
    def langs(self) -> list[str]:
        return [tokenizer.lang for tokenizer in self.tokenizers]

    def sort(self, texts: Sequence[str], tags: Sequence[str]) -> list[list[Paragraph]]:
        """The paragraphs of each document. A tag names its language, or is empty."""
        found = [list(_PARAGRAPH.finditer(text)) for text in texts]
        scores = self._scores([line[0] for lines in found for line in lines])
        bounds = pairwise(accumulate(map(len, found), initial=0))
        documents = []
        for lines, (first, last), tag in zip(found, bounds, tags, strict=True):
            own = scores[first:last]
            if (tagged := self.side_of(tag)) is not None:
                own[:, tagged] += _TAG
            sides = _best_path(own.tolist())
            documents.append(
                [Paragraph(*line.span(), side) for line, side in zip(lines, sides, strict=True)]
            )
        return documents

    def side_of(self, tag: str) -> int | None:
        """The side whose language a tag names, if it names that of exactly one."""
        bases = list(map(base_language, self.langs))
        return (
            bases.index(base_language(tag))
            if tag and bases.count(base_language(tag)) == 1
            else None
        )

    def _scores(self, paragraphs: list[str]) -> Floats:
        """[paragraph, side]: log likelihoods, up to a constant in each row."""
        if self.languages:
            sides = zip(self.languages, self.tokenizers, strict=True)
            foreign = [own.foreign_odds(tokenizer.text(paragraphs)) for own, tokenizer in sides]
            return -np.column_stack([*foreign, np.zeros(len(paragraphs))])
        scores = language_scores(paragraphs, self.langs)
        scores[:, NEITHER] -= _THIRD
        for side, lang in enumerate(self.langs):
            if not identifier_knows(lang):
                scores[:, side], scores[:, NEITHER] = scores[:, NEITHER], -np.inf
        return scores

    def _sorts_well(self, seed: Bitext) -> bool:
        """The identifier may know a language only in another script or variety than the seed's."""
        longest = np.argsort(-seed.src.corpus.lengths[: 10 * _TRIAL], kind="stable")[:_TRIAL]
        sample = seed.take(longest)
        return all(
            np.mean(self._scores(list(map(" ".join, text))).argmax(axis=1) == side) >= _PASS
            for side, text in enumerate((sample.src, sample.tgt))
        )


def _best_path(scores: list[list[float]]) -> list[int]:
    """The side of each paragraph, by the Viterbi algorithm."""
    totals, sources = [0.0, 0.0, 0.0], []
    for row in scores:
        best = totals.index(max(totals))
        changed = totals[best] - _CHANGE
        sources.append([side if total >= changed else best for side, total in enumerate(totals)])
        totals = [max(total, changed) + score for total, score in zip(totals, row, strict=True)]
    if totals[SOURCE] == totals[TARGET] >= totals[NEITHER] and len(set(map(tuple, scores))) == 1:
        return [NEITHER] * len(scores)  # nothing in the document tells its language
    side, path = totals.index(max(totals)), []
    for source in reversed(sources):
        path.append(side)
        side = source[side]
    return path[::-1]
