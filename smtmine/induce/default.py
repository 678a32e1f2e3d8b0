"""The default model of phrase pairs.

Unlike the published one, it counts every candidate by its probability, scores a pair without the
counts that its own phrases gave, and lets each phrase have at most one partner.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from smtmine.induce.calibration import calibrated, can_calibrate
from smtmine.induce.grid import Table, grid_tokens, in_chunks
from smtmine.induce.guesses import guesses_by_parts, lookalikes, word_parts
from smtmine.induce.hmm import STATES, chance_scores, jump_table
from smtmine.induce.lists import SIDES, SRC, TGT, Counts, Estimate, Pairs, PhraseLists, Settings
from smtmine.induce.matching import one_to_one_posteriors, one_way_posteriors
from smtmine.induce.ratios import TOKEN, DescribedPhrases, link_posteriors, phrase_ratios
from smtmine.induce.search import Ranking, Terms
from smtmine.runtime.arrays import Floats, Ints, row_of
from smtmine.text.corpus import Text

CUT = 0.5  # the confidence that a pair must exceed

_UNSEEN_LINKS = 1.5  # each word's allowance for translations not yet seen
_ANY_GUESS = 0.5  # the weight of a new translation that nothing speaks for
_PARTS_GUESS = 0.7  # the weight of one that stems or characters speak for
_UNLINKED, _UNLINKED_PRIOR = 0.05, 3.0  # a new word's p(no link), worth so many occurrences
_MIN_MEAN_NOVELTY = 0.2  # the last unknown words must not take all the room for new translations
_PRIOR_LENGTH_PAIRS = 500
_COHESION = 0.5  # the share of a phrase's predictability that is not taken as evidence
_TEMPER = 0.7  # words are not independent witnesses
_SHARPEN = 2  # a pair counts with this power of its probability, or near misses add up
_PRIOR_DECAY = 0.7
_MAX_PAIRED_SHARE = 0.9
_MIN_SCORE, _MIN_WEIGHT, _MIN_LINKS = -6.0, 0.003, 0.004
_TYPICAL_LENGTH = 3
_MIN_GAIN = 4.0


class Background(NamedTuple):
    """The statistics of the two lists that stay the same in every iteration."""

    prior: csr_array  # [source word, target word]: the links of the seed and of lookalikes
    parts: list[csr_array]  # [side][word, part]
    cohesion: list[Floats]  # [side][phrase]
    can_calibrate: bool

    @staticmethod
    def of(lists: PhraseLists) -> "Background":
        return Background(
            lists.seed + lookalikes(*lists.texts),
            [word_parts(text) for text in lists.texts],
            [_cohesion(text) for text in lists.texts],
            all(map(can_calibrate, lists.texts)),
        )


class DefaultModel:
    """The default model of one iteration, built from the `counts` of the one before.

    `done` counts the earlier iterations, and `found` is the expected number of pairs in the last.
    Early iterations find few of the pairs that exist. So the prior odds of a pair first assume that
    half of the shorter list has a partner, and rely more on `found` with each iteration.
    """

    def __init__(
        self,
        lists: PhraseLists,
        background: Background,
        settings: Settings,
        counts: tuple[Counts, Counts] | None,
        done: int,
        found: float,
    ) -> None:
        self._lists, self._background, self._settings = lists, background, settings
        counts = counts or (_no_counts(lists.origins[SRC]), _no_counts(lists.origins[TGT]))
        links = self._links(counts[SRC]) + background.prior
        self._table = Table.of(links, _PARTS_GUESS * guesses_by_parts(links, *background.parts))
        self._words, self._sides = zip(
            *(self._side(side, counts[side]) for side in SIDES), strict=True
        )
        self._length = _length_scores(lists, counts[SRC]["lengths"])
        src_chance, tgt_chance = (chance_scores(side.jump, _UNLINKED) for side in self._sides)
        shorter = min(lists.sizes)
        expected = min(max(found, _PRIOR_DECAY**done * shorter / 2), _MAX_PAIRED_SHARE * shorter)
        prior_odds = expected / np.prod(np.subtract(lists.sizes, expected))
        self._by_length = self._length + np.log(prior_odds / np.stack([src_chance.T, tgt_chance]))

    def ranking(self, side: int) -> Ranking:
        words, gains = self._table.word_pairs(), [self._gains(SRC), self._gains(TGT)]
        useful = gains[SRC] + gains[TGT] > _MIN_GAIN
        other = 1 - side
        terms = Terms.of(
            len(self._words[side]),
            *(words[side][useful], words[other][useful]),
            *(gains[side][useful], gains[other][useful]),
        )
        found = self._sides[other]
        unexplained = np.add.reduceat(np.log(_unexplained(found.tokens)), found.offsets[:-1])
        unexplained -= _COHESION * self._background.cohesion[other]
        return Ranking(terms, unexplained, 2 * (self._length.T if side else self._length))

    def score(self, pairs: Pairs, jobs: int | None) -> Floats:
        src, tgt = self._sides
        ratios = in_chunks(
            lambda chunk: phrase_ratios(src, tgt, self._table, _ANY_GUESS, chunk), pairs, jobs
        )
        cohesion = np.stack([self._background.cohesion[side][pairs[side]] for side in SIDES])
        by_length = self._by_length[:, *self._lists.lengths(pairs)]
        return _TEMPER * (np.log(np.hstack(ratios)) + by_length - _COHESION * cohesion)

    def estimate(self, pairs: Pairs, scores: Floats, jobs: int | None) -> Estimate:
        posteriors = confidence = self._posteriors(pairs, scores)
        if self._settings.agreement != "none" and self._background.can_calibrate:
            confidence = calibrated(pairs, scores.mean(axis=0), posteriors, self._lists.sizes)
        weights = posteriors**_SHARPEN
        counted = weights > _MIN_WEIGHT
        counts = self._count(pairs.take(counted), weights[counted], jobs)
        return Estimate(confidence, confidence > CUT, self._links(counts[SRC]), counts)

    def _posteriors(self, pairs: Pairs, scores: Floats) -> Floats:
        if self._settings.agreement == "none":
            side = self._settings.generated
            return one_way_posteriors(pairs[side], scores[side])
        score = scores.mean(axis=0)
        possible = score > _MIN_SCORE
        posteriors = np.zeros(len(score))
        odds = np.exp(score[possible])
        posteriors[possible] = one_to_one_posteriors(pairs.take(possible), odds, *self._lists.sizes)
        return posteriors

    def _count(self, pairs: Pairs, weights: Floats, jobs: int | None) -> tuple[Counts, Counts]:
        lists, (src, tgt) = self._lists, self._sides

        def align(chunk: Pairs, weights: Floats) -> tuple[Floats, Floats]:
            cells = np.dot(*lists.lengths(chunk))
            return link_posteriors(src, tgt, self._table, _ANY_GUESS, chunk, weights, cells)

        posterior_chunks, jump_chunks = zip(*in_chunks(align, pairs, jobs, weights), strict=True)
        posteriors, jumps = np.hstack(posterior_chunks), np.sum(jump_chunks, axis=0)
        pair, *tokens = grid_tokens(lists, pairs)
        origins = [lists.origins[side][tokens[side]] for side in SIDES]
        paired = [self._by_origin(side, pairs, weights) for side in SIDES]
        # However many overlapping phrases repeat a token of the input, it is one witness.
        repeats = [np.maximum(paired[side], 1) for side in SIDES]
        links = weights[pair] * self._agreed(posteriors)
        links /= np.maximum(repeats[SRC][origins[SRC]], repeats[TGT][origins[TGT]])
        kept = links > _MIN_LINKS

        def of_side(side: int) -> Counts:
            other, size = lists.texts[1 - side], len(paired[side])
            cells = origins[side][kept], other.corpus.tokens[tokens[1 - side][kept]]
            own = csr_array((links[kept], cells), (size, len(other.vocabulary)), np.float32)
            linked = np.bincount(origins[side], weights[pair] * posteriors[side], size)
            return {
                "own_offsets": own.indptr,
                "own_words": own.indices.astype(np.int32),
                "own_links": own.data,
                "paired": (paired[side] / repeats[side]).astype(np.float32),
                "unlinked": ((paired[side] - linked).clip(0) / repeats[side]).astype(np.float32),
                "jumps": jumps[side],
                "lengths": lists.length_counts(pairs, weights),
            }

        return of_side(SRC), of_side(TGT)

    def _by_origin(self, side: int, pairs: Pairs, weights: Floats) -> Floats:
        corpus = self._lists.texts[side].corpus
        by_token = np.repeat(np.bincount(pairs[side], weights, corpus.size), corpus.lengths)
        return np.bincount(self._lists.origins[side], by_token).astype(np.float64)

    def _agreed(self, posteriors: Floats) -> Floats:
        match self._settings.agreement:
            case "none":
                return posteriors[self._settings.generated]
            case "outer":
                return posteriors.mean(axis=0)
            case "inner":
                return posteriors.prod(axis=0)

    def _links(self, src_counts: Counts) -> csr_array:
        words = self._lists.words_by_origin(SRC)[row_of(src_counts["own_offsets"])]
        cells = (words, src_counts["own_words"])
        return csr_array((src_counts["own_links"], cells), self._lists.seed.shape)

    def _side(self, side: int, counts: Counts) -> tuple[NDArray[Any], DescribedPhrases]:
        """Describe each word by all counts, and each token by those of the other tokens."""
        text, own_offsets = self._lists.texts[side], counts["own_offsets"]
        origins = self._lists.origins[side]
        word, size = self._lists.words_by_origin(side), len(text.vocabulary)
        own = np.bincount(row_of(own_offsets), counts["own_links"], len(word))
        by_origin = np.stack([own, counts["paired"], counts["unlinked"]])
        by_word = np.stack([np.bincount(word, row, size) for row in by_origin])
        by_word[:2] += self._background.prior.sum(axis=1 - side)
        frequency = np.bincount(word, minlength=size) / len(word)
        words = _describe(np.arange(size), frequency, *by_word)
        tokens = _describe(word, frequency[word], *np.maximum(by_word[:, word] - by_origin, 0))
        mean_novelty = max(tokens["novelty"].mean(), _MIN_MEAN_NOVELTY)
        words["novelty"] /= mean_novelty
        tokens["novelty"] /= mean_novelty
        tokens["own_start"], tokens["own_stop"] = own_offsets[:-1], own_offsets[1:]
        own_links, jump = (counts["own_words"], counts["own_links"]), jump_table(counts["jumps"])
        return words, DescribedPhrases(tokens[origins], text.corpus.offsets, *own_links, jump)

    def _gains(self, side: int) -> Floats:
        """Return for each cell the log ratio that its word of `side` gains from the other word."""
        words = self._table.word_pairs()
        generated, given = (self._words[k][words[k]] for k in (side, 1 - side))
        links, guess = self._table.values.T
        ratio = links * given["per_link"] * generated["rarity"]
        ratio += guess * given["openness"] * generated["novelty"]
        return np.log1p(ratio / _TYPICAL_LENGTH / _unexplained(generated))


def _no_counts(origins: Ints) -> Counts:
    size = origins.max() + 1
    return {
        "own_offsets": np.zeros(size + 1, np.int32),
        "own_words": np.zeros(0, np.int32),
        "own_links": np.zeros(0, np.float32),
        "paired": np.zeros(size, np.float32),
        "unlinked": np.zeros(size, np.float32),
        "jumps": np.zeros((STATES, STATES, STATES)),
        "lengths": np.zeros((STATES, STATES)),
    }


def _describe(
    word: Ints, frequency: Floats, links: Floats, paired: Floats, unlinked: Floats
) -> NDArray[Any]:
    described = np.zeros(len(word), TOKEN)
    null = np.minimum((unlinked + _UNLINKED_PRIOR * _UNLINKED) / (paired + _UNLINKED_PRIOR), 1)
    described["word"], described["null"] = word, null
    described["per_link"] = 1 / (links + _UNSEEN_LINKS)
    described["openness"] = _UNSEEN_LINKS * described["per_link"]
    described["rarity"] = (1 - null) / frequency
    described["novelty"] = (1 - null) * described["openness"]
    return described


def _unexplained(tokens: NDArray[Any]) -> Floats:
    """Return each word's likelihood ratio if the other phrase holds no known translation of it."""
    return tokens["null"] + tokens["novelty"] * _ANY_GUESS / _TYPICAL_LENGTH


def _length_scores(lists: PhraseLists, counts: Floats) -> Floats:
    """[source length, target length]: their pointwise mutual information among the pairs."""
    src, tgt = (
        np.bincount(text.corpus.lengths, minlength=STATES) / len(text) + 1e-4
        for text in lists.texts
    )
    difference = np.abs(np.subtract.outer(np.arange(STATES), np.arange(STATES)))
    joint = counts + _PRIOR_LENGTH_PAIRS * np.outer(src, tgt) / 2.0**difference
    return np.log(joint * joint.sum() / np.outer(joint.sum(axis=1), joint.sum(axis=0)))


def _cohesion(text: Text, discount: float = 0.9) -> Floats:
    """Return how much likelier each phrase is by the other phrases' bigrams than word by word.

    `free movement of persons` on both sides is one coincidence, not four.
    """
    words, phrase = text.corpus.tokens.astype(np.int64), row_of(text.corpus.offsets)
    inside = np.flatnonzero(phrase[1:] == phrase[:-1])
    before, word = words[inside], words[inside + 1]
    _, bigram, counts = np.unique(
        before * len(text.vocabulary) + word, return_inverse=True, return_counts=True
    )
    others = counts[bigram] - 1
    followers = np.bincount(before, 1 / counts[bigram])[before] - (others == 0)
    unigram = text.counts()[word] / len(words)
    ratio = np.maximum(others - discount, 0) / unigram + discount * followers + 1
    ratio /= np.bincount(before)[before]
    return np.bincount(phrase[inside], np.maximum(np.log(ratio), 0), len(text)).astype(np.float64)
