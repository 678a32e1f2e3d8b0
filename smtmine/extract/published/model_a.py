"""Model A (Quirk, Udupa and Menezes 2007, section 2.1): an HMM with a monolingual state."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from smtmine.align.aligner import Aligner
from smtmine.align.grid import Grid, along
from smtmine.align.translation_table import Words
from smtmine.align.viterbi import EMPTY, best_arrivals, best_origin
from smtmine.extract.interface import Candidates, Spans
from smtmine.extract.published.channel import (
    Channel,
    Direction,
    Found,
    Hmm,
    hmm_of,
    put_span,
    room_for_spans,
    search_grids,
)
from smtmine.lm import LanguageModel
from smtmine.runtime.arrays import Bools, Ints
from smtmine.runtime.choices import ModelAOptions
from smtmine.runtime.jit import kernel

MONOLINGUAL = -2
"""In a path, beside `EMPTY` and the positions of given words."""


class Settings(NamedTuple):
    """Model A's transition probabilities, and the filters on its fragments."""

    stay_bilingual: float = 0.9  # phi(BI | BI)
    stay_monolingual: float = 0.9  # phi(MO | MO)
    min_length: int = ModelAOptions.min_length
    max_holes: float = ModelAOptions.max_holes  # the share of a span's words without a link
    max_stop_words: float = ModelAOptions.max_stop_words  # their share of a span
    stop_words: int = 50  # how many of the seed's most frequent words are stop words


@dataclass(frozen=True)
class ModelA:
    """The extractor of Model A, in which one sentence generates the other.

    The source generates the target, unless `reverse` is set. `language_model` is for the generated
    side. A span's score is its log-likelihood ratio.
    """

    aligner: Aligner
    language_model: LanguageModel
    _: KW_ONLY
    reverse: bool = False
    settings: Settings = Settings()  # noqa: RUF009 (a tuple)

    def extract(self, candidates: Candidates, jobs: int | None = None) -> Spans:
        models = (self.language_model, None) if self.reverse else (None, self.language_model)
        channel = Channel(self.aligner, candidates, *models)
        src_stops = _stop_words(channel.lexicon.src, self.settings.stop_words)
        tgt_stops = _stop_words(channel.lexicon.tgt, self.settings.stop_words)

        def search(grid: Grid, pairs: Ints) -> Found:
            direction = channel.directions(grid, pairs)[self.reverse]
            stops = src_stops[grid.src.tokens], tgt_stops[grid.tgt.tokens]
            return _fragments(grid, direction, self.reverse, *stops, self.settings)

        return search_grids(channel.src, channel.tgt, candidates, search, jobs)


def _stop_words(words: Words, how_many: int) -> Bools:
    stops = np.zeros(len(words), np.bool_)
    stops[np.argsort(-words.frequency, kind="stable")[:how_many]] = True
    return stops & (words.frequency > 0)


@kernel
def best_states(hmm: Hmm, settings: Settings) -> Ints:
    """Find the Viterbi path. It starts as if after a monolingual word, and may end in any state."""
    steps, words = len(hmm.emission), len(hmm.transition) - 1
    stay, leave = settings.stay_bilingual, 1 - settings.stay_bilingual
    enter = (1 - settings.stay_monolingual) / words
    bilingual = np.zeros((steps + 1, words + 1), np.float32)  # [j, place], scaled for each j
    monolingual = np.ones(steps + 1)
    jumped = np.empty((steps, hmm.transition.shape[1]), np.float32)
    for j in range(steps):
        best_arrivals(bilingual, hmm.transition, j, jumped)
        top = max(monolingual[j] * settings.stay_monolingual, bilingual[j].max() * leave)
        monolingual[j + 1] = top
        for i in range(words):
            linked = max(jumped[j, i] * stay, monolingual[j] * enter) * hmm.emission[j, i]
            bilingual[j + 1, i + 1] = max(linked, bilingual[j, i + 1] * stay * hmm.empty[j])
            top = max(top, bilingual[j + 1, i + 1])
        monolingual[j + 1] /= top
        for i in range(words):
            bilingual[j + 1, i + 1] /= top

    path = np.empty(steps, np.int32)
    place = bilingual[steps].argmax() if bilingual[steps].max() > monolingual[steps] else 0
    for j in range(steps - 1, -1, -1):  # place 0 stands for the monolingual state
        if place == 0:
            path[j] = MONOLINGUAL
            if bilingual[j].max() * leave > monolingual[j] * settings.stay_monolingual:
                place = bilingual[j].argmax()
            continue
        i = place - 1
        by_jump, by_entry = jumped[j, i] * stay, monolingual[j] * enter
        if max(by_jump, by_entry) * hmm.emission[j, i] < bilingual[j, place] * stay * hmm.empty[j]:
            path[j] = EMPTY
        else:
            path[j] = i
            place = best_origin(bilingual[j], hmm.transition, i) if by_jump > by_entry else 0
    return path


@kernel
def _gain(hmm: Hmm, path: Ints, start: int, end: int) -> float:
    """How much likelier the path makes a bilingual span than the language model does, in nats."""
    gain, place = 0.0, 0
    for j in range(start, end):
        if path[j] == EMPTY:
            gain += np.log(hmm.empty[j])
        else:
            jump = hmm.transition[place, path[j]] if place else 1 / (len(hmm.transition) - 1)
            gain += np.log(jump * hmm.emission[j, path[j]])
            place = path[j] + 1
    return gain


@kernel
def _passes(linked: int, stops: Bools, settings: Settings) -> bool:
    """The paper's three conditions, for one side of a fragment."""
    length = len(stops)
    return (
        length >= settings.min_length
        and (length - linked) / length <= settings.max_holes
        and stops.sum() / length <= settings.max_stop_words
    )


@kernel
def _fragments(
    grid: Grid,
    direction: Direction,
    reverse: bool,
    src_stops: Bools,
    tgt_stops: Bools,
    settings: Settings,
) -> Found:
    rows, scores = room_for_spans(grid)
    size = 0
    for pair in range(len(grid.offsets) - 1):
        hmm = hmm_of(grid, direction, pair, reverse)
        path = best_states(hmm, settings)
        stops = along(grid.src, src_stops, pair), along(grid.tgt, tgt_stops, pair)
        given_stops, emitted_stops = (stops[1], stops[0]) if reverse else stops
        start = 0
        for end in range(len(path) + 1):
            if end < len(path) and path[end] != MONOLINGUAL:
                continue
            used = np.zeros(len(given_stops), np.bool_)
            first, last, linked = len(used), 0, 0
            for i in path[start:end]:
                if i != EMPTY:
                    used[i], first, last, linked = True, min(first, i), max(last, i + 1), linked + 1
            if (
                linked
                and _passes(linked, emitted_stops[start:end], settings)
                and _passes(used.sum(), given_stops[first:last], settings)
            ):
                span = (
                    (pair, start, end, first, last) if reverse else (pair, first, last, start, end)
                )
                put_span(rows, size, span)
                scores[size] = _gain(hmm, path, start, end)
                size += 1
            start = end + 1
    return rows[:size], scores[:size]
