"""Tuning: translate, add the n-best lists to those so far, optimise, and again.

Minimum risk training finds the region of good weights, and MERT then the best point in it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.moses_ini import Weights
from smtmine.formats.moses.nbest import NBest
from smtmine.moses.decoder import Translator
from smtmine.moses.mert import ORDER, Candidates, bleu_of, bleu_statistics, climb, scaled
from smtmine.moses.min_risk import minimize_risk
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.progress import log, track
from smtmine.settings.translation import TuneSettings
from smtmine.text.corpus import Corpus, Text

_MIN_RISK_SHARE = 0.6  # of the iterations, at most
_SETTLED = 0.01  # a total change of the scaled weights that is not worth another iteration
_ASTRAY = 0.5  # BLEU points below the best so far, from which the next step does not start
_REACH = 10.0  # MERT's longest step, times the sentences: a small set has wide plateaus
_UNSETTLED = 0.1  # a gain in BLEU after which MERT goes on
_PATIENCE = 2  # iterations that may come near the best without passing it


@dataclass(frozen=True)
class Tuning:
    """The best weights that were tried, and BLEU on the tokens of the tuning set."""

    weights: dict[str, list[float]]
    bleu_before: float
    bleu_after: float
    iterations: int


class _Attempt(NamedTuple):
    bleu: float
    vector: Floats


def tune_weights(
    translator: Translator,
    weights: Weights,
    references: Text,
    *,
    iterations: int = TuneSettings.iterations,
    nbest: int = TuneSettings.nbest,
    random_seed: int = 0,
) -> Tuning:
    """Minimum risk training uses a narrow search. Only weights that were judged with the full one
    are returned, so the result is never a loss."""
    names = list(translator.layout)
    cuts = offsets_of([len(weights[name]) for name in names])[1:-1]
    pool, quick = _Pool(references, np.r_[tuple(translator.layout.values())]), translator.narrowed()
    scores: list[float] = []

    def named(vector: Floats) -> dict[str, list[float]]:
        tuned = zip(names, np.split(vector, cuts), strict=True)
        return {name: list(map(float, values)) for name, values in (*weights.items(), *tuned)}

    def attempt(decoder: Translator, vector: Floats) -> _Attempt:
        lists = track(decoder.nbest(named(vector), nbest, True), "translating", len(references))
        bleu = float(bleu_of(np.sum(list(map(pool.add, range(len(references)), lists)), axis=0)))
        log.info(f"tuning, iteration {len(scores)}: BLEU {bleu:.2f}")
        scores.append(bleu)
        return _Attempt(bleu, vector)

    vector = np.concatenate([weights[name] for name in names])
    first = best = last = attempt(translator, vector)
    stalled = 0
    for _ in range(min(iterations - 2, round(_MIN_RISK_SHARE * iterations))):
        start = scaled((best if last.bleu < best.bleu - _ASTRAY else last).vector)
        vector = minimize_risk(pool.candidates(), start).round(6)
        if stalled == _PATIENCE or np.abs(vector - start).sum() < _SETTLED:
            break
        last = attempt(quick, vector)
        stalled += best.bleu - _ASTRAY <= last.bleu <= best.bleu
        best = max(best, last, key=_bleu)
    best = first
    if iterations > 1:
        best = max(best, attempt(translator, vector), key=_bleu)
    reach, random = _REACH / len(references), np.random.default_rng(random_seed)
    while len(scores) <= iterations:
        before, vector = best.bleu, climb(pool.candidates(), best.vector, reach, random).round(6)
        best = max(best, attempt(translator, vector), key=_bleu)
        if first.bleu < best.bleu < before + _UNSETTLED:  # until it has gained, it tries again
            break
    return Tuning(named(best.vector), first.bleu, best.bleu, len(scores) - 1)


def _bleu(attempt: _Attempt) -> float:
    return attempt.bleu


class _Pool:
    """The translations of all iterations, reduced to their features and BLEU statistics."""

    def __init__(self, references: Text, columns: Ints) -> None:
        self._references, self._columns = references, columns
        self._seen: list[set[bytes]] = [set() for _ in range(len(references))]
        self._features: list[list[Floats]] = [[] for _ in self._seen]
        self._statistics: list[list[Ints]] = [[] for _ in self._seen]

    def add(self, sentence: int, nbest: NBest) -> Ints:
        """Keep what is new, and return the statistics of the first translation."""
        used, tokens = np.unique(nbest.text.corpus.tokens, return_inverse=True)
        words = nbest.text.vocabulary.words
        ids = self._references.vocabulary.find(words[word] for word in used.tolist())
        translations = Corpus(ids[tokens], nbest.text.corpus.offsets)
        statistics = np.zeros((translations.size, 2 * ORDER + 1), np.int32)
        bleu_statistics(translations, self._references.corpus.sentence(sentence), statistics)
        features, seen, new = nbest.features[:, self._columns], self._seen[sentence], []
        rows = np.ascontiguousarray(np.hstack((features, statistics)), np.float32)
        for row, values in enumerate(rows.view(f"V{rows[0].nbytes}").ravel().tolist()):
            if values not in seen:
                seen.add(values)
                new.append(row)
        self._features[sentence].append(features[new])
        self._statistics[sentence].append(statistics[new])
        return statistics[0]

    def candidates(self) -> Candidates:
        features = np.concatenate([part for parts in self._features for part in parts])
        statistics = np.concatenate([part for parts in self._statistics for part in parts])
        return Candidates(offsets_of(list(map(len, self._seen))), features.T.copy(), statistics)
