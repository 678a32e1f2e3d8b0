"""The kernels that say how much likelier a phrase is given its candidate than on its own.

Every count that a phrase itself gave in the last iteration is taken out before it is scored, so
that a wrong pair cannot vouch for itself through its rare words.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtmine.induce.grid import Table, new_slots, spread_row
from smtmine.induce.hmm import STATES, phrase_backward, phrase_forward
from smtmine.induce.lists import SRC, TGT, Pairs
from smtmine.induce.phrases import MAX_WORDS
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel

_WELL_ATTESTED = 20  # links of a word pair; those of one phrase no longer matter

# With `links` between a given and a generated word, and a `guess` from their relatives,
#   p(generated, linked | given) / p(generated)
#       = links * given.per_link * generated.rarity + guess * given.openness * generated.novelty
TOKEN = np.dtype(
    [
        ("word", np.int32),
        ("per_link", np.float32),  # the probability that each of the word's links stands for
        ("openness", np.float32),  # the probability left for translations not yet seen
        ("rarity", np.float32),  # p(linked) / p(word)
        ("novelty", np.float32),  # how ready the word is to be such a new translation
        ("null", np.float32),  # p(no link | word)
        ("own_start", np.int32),  # of the token's own links in `DescribedPhrases`
        ("own_stop", np.int32),
    ]
)


class DescribedPhrases(NamedTuple):
    """The phrases of one language, with the parameters and the own links of each token."""

    tokens: NDArray[Any]  # TOKEN
    offsets: Ints
    own_words: Ints  # int32: a word of the other side
    own_links: Floats  # float32
    jump: Floats  # of the direction that generates this side


class _Work(NamedTuple):
    slots: Ints
    link: Floats  # [side, generated word, given word]
    null: Floats  # [side, generated word]
    alpha: Floats


@kernel
def phrase_ratios(
    src: DescribedPhrases, tgt: DescribedPhrases, table: Table, any_guess: float, pairs: Pairs
) -> Floats:
    """Return the likelihood ratio of each pair in each direction, as [side, pair].

    The table holds each word pair's links and its guess. `any_guess` is added to every guess.
    """
    work = _new_work(table)
    src_link, tgt_link = work.link[SRC], work.link[TGT]
    src_null, tgt_null = work.null[SRC], work.null[TGT]
    ratios = np.empty((2, len(pairs.src)))
    for pair in range(len(pairs.src)):
        rows, columns = _fill(src, tgt, pairs.src[pair], pairs.tgt[pair], table, any_guess, work)
        ratios[SRC, pair] = phrase_forward(src_link, src_null, columns, rows, src.jump, work.alpha)
        ratios[TGT, pair] = phrase_forward(tgt_link, tgt_null, rows, columns, tgt.jump, work.alpha)
    return ratios


@kernel
def link_posteriors(
    src: DescribedPhrases,
    tgt: DescribedPhrases,
    table: Table,
    any_guess: float,
    pairs: Pairs,
    weights: Floats,
    cells: int,
) -> tuple[Floats, Floats]:
    """Align the pairs, and return the link posteriors and the weighted jump counts of each side.

    The posteriors are [side, possible link], with the `cells` links in the order of `grid_tokens`.
    """
    work = _new_work(table)
    posteriors = np.empty((2, cells), np.float32)
    posterior = np.empty((2, MAX_WORDS, MAX_WORDS))
    jumps = np.zeros((2, STATES, STATES, STATES))
    cell = 0
    for pair in range(len(pairs.src)):
        rows, columns = _fill(src, tgt, pairs.src[pair], pairs.tgt[pair], table, any_guess, work)
        for side, given, length, jump in (
            (SRC, columns, rows, src.jump),
            (TGT, rows, columns, tgt.jump),
        ):
            link = work.link[side]
            null = work.null[side]
            found = posterior[side]
            jumped = jumps[side]
            phrase_backward(
                link, null, given, length, jump, work.alpha, weights[pair], found, jumped
            )
        for i in range(rows):
            for j in range(columns):
                posteriors[SRC, cell] = posterior[SRC, i, j]
                posteriors[TGT, cell] = posterior[TGT, j, i]
                cell += 1
    return posteriors, jumps


@kernel
def _new_work(table: Table) -> _Work:
    link = np.empty((2, MAX_WORDS, MAX_WORDS), np.float32)
    null = np.empty((2, MAX_WORDS), np.float32)
    return _Work(new_slots(table), link, null, np.empty((STATES, STATES)))


@kernel
def _fill(
    src: DescribedPhrases,
    tgt: DescribedPhrases,
    source: int,
    target: int,
    table: Table,
    any_guess: float,
    work: _Work,
) -> tuple[int, int]:
    """Put the word ratios of a phrase pair into `work`, and return the two lengths."""
    src_tokens, src_offsets, src_own_words, src_own_links, _ = src
    tgt_tokens, tgt_offsets, tgt_own_words, tgt_own_links, _ = tgt
    slots, link, null, _ = work
    rows = src_offsets[source + 1] - src_offsets[source]
    columns = tgt_offsets[target + 1] - tgt_offsets[target]
    for i in range(rows):
        e = src_tokens[src_offsets[source] + i]
        spread_row(table, e.word, i, slots)
        first, last = table.offsets[e.word], table.offsets[e.word + 1]
        for j in range(columns):
            f = tgt_tokens[tgt_offsets[target] + j]
            cell = slots[i, f.word]
            links, guess = 0.0, any_guess
            if first <= cell < last:
                links = table.values[cell, 0]
                guess += table.values[cell, 1]
            if 0 < links < _WELL_ATTESTED:
                own = max(
                    _own_links(e, f.word, src_own_words, src_own_links),
                    _own_links(f, e.word, tgt_own_words, tgt_own_links),
                )
                links = max(links - own, 0.0)
            link[SRC, i, j] = links * f.per_link * e.rarity + guess * f.openness * e.novelty
            link[TGT, j, i] = links * e.per_link * f.rarity + guess * e.openness * f.novelty
            null[SRC, i], null[TGT, j] = e.null, f.null
    return rows, columns


@kernel
def _own_links(token: Any, other_word: int, own_words: Ints, own_links: Floats) -> float:
    links = 0.0
    for own in range(token.own_start, token.own_stop):
        links += own_links[own] * (own_words[own] == other_word)
    return links
