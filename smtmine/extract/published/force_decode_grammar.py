"""The grammar of force decoding: hierarchical rules, weighed and indexed by their source sides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtmine.moses.lexical import word_table
from smtmine.moses.rules import FIRST_GAP, SECOND_GAP, Rules, extract_rules
from smtmine.runtime.arrays import Floats, Ints, offsets_of, row_of
from smtmine.runtime.jit import kernel
from smtmine.text.corpus import Bitext, Corpus, Links, Vocabulary

ROOT, NO_BRANCH = 0, -1

_SEED_WORDS = 250_000
"""Rules of several words come from at most this many source words, spread over the seed."""

_RULES_PER_SOURCE = 20


class Weights(NamedTuple):
    """The log weights of the rules that no table holds.

    A derivation's *gain* is its log weight plus `word` for each word that it covers.
    """

    word: float = 1.75  # normalises by length: a raw product would favour short spans
    insertion: float = -3.25  # rules (5), for a word of either side
    swap: float = -3.0  # rule (6)
    unknown: float = -4.0  # omega of equation (8)


class Grammar(NamedTuple):
    """A trie of source sides. Each branch holds the rules whose source side ends there."""

    symbols: Ints  # (branches) the word or gap that leads to a branch
    children: Ints  # (branches + 1) those of branch b are children[b] : children[b + 1], by symbol
    rules: Ints  # (branches + 1) likewise, best first
    tgt: Corpus  # the target side of each rule
    gain: Floats  # of each rule


def seed_rules(bitext: Bitext, links: Links, jobs: int | None = None) -> list[Rules]:
    """Extract Chiang's rules from a sample of the seed, and one-word rules from all of it."""
    share = min(1.0, _SEED_WORDS / max(1, len(bitext.src.corpus.tokens)))
    sample = np.linspace(0, len(bitext), int(share * len(bitext)), endpoint=False, dtype=np.int64)
    sampled = extract_rules(
        bitext.take(sample), links.take(sample), tight=True, min_occurrences=2, jobs=jobs
    )
    table = word_table(bitext, links)
    sides = np.divmod(table.keys, 1 << 32)
    src_words, tgt_words = bitext.src.vocabulary, bitext.tgt.vocabulary
    linked = (sides[0] < len(src_words)) & (sides[1] < len(tgt_words))
    offsets = np.arange(linked.sum() + 1)
    scores = np.column_stack((table.src_given_tgt, table.tgt_given_src))[linked].repeat(2, axis=1)
    src, tgt = (Corpus(side[linked].astype(np.int32), offsets) for side in sides)
    return [sampled, Rules(src_words, tgt_words, src, tgt, scores.astype(np.float32))]


def index_rules(tables: Sequence[Rules], weights: Weights) -> Grammar:
    """Build the grammar from tables that share their vocabularies, and add glue and swap rules."""
    # Fu et al., rules (2) and (6); their log weights stand in for all four features.
    joining = Rules(
        Vocabulary(),
        Vocabulary(),
        Corpus(np.array([FIRST_GAP, SECOND_GAP] * 2, np.int32), offsets_of([2, 2])),
        Corpus(
            np.array([FIRST_GAP, SECOND_GAP, SECOND_GAP, FIRST_GAP], np.int32), offsets_of([2, 2])
        ),
        np.exp([[0.0] * 4, [weights.swap] * 4]),
    )
    tables = [joining, *tables]
    src, tgt = _joined([table.src for table in tables]), _joined([table.tgt for table in tables])
    # Equation (7), with every lambda at 1/4.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_weight = np.concatenate([np.log(table.scores).mean(axis=1) for table in tables])
    src_words, tgt_words = _word_counts(src), _word_counts(tgt)
    gain = log_weight + weights.word * (src_words + tgt_words)
    # A source side must be more than a gap, or parsing would not end.
    usable = np.isfinite(gain) & ((src_words > 0) | (src.lengths > 1)) & (tgt.lengths > 0)
    kept = np.flatnonzero(usable)

    symbols, children, branch = _trie(src.take(kept))
    order = np.lexsort((-gain[kept], branch))
    kept, branch = kept[order], branch[order]
    best = np.arange(len(kept)) - np.searchsorted(branch, branch) < _RULES_PER_SOURCE
    rules = offsets_of(np.bincount(branch[best], minlength=len(symbols)))
    return Grammar(symbols, children, rules, tgt.take(kept[best]), gain[kept[best]])


def _joined(sides: Sequence[Corpus]) -> Corpus:
    lengths = np.concatenate([side.lengths for side in sides])
    return Corpus(np.concatenate([side.tokens for side in sides]), offsets_of(lengths))


def _word_counts(sides: Corpus) -> Ints:
    return np.bincount(row_of(sides.offsets)[sides.tokens >= 0], minlength=sides.size)


def _trie(sides: Corpus) -> tuple[Ints, Ints, Ints]:
    """Build `symbols` and `children` level by level, and find the branch where each side ends."""
    lengths = sides.lengths
    branch = np.full(sides.size, ROOT, np.int64)
    levels, size = [], 1
    for depth in range(lengths.max()):
        longer = np.flatnonzero(lengths > depth)
        symbols = sides.tokens[sides.offsets[longer] + depth] - SECOND_GAP
        edges, edge = np.unique(branch[longer] << 32 | symbols, return_inverse=True)
        branch[longer] = size + edge
        levels.append(edges)
        size += len(edges)
    parents, symbols = np.divmod(np.concatenate(levels), 1 << 32)
    children = 1 + offsets_of(np.bincount(parents, minlength=size))
    return np.append(0, symbols + SECOND_GAP).astype(np.int32), children, branch


@kernel
def follow(symbols: Ints, children: Ints, branch: int, symbol: int) -> int:
    """Find the child of a branch for a word or gap by bisection, or return `NO_BRANCH`."""
    low, high = children[branch], children[branch + 1]
    while low < high:
        middle = (low + high) >> 1
        if symbols[middle] == symbol:
            return middle
        if symbols[middle] < symbol:
            low = middle + 1
        else:
            high = middle
    return NO_BRANCH
