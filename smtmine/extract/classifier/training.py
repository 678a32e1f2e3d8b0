"""Training the networks, on nothing but the user's own parallel text.

Pairs are held back in folds, and each fold is read with a lexicon that never saw it. Some of those
lexicons see only a little of the rest, as a seed knows only a little of a new domain.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier import synthetic
from smtmine.extract.classifier.lexical_model import LexicalModel
from smtmine.extract.classifier.near_misses import NearMisses
from smtmine.extract.classifier.network import Network, TrainingSet, fit
from smtmine.extract.classifier.pair_features import PAIR_FEATURES, describe_pair, describe_pairs
from smtmine.extract.classifier.posteriors import WordTables, pair_posteriors, sentence
from smtmine.extract.classifier.synthetic import PairSynthesizer, SyntheticPairs
from smtmine.extract.classifier.token_features import BILINGUAL, TOKEN_FEATURES, describe_tokens
from smtmine.extract.interface import Candidates
from smtmine.lexicon.counts import Lexicon
from smtmine.retrieve.terms import Terms, bags, translations
from smtmine.retrieve.weights import positive_idf, unit_vectors
from smtmine.runtime.arrays import Floats, Ints, joined
from smtmine.runtime.jit import kernel
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.text.corpus import Bitext, Corpus, Links

MIN_PAIRS = 150
"""With fewer sentence pairs than this, the untrained networks do better than training."""
HELD_BACK = 3200
"""More pairs than this teach the networks nothing more, since no more are read."""

_REPEATED = 4800  # fewer pairs are used several times, up to so many
_SHARES = (1, 1, 1, 1 / 4, 1 / 4, 1 / 16)  # for each fold, how much of the rest its lexicon sees
_FOLD_LEXICON = 500, 60_000  # pairs, at least and at most
_LENGTHS = 3, 60
_HARD_NEGATIVES = 4
_PARTIAL = 0.75  # a pair with more of its words translated is no example of a partial one
_EASY_TOKENS = 0.12  # the share of them that is kept
_BLOCK = 250  # synthetic pairs whose words are described at a time

Trainer = Callable[[], Network]


class _Fold(NamedTuple):
    number: int
    held: Bitext
    links: Links
    lexical_model: LexicalModel  # of other pairs


class _GrowingSet:
    """Joins training sets as they come, since the parts and the whole take twice the memory."""

    def __init__(self) -> None:
        self._columns = [bytearray() for _ in TrainingSet._fields]

    def add(self, part: TrainingSet) -> None:
        for column, rows in zip(self._columns, part, strict=True):
            column.extend(rows.data)
        self._last = part

    def whole(self) -> TrainingSet:
        return TrainingSet._make(
            np.frombuffer(column, rows.dtype).reshape(-1, rows.shape[1])
            for column, rows in zip(self._columns, self._last, strict=True)
        )


def trainers(
    text: Bitext,
    links: Links,
    pairs: Ints,
    lexical_model_of: Callable[[Ints], LexicalModel],
    jobs: int | None,
) -> dict[str, Trainer]:
    """Return a function for each of the `Networks` that trains it on the pairs with these indices.

    There are none if the pairs are too few. Only that of the near misses holds the GIL for long, so
    they can run beside each other, and beside other work.
    """
    random = np.random.default_rng(0)
    lengths = np.stack((text.src.corpus.lengths[pairs], text.tgt.corpus.lengths[pairs]))
    usable = (lengths.min(axis=0) >= _LENGTHS[0]) & (lengths.max(axis=0) <= _LENGTHS[1])
    held_back = random.permutation(pairs[usable & (np.diff(links.offsets)[pairs] > 0)])[:HELD_BACK]
    if len(held_back) < MIN_PAIRS:
        return {}
    shuffled, parts = random.permutation(pairs), np.array_split(held_back, len(_SHARES))
    repeats = min(_REPEATED // len(held_back), 4)
    steps = int(2.5 * len(held_back) * repeats)

    def prepare(number: int) -> tuple[_Fold, TrainingSet, list[TrainingSet]]:
        own = parts[number]
        rest = shuffled[~np.isin(shuffled, own)][: _FOLD_LEXICON[1]]
        seen = np.sort(rest[: max(int(len(rest) * _SHARES[number]), _FOLD_LEXICON[0])])
        fold = _Fold(number, text.take(own).compacted(), links.take(own), lexical_model_of(seen))
        return fold, *_pair_and_token_sets(fold, repeats)

    folds, pair_sets, token_set = [], [], _GrowingSet()
    for fold, of_pairs, of_tokens in ordered_map(prepare, range(len(parts)), jobs):
        folds.append(fold)
        pair_sets.append(of_pairs)
        while of_tokens:
            token_set.add(of_tokens.pop())

    def train_near_misses() -> Network:
        examples = joined([_near_miss_set(fold, repeats) for fold in folds])
        return fit(examples, (32, 16), steps // 4 + 200)

    return {
        "near_misses": train_near_misses,
        "tokens": partial(fit, token_set.whole(), (64, 32), steps),
        "pairs": partial(fit, joined(pair_sets), (32, 16), steps // 6 + 200),
    }


def _pair_and_token_sets(fold: _Fold, repeats: int) -> tuple[TrainingSet, list[TrainingSet]]:
    held, tables = fold.held, fold.lexical_model.word_tables_of(fold.held)
    neighbours = _nearest_neighbours(fold.lexical_model.lexicon, held)
    corpora = held.src.corpus, held.tgt.corpus
    made = PairSynthesizer(*corpora, fold.links, neighbours, fold.number).generate(repeats)
    random, pair_features, token_sets = np.random.default_rng(fold.number), [], []
    for start, stop in chunks(made.src.size, _BLOCK):
        block = made.between(start, stop)
        of_pairs, of_tokens = describe_synthetic(tables, block.src, block.tgt)
        pair_features.append(of_pairs)
        token_sets.append(_token_set(block, of_tokens, random))
    src_index = np.repeat(np.arange(len(held), dtype=np.int32), neighbours.shape[1])
    negatives = Candidates(held.src, held.tgt, src_index, neighbours.ravel())
    pair_features.append(describe_pairs(tables, negatives)[0][:, :PAIR_FEATURES])
    return _pair_set(made, np.vstack(pair_features)), token_sets


def _nearest_neighbours(lexicon: Lexicon, text: Bitext) -> Ints:
    """For each source sentence, the other pairs whose targets a search would find."""
    src, tgt = Terms.of(text.src.vocabulary), Terms.of(text.tgt.vocabulary)
    own = bags(text.tgt.corpus.renumbered(tgt.of_word), len(tgt.vocabulary))
    idf = positive_idf(np.bincount(own.indices, minlength=own.shape[1]), len(text))
    translated = bags(text.src.corpus, len(text.src.vocabulary)) @ translations(lexicon, src, tgt)
    cosine = (unit_vectors(translated, idf) @ unit_vectors(own, idf).T).toarray()
    cosine[cosine == cosine.diagonal()[:, None]] = -1  # its own translation, or a repeat of that
    nearest = np.empty((len(text), _HARD_NEGATIVES), np.int32)
    for rank in range(_HARD_NEGATIVES):
        nearest[:, rank] = cosine.argmax(axis=1)
        cosine[np.arange(len(text)), nearest[:, rank]] = -2
    return nearest


def _pair_set(made: SyntheticPairs, features: Floats) -> TrainingSet:
    """Label pairs for the outputs of `Predictions`. Rows after those of `made` share nothing."""
    translated = sum(
        np.add.reduceat(labels & synthetic.INSIDE, corpus.offsets[:-1], dtype=np.int64)
        for corpus, labels in ((made.src, made.src_labels), (made.tgt, made.tgt_labels))
    )
    share = np.zeros(len(features))
    share[: made.src.size] = translated / (made.src.lengths + made.tgt.lengths)
    whole, sharing = share == 1, share > 0
    labels = np.stack((whole, whole, sharing), axis=1)
    weights = np.stack(
        (whole | ~sharing, whole | (sharing & (share < _PARTIAL)), np.ones_like(whole)), axis=1
    )
    return TrainingSet.of(features, labels, weights)


def _near_miss_set(fold: _Fold, repeats: int) -> TrainingSet:
    text, labels = NearMisses(fold.held, fold.links, fold.number).generate(repeats)
    features, _ = describe_pairs(fold.lexical_model.word_tables_of(text), Candidates.of(text))
    return TrainingSet.of(features, labels[:, None])


def _token_set(made: SyntheticPairs, features: Floats, random: np.random.Generator) -> TrainingSet:
    """Label tokens for the outputs of `token_features`, and keep a sample of the easy ones."""
    labels = np.concatenate((made.src_labels, made.tgt_labels))
    near_edge = np.convolve(labels > synthetic.INSIDE, np.ones(5))[2:-2] > 0
    telling = near_edge | ((features[:, BILINGUAL] > 0.3) != (labels != synthetic.OUTSIDE))
    chance = np.where(telling, 1, _EASY_TOKENS)
    kept = random.random(len(labels)) < chance
    bits = (labels[kept, None] & [synthetic.INSIDE, synthetic.OPENS, synthetic.CLOSES]) > 0
    return TrainingSet.of(features[kept], bits, 1 / chance[kept, None])


@kernel
def describe_synthetic(tables: WordTables, src: Corpus, tgt: Corpus) -> tuple[Floats, Floats]:
    """Return the features of each pair, and those of all source and then all target tokens."""
    of_pairs = np.zeros((len(src.offsets) - 1, PAIR_FEATURES), np.float32)
    of_tokens = np.empty((len(src.tokens) + len(tgt.tokens), TOKEN_FEATURES), np.float32)
    for pair in range(len(of_pairs)):
        source, target = pair_posteriors(tables, sentence(src, pair), sentence(tgt, pair))
        describe_pair(source, target, of_pairs[pair])
        src_rows, tgt_rows = describe_tokens(tables, source, target)
        _copy_rows(src_rows, of_tokens[src.offsets[pair] :])
        _copy_rows(tgt_rows, of_tokens[len(src.tokens) + tgt.offsets[pair] :])
    return of_pairs, of_tokens


@kernel
def _copy_rows(rows: Floats, into: Floats) -> None:
    """Copy rows in a loop, since assigning to a slice would take seconds to compile."""
    for row in range(len(rows)):
        for column in range(TOKEN_FEATURES):
            into[row, column] = rows[row, column]
