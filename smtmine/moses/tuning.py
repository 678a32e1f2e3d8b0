"""Tuning: translate, add the n-best lists to those so far, optimise, and again."""

from dataclasses import dataclass

import numpy as np

from smtmine.formats.moses_ini import Weights
from smtmine.formats.nbest import NBest
from smtmine.moses.decoder import Translator
from smtmine.moses.mert import ORDER, Candidates, bleu_of, bleu_statistics, optimize
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.progress import log, track
from smtmine.text.corpus import Corpus, Text

DEFAULT_ITERATIONS, DEFAULT_NBEST = 10, 100
_SETTLED = 0.01  # a total change of the scaled weights that is not worth another iteration


@dataclass(frozen=True)
class Tuning:
    """The best weights that were tried, and BLEU on the tokens of the tuning set."""

    weights: dict[str, list[float]]
    bleu_before: float
    bleu_after: float
    iterations: int


def tune_weights(
    translator: Translator,
    weights: Weights,
    references: Text,
    *,
    iterations: int = DEFAULT_ITERATIONS,
    nbest: int = DEFAULT_NBEST,
    random_seed: int = 0,
    jobs: int | None = None,
) -> Tuning:
    """Each set of weights is judged by translating with it, so the result is never a loss."""
    names = list(translator.layout)
    columns = np.r_[tuple(translator.layout.values())]
    cuts = offsets_of([len(weights[name]) for name in names])[1:-1]
    vector = np.concatenate([weights[name] for name in names])
    pool, random = _Pool(references, columns), np.random.default_rng(random_seed)
    tried: list[tuple[float, dict[str, list[float]]]] = []
    for iteration in range(iterations + 1):
        parts = (part.tolist() for part in np.split(vector, cuts))
        current = {name: list(values) for name, values in weights.items()}
        current.update(zip(names, parts, strict=True))
        lists = translator.nbest(current, nbest if iteration < iterations else 1, True)
        known = pool.size
        firsts = map(pool.add, range(len(references)), track(lists, "translating", len(references)))
        tried.append((float(bleu_of(np.sum(list(firsts), axis=0))), current))
        log.info(f"tuning, iteration {iteration}: BLEU {tried[-1][0]:.2f}")
        if iteration == iterations or pool.size == known:
            break
        better = np.round(optimize(pool.candidates(), vector, random, jobs), 6)
        if np.abs(better - vector).sum() < _SETTLED:
            break
        vector = better
    bleu, best = max(tried, key=lambda attempt: attempt[0])
    return Tuning(best, tried[0][0], bleu, len(tried) - 1)


class _Pool:
    """The translations of all iterations, reduced to their features and BLEU statistics."""

    def __init__(self, references: Text, columns: Ints) -> None:
        self._references, self._columns = references, columns
        self._seen: list[set[bytes]] = [set() for _ in range(len(references))]
        self._features: list[list[Floats]] = [[] for _ in self._seen]
        self._statistics: list[list[Ints]] = [[] for _ in self._seen]

    @property
    def size(self) -> int:
        return sum(map(len, self._seen))

    def add(self, sentence: int, nbest: NBest) -> Ints:
        """Keep what is new, and return the statistics of the first translation."""
        used, tokens = np.unique(nbest.text.corpus.tokens, return_inverse=True)
        words = nbest.text.vocabulary.words
        ids = self._references.vocabulary.find(words[word] for word in used.tolist())
        translations = Corpus(ids[tokens], nbest.text.corpus.offsets)
        statistics = np.zeros((translations.size, 2 * ORDER + 1), np.int64)
        bleu_statistics(translations, self._references.corpus.sentence(sentence), statistics)
        features, seen, new = nbest.features[:, self._columns], self._seen[sentence], []
        for row, values in enumerate(np.hstack((features, statistics), dtype=np.float32)):
            if values.tobytes() not in seen:
                seen.add(values.tobytes())
                new.append(row)
        self._features[sentence].append(features[new])
        self._statistics[sentence].append(statistics[new])
        return statistics[0]

    def candidates(self) -> Candidates:
        features = np.concatenate([part for parts in self._features for part in parts])
        statistics = np.concatenate([part for parts in self._statistics for part in parts])
        return Candidates(offsets_of(list(map(len, self._seen))), features.T.copy(), statistics)
