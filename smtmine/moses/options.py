"""Translation options: the entries of the tables that one input can use."""

from array import array
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from smtmine.formats.arpa import SPECIAL_WORDS
from smtmine.formats.moses_text import split_words
from smtmine.formats.table_reader import read_table
from smtmine.moses.system import LM, PHRASES, REORDERING, TABLE, UNKNOWN_WORDS, WORDS, System
from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.text.corpus import Corpus, Text, Vocabulary
from smtmine.text.occurrences import occurrences

NO_PHRASE = -1
_LOWEST_SCORE = -100.0  # Moses' floor for a log probability, and its price of an unknown word


class Options(NamedTuple):
    """Options under one set of weights. Source phrase `p` has `offsets[p] : offsets[p + 1]`."""

    offsets: Ints
    targets: Corpus
    features: Floats  # (options, columns), with all six reordering scores
    scores: Floats  # the weighted features that need no context
    reordering: Floats  # (options, 6), weighted
    estimates: Floats  # (source phrases): the best score, with the language model out of context
    ranked: Ints  # (orientations, options): each source phrase's options, best first
    promises: Floats  # likewise: their estimates, with the score of that orientation
    outlooks: Ints  # equal for options with equal reordering scores towards the next phrase


@dataclass(frozen=True)
class Phrasebook:
    """Every entry for the phrases of an input, whatever the weights."""

    spans: Ints  # (input tokens, lengths): the source phrase that starts there, or NO_PHRASE
    sources: Ints  # of each entry
    targets: Corpus
    features: Floats
    words: list[str]  # the target vocabulary; it starts with SPECIAL_WORDS

    @staticmethod
    def load(system: System, text: Text) -> "Phrasebook":
        """Read the tables. A word that has no entry by itself gets one that passes it through."""
        needed = _phrases_of(text, system.limits.phrase_length)
        numbers: dict[tuple[str, str], int] = {}
        scores = array("f")
        for line in read_table(system.table, system.width - TABLE, needed):
            if (line.src, line.tgt) not in numbers:
                numbers[line.src, line.tgt] = len(numbers)
                scores.extend(line.scores)
        entries = len(numbers)
        phrases = Vocabulary()
        sources = phrases.add(src for src, _ in numbers)
        unknown = [word for word in text.vocabulary.words if word not in phrases]
        sources = np.append(sources, phrases.add(unknown))
        targets = Text.of([*(split_words(tgt) for _, tgt in numbers), *([w] for w in unknown)])

        features = np.zeros((len(sources), system.width), np.float32)
        features[:entries, TABLE:] = _logs(scores, system.width - TABLE)
        features[entries:, UNKNOWN_WORDS] = _LOWEST_SCORE
        features[:, WORDS], features[:, PHRASES] = -targets.corpus.lengths, 1
        if system.reordering:
            rows, scores = array("q"), array("f")
            for line in read_table(system.reordering, TABLE - REORDERING, needed):
                if (row := numbers.get((line.src, line.tgt))) is not None:
                    rows.append(row)
                    scores.extend(line.scores)
            features[np.array(rows), REORDERING:TABLE] = _logs(scores, TABLE - REORDERING)

        ids = np.arange(len(targets.vocabulary), dtype=np.int32) + len(SPECIAL_WORDS)
        words = [*SPECIAL_WORDS, *targets.vocabulary.words]
        spans = _spans(text, Text.of(map(split_words, phrases.words)))
        return Phrasebook(spans, sources, targets.corpus.renumbered(ids), features, words)

    def weighted(self, weights: Floats, lm_estimates: Floats, limit: int) -> Options:
        """Keep the `limit` options of each source phrase that promise most, or all for 0."""
        weighted = self.features * weights
        scores = weighted[:, :REORDERING].sum(axis=1) + weighted[:, TABLE:].sum(axis=1)
        estimates = scores + weights[LM] * lm_estimates
        order = np.lexsort((-estimates, self.sources))
        counts = np.bincount(self.sources)
        if limit:
            order = order[np.arange(len(order)) - offsets_of(counts)[self.sources[order]] < limit]
            counts = np.minimum(counts, limit)
        offsets, estimates = offsets_of(counts), estimates[order]
        reordering = np.ascontiguousarray(weighted[order, REORDERING:TABLE])
        promises = np.ascontiguousarray((estimates[:, None] + reordering[:, :3]).T)
        ranked = np.stack([np.lexsort((-promise, row_of(offsets))) for promise in promises])
        towards_next = reordering[:, 3:].copy().view(f"V{3 * reordering.itemsize}").ravel()
        return Options(
            offsets,
            self.targets.take(order),
            self.features[order],
            scores[order],
            reordering,
            estimates[offsets[:-1]],
            ranked,
            np.take_along_axis(promises, ranked, axis=1),
            np.unique(towards_next, return_inverse=True)[1],
        )


def _phrases_of(text: Text, longest: int) -> set[str]:
    phrases: set[str] = set()
    for words in text:
        spaced = [" " + word for word in words]
        for start, word in enumerate(words):
            phrases.update(accumulate(spaced[start + 1 : start + longest], initial=word))
    return phrases


def _spans(text: Text, sources: Text) -> Ints:
    found, lengths = occurrences(sources, text), sources.corpus.lengths
    spans = np.full((len(text.corpus.tokens), lengths.max(initial=1)), NO_PHRASE, np.int32)
    starts = text.corpus.offsets[found.sentences] + found.places
    spans[starts, lengths[found.phrases] - 1] = found.phrases
    return spans


def _logs(scores: "array[float]", columns: int) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(np.array(scores)), _LOWEST_SCORE).reshape(-1, columns)
