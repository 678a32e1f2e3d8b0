"""Translation options: the entries of the tables that one input can use."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.arpa import SPECIAL_WORDS
from smtmine.formats.moses.table_reader import read_table
from smtmine.formats.parallel.moses_text import split_words
from smtmine.moses.system import LM, PHRASES, REORDERING, UNKNOWN_WORDS, WORDS, System
from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.threads import prefetching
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
    groups: Ints  # equal for the entries of one source phrase in one table
    limits: Ints  # of each group
    targets: Corpus
    features: Floats
    words: list[str]  # the target vocabulary; it starts with SPECIAL_WORDS

    @staticmethod
    def load(system: System, text: Text, jobs: int | None = None) -> "Phrasebook":
        """Read the tables. A word that has no entry by itself gets one that passes it through."""
        needed = _phrases_of(text, system.limits.phrase_length)
        with prefetching(partial(_read_orientations, system, needed), jobs) as orientations:
            entries = _read_entries(system, needed)
        pairs = [pair for table in entries for pair in table]
        phrases = Vocabulary()
        sources = phrases.add(src for src, _ in pairs)
        unknown = [word for word in text.vocabulary.words if word not in phrases]
        sources = np.append(sources, phrases.add(unknown))
        targets = Text.of([*(split_words(tgt) for _, tgt in pairs), *([w] for w in unknown)])

        features = np.zeros((len(sources), system.width), np.float32)
        offsets = offsets_of([*map(len, entries), len(unknown)])
        for table, scores, start in zip(system.tables, entries, offsets, strict=False):
            if scores:
                features[start : start + len(scores), table.columns] = _logs(scores.values())
        features[len(pairs) :, UNKNOWN_WORDS] = _LOWEST_SCORE
        features[:, WORDS], features[:, PHRASES] = -targets.corpus.lengths, 1
        if system.reordering and pairs:
            turns, neutral = orientations(), [1.0] * (LM - REORDERING)
            features[: len(pairs), REORDERING:LM] = _logs(turns.get(p, neutral) for p in pairs)

        limits = np.array([*(table.limit or len(pairs) for table in system.tables), 1])
        keys = sources.astype(np.int64) * len(limits) + row_of(offsets)
        keys, groups = np.unique(keys, return_inverse=True)
        limits = limits[keys % len(limits)]
        ids = np.arange(len(targets.vocabulary), dtype=np.int32) + len(SPECIAL_WORDS)
        words = [*SPECIAL_WORDS, *targets.vocabulary.words]
        spans = _spans(text, Text.of(map(split_words, phrases.words)))
        renumbered = targets.corpus.renumbered(ids)
        return Phrasebook(spans, sources, groups, limits, renumbered, features, words)

    def weighted(self, weights: Floats, lm_estimates: Floats) -> Options:
        """Keep the options of each source phrase that promise most, up to each table's limit.

        `lm_estimates` has a row for each language model.
        """
        weighted = self.features * weights
        scores = weighted[:, :REORDERING].sum(axis=1) + weighted[:, LM:].sum(axis=1)
        estimates = scores + (weights[LM:, None][: len(lm_estimates)] * lm_estimates).sum(axis=0)
        order = np.lexsort((-estimates, self.groups))
        groups = self.groups[order]
        ranks = np.arange(len(order)) - offsets_of(np.bincount(groups))[groups]
        order = order[ranks < self.limits[groups]]
        counts = np.bincount(self.sources[order])
        offsets, estimates = offsets_of(counts), estimates[order]
        reordering = np.ascontiguousarray(weighted[order, REORDERING:LM])
        promises = np.ascontiguousarray((estimates[:, None] + reordering[:, :3]).T)
        ranked = np.stack([np.lexsort((-promise, row_of(offsets))) for promise in promises])
        towards_next = reordering[:, 3:].copy().view(f"V{3 * reordering.itemsize}").ravel()
        return Options(
            offsets,
            self.targets.take(order),
            self.features[order],
            scores[order],
            reordering,
            np.maximum.reduceat(estimates, offsets[:-1]),
            ranked,
            np.take_along_axis(promises, ranked, axis=1),
            np.unique(towards_next, return_inverse=True)[1],
        )


def _read_entries(system: System, needed: set[str]) -> list[dict[tuple[str, str], list[float]]]:
    """The scores of each table's phrase pairs. Of a pair that is listed twice, the first counts."""
    entries: list[dict[tuple[str, str], list[float]]] = []
    for table in system.tables:
        wanted = needed
        if table.backoff:
            known = {src for earlier in entries for src, _ in earlier}
            wanted = {src for src in needed - known if " " not in src}
        entries.append({})
        for line in read_table(table.path, table.columns.stop - table.columns.start, wanted):
            entries[-1].setdefault((line.src, line.tgt), line.scores)
    return entries


def _read_orientations(system: System, needed: set[str]) -> dict[tuple[str, str], list[float]]:
    lines = read_table(system.reordering, LM - REORDERING, needed) if system.reordering else ()
    return {(line.src, line.tgt): line.scores for line in lines}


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


def _logs(rows: Iterable[list[float]]) -> Floats:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(np.array(list(rows), np.float32)), _LOWEST_SCORE)
