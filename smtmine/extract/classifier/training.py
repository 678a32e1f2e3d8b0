"""Training the networks, on nothing but the user's own parallel text.

Pairs are held back in folds, and each fold is read with a lexicon that never saw it. Some of those
lexicons see only a little of the rest, as a seed knows only a little of a new domain.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier import synthetic
from smtmine.extract.classifier.lexical_model import LexicalModel
from smtmine.extract.classifier.near_misses import NearMisses
from smtmine.extract.classifier.network import fit
from smtmine.extract.classifier.pair_features import PAIR_FEATURES, describe_pairs
from smtmine.extract.classifier.pair_scores import Networks
from smtmine.extract.classifier.posteriors import WordTables, pair_posteriors, sentence
from smtmine.extract.classifier.synthetic import PairSynthesizer, SyntheticPairs
from smtmine.extract.classifier.token_features import BILINGUAL, TOKEN_FEATURES, describe_tokens
from smtmine.extract.interface import Candidates
from smtmine.lexicon.counts import Lexicon
from smtmine.retrieve.terms import Terms, bags, translations
from smtmine.retrieve.weights import positive_idf, unit_vectors
from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import ordered_map
from smtmine.text.corpus import Bitext, Corpus, Links, Text

MIN_PAIRS = 150
"""With fewer sentence pairs than this, the untrained networks do better than training."""

_HELD_BACK = 4800
_SHARES = (1, 1, 1, 1 / 4, 1 / 4, 1 / 16)  # for each fold, how much of the rest its lexicon sees
_FOLD_LEXICON = 500, 60_000  # pairs, at least and at most
_LENGTHS = 3, 60
_HARD_NEGATIVES = 4
_PARTIAL = 0.75  # a pair with more of its words translated is no example of a partial one
_EASY_TOKENS = 0.12  # the share of them that is kept


class _TrainingSet(NamedTuple):
    features: Floats
    labels: Floats
    weights: Floats


def learn(
    text: Bitext,
    links: Links,
    pairs: Ints,
    lexical_model_of: Callable[[Ints], LexicalModel],
    jobs: int | None,
) -> Networks | None:
    """From the sentence pairs with these indices; None if they are too few."""
    random = np.random.default_rng(0)
    lengths = np.stack((text.src.corpus.lengths[pairs], text.tgt.corpus.lengths[pairs]))
    usable = (lengths.min(axis=0) >= _LENGTHS[0]) & (lengths.max(axis=0) <= _LENGTHS[1])
    held_back = random.permutation(pairs[usable & (np.diff(links.offsets)[pairs] > 0)])[:_HELD_BACK]
    if len(held_back) < MIN_PAIRS:
        return None
    shuffled, folds = random.permutation(pairs), np.array_split(held_back, len(_SHARES))
    repeats = min(_HELD_BACK // len(held_back), 4)

    def training_sets(fold: int) -> tuple[_TrainingSet, ...]:
        rest = shuffled[~np.isin(shuffled, folds[fold])][: _FOLD_LEXICON[1]]
        lexical_model = lexical_model_of(
            np.sort(rest[: max(int(len(rest) * _SHARES[fold]), _FOLD_LEXICON[0])])
        )
        held = text.take(folds[fold]).compacted()
        neighbours = _nearest_neighbours(lexical_model.lexicon, held)
        synthesizer = PairSynthesizer(
            held.src.corpus, held.tgt.corpus, links.take(folds[fold]), neighbours, fold
        )
        tables, made = lexical_model.word_tables_of(held), synthesizer.generate(repeats)
        near_misses = NearMisses(held, links.take(folds[fold]), fold).generate(repeats)
        return (
            _pair_training_set(tables, held, made, neighbours),
            _near_miss_training_set(lexical_model, *near_misses),
            _token_training_set(tables, made, fold),
        )

    by_network = zip(*ordered_map(training_sets, range(len(folds)), jobs), strict=True)
    pair_set, near_miss_set, token_set = (
        _TrainingSet(*map(np.concatenate, zip(*parts, strict=True))) for parts in by_network
    )
    steps = int(2.5 * len(held_back) * repeats)
    tasks = [
        (*pair_set, (32, 16), steps // 6 + 200),
        (*near_miss_set, (32, 16), steps // 4 + 200),
        (*token_set, (64, 32), steps),
    ]
    return Networks(*ordered_map(lambda task: fit(*task), tasks, jobs))


def _nearest_neighbours(lexicon: Lexicon, text: Bitext) -> Ints:
    """For each source sentence, the other pairs whose targets a search would find."""
    src, tgt = Terms.of(text.src.vocabulary.words), Terms.of(text.tgt.vocabulary.words)
    own = bags(text.tgt.corpus.renumbered(tgt.of_word), len(tgt.vocabulary))
    idf = positive_idf(np.bincount(own.indices, minlength=own.shape[1]), len(text))
    translated = bags(text.src.corpus, len(text.src.vocabulary)) @ translations(lexicon, src, tgt)
    cosine = (unit_vectors(translated, idf) @ unit_vectors(own, idf).T).toarray()
    cosine[cosine == cosine.diagonal()[:, None]] = -1  # its own translation, or a repeat of that
    return np.argsort(-cosine, axis=1, kind="stable")[:, :_HARD_NEGATIVES]


def _pair_training_set(
    tables: WordTables, held: Bitext, made: SyntheticPairs, neighbours: Ints
) -> _TrainingSet:
    """For the outputs in `pair_scores.Predictions`."""
    generated = Bitext(Text(held.src.vocabulary, made.src), Text(held.tgt.vocabulary, made.tgt))
    src_index = np.repeat(np.arange(len(held), dtype=np.int32), neighbours.shape[1])
    negatives = Candidates(held.src, held.tgt, src_index, neighbours.ravel().astype(np.int32))
    features = np.vstack(
        [
            describe_pairs(tables, c)[0][:, :PAIR_FEATURES]
            for c in (Candidates.of(generated), negatives)
        ]
    )
    translated = sum(
        np.add.reduceat(labels & synthetic.INSIDE, corpus.offsets[:-1], dtype=np.int64)
        for corpus, labels in ((made.src, made.src_labels), (made.tgt, made.tgt_labels))
    )
    share = np.pad(translated / (made.src.lengths + made.tgt.lengths), (0, len(negatives)))
    whole, sharing = share == 1, share > 0
    labels = np.stack((whole, whole, sharing), axis=1)
    weights = np.stack(
        (whole | ~sharing, whole | (sharing & (share < _PARTIAL)), np.ones_like(whole)), axis=1
    )
    return _TrainingSet(features, labels.astype(np.float32), weights.astype(np.float32))


def _near_miss_training_set(
    lexical_model: LexicalModel, text: Bitext, labels: Bools
) -> _TrainingSet:
    features, _ = describe_pairs(lexical_model.word_tables_of(text), Candidates.of(text))
    return _TrainingSet(
        features, labels[:, None].astype(np.float32), np.ones((len(text), 1), np.float32)
    )


def _token_training_set(tables: WordTables, made: SyntheticPairs, seed: int) -> _TrainingSet:
    """For the outputs in `auto`. Of the words that are plain cases, a sample stands for all."""
    features = _token_features(tables, made.src, made.tgt)
    labels = np.concatenate((made.src_labels, made.tgt_labels))
    near_edge = np.convolve(labels > synthetic.INSIDE, np.ones(5), "same") > 0
    telling = near_edge | ((features[:, BILINGUAL] > 0.3) != (labels != synthetic.OUTSIDE))
    chance = np.where(telling, 1, _EASY_TOKENS).astype(np.float32)
    kept = np.random.default_rng(seed).random(len(labels)) < chance
    bits = (labels[kept, None] & [synthetic.INSIDE, synthetic.OPENS, synthetic.CLOSES]) > 0
    return _TrainingSet(features[kept], bits.astype(np.float32), 1 / chance[kept, None])


@kernel
def _token_features(tables: WordTables, src: Corpus, tgt: Corpus) -> Floats:
    """A row for each source token, and then one for each target token."""
    features = np.empty((len(src.tokens) + len(tgt.tokens)) * TOKEN_FEATURES, np.float32)
    for pair in range(len(src.offsets) - 1):
        source, target = pair_posteriors(tables, sentence(src, pair), sentence(tgt, pair))
        starts = src.offsets[pair], len(src.tokens) + tgt.offsets[pair]
        for side, rows in enumerate(describe_tokens(tables, source, target)):
            for cell, value in enumerate(rows.reshape(-1)):
                features[starts[side] * TOKEN_FEATURES + cell] = value
    return features.reshape(-1, TOKEN_FEATURES)
