"""Posteriors for the words of a sentence pair: which are translated, and by which.

This is Model A of Quirk et al. (2007) with posteriors in place of the best path. An HMM moves
between a bilingual state for each given word and one monolingual state, which emits with ratio 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from smtmine.extract.classifier.ratios import translation_ratios
from smtmine.lexicon.likeness import spelling_likeness
from smtmine.lexicon.words import Side, Words
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, row_maxima, spread, store, total
from smtmine.text.corpus import Corpus

JUMPS = (0.02, 0.05, 0.08, 0.50, 0.11, 0.04, 0.02)
"""The chances of the jumps from `-BACK` on. What is left is spread over the whole sentence."""
BACK = 2
FAR = 1 - sum(JUMPS)
ENTER, ENTER_AT_START, LEAVE = 0.02, 0.5, 0.02
_MARGIN = 4  # zeros around a row, so that a jump never leaves it


class Posteriors(NamedTuple):
    """These are the posteriors of the words `j` of a sentence, given the words `i` of another."""

    words: Words
    ratio: Floats  # [j, i]
    best: Floats  # [j]: its highest ratio
    link: Floats  # [j, i]: the posterior of the link
    bilingual: Floats  # [j]: the posterior of lying in a translated stretch
    gain: Floats  # [j]: the word's share of the sentence's log-likelihood ratio
    agreed: Floats  # [j]: the posterior of its best link, by both directions
    partner: Ints  # [j]: the other end of that link


class WordTables(NamedTuple):
    """These tables describe the words of both languages, with working space for one thread."""

    src: Side
    tgt: Side
    scratch: Ints

    @staticmethod
    def of(src: Side, tgt: Side) -> WordTables:
        return WordTables(
            src, tgt, np.full(max(len(src.table.starts), len(tgt.table.starts)), -1, np.int16)
        )

    def own_copy(self) -> WordTables:
        """Return the same tables with new working space, for use in another thread."""
        return WordTables.of(self.src, self.tgt)


@kernel(inline=True)
def sentence(corpus: Corpus, index: int) -> Ints:
    return corpus.tokens[corpus.offsets[index] : corpus.offsets[index + 1]]


@kernel
def pair_posteriors(
    tables: WordTables, src_tokens: Ints, tgt_tokens: Ints
) -> tuple[Posteriors, Posteriors]:
    """Compute the posteriors of a source and of a target sentence. Neither may be empty."""
    src, tgt = _records(tables.src.words, src_tokens), _records(tables.tgt.words, tgt_tokens)
    likeness = spelling_likeness(src, tgt, tables.src.correspondences)
    pairs = tables.src.pairs, tables.tgt.pairs
    of_src, of_tgt = translation_ratios(src, tgt, pairs, likeness, tables.scratch)
    source = two_state_forward_backward(src, of_src, len(tgt))
    target = two_state_forward_backward(tgt, of_tgt, len(src))
    _agree(source, target.link)
    _agree(target, source.link)
    return source, target


@kernel
def _agree(own: Posteriors, other_link: Floats) -> None:
    """Find each word's best link, by the geometric mean of its two posteriors."""
    link = own.link
    for j in range(len(link)):
        best, partner = np.float32(0), 0
        for i in range(len(other_link)):
            both = link[j, i] * other_link[i, j]
            if both > best:
                best, partner = both, i
        own.agreed[j], own.partner[j] = np.sqrt(best), partner


@kernel
def _records(words: Words, tokens: Ints) -> Words:
    records = np.empty(len(tokens), words.dtype)
    for place, token in enumerate(tokens):
        records[place] = words[token]
    return records


@kernel
def skip_ratio(word: np.void) -> float:
    """Return the likelihood ratio of a word that has no counterpart in a translated stretch."""
    return 0.05 + word["unlinked"] + 0.4 * word["unknown"]


@kernel
def two_state_forward_backward(words: Words, ratio: Floats, given: int) -> Posteriors:
    """Compute the posteriors of a sentence's words by the forward-backward algorithm.

    `ratio[j, i]` is the emission of word `j` from word `i` of the other sentence, which has `given`
    words. The fields `agreed` and `partner` are left at zero.
    """
    size, width = ratio.shape
    link = np.empty((size, width), np.float32)
    alpha = np.zeros((2, width + 2 * _MARGIN), np.float32)
    monolingual, scale = np.empty(size, np.float32), np.empty(size, np.float32)
    outside, inside = 1.0, 0.0
    for j in range(size):
        before, now = j % 2, 1 - j % 2
        enter = ENTER if j else ENTER_AT_START
        stay = (1 - LEAVE) / scale[j - 1] if j else 0.0  # `alpha` is scaled as it is read
        anywhere = spread(np.float32(((1 - LEAVE) * FAR * inside + enter * outside) / given))
        skip = spread(np.float32(stay * skip_ratio(words[j])))
        mass = spread(np.float32(0))
        for i in range(0, width, SIMD_WIDTH):
            reach = anywhere
            for step, jump in enumerate(JUMPS):
                origin = load(alpha, before, _MARGIN + i + BACK - step)
                reach = reach + spread(np.float32(stay * jump)) * origin
            linked = reach * load(ratio, j, i)
            state = linked + skip * load(alpha, before, _MARGIN + i)
            store(link, j, i, linked)
            store(alpha, now, _MARGIN + i, state)
            mass = mass + state
        outside = (1 - enter) * outside + LEAVE * inside
        scale[j] = outside + total(mass)
        outside, inside = outside / scale[j], total(mass) / scale[j]
        monolingual[j] = outside

    bilingual, gain = np.empty(size, np.float32), np.empty(size, np.float32)
    beta = np.ones((1, width), np.float32)
    onward = np.zeros((1, width + 2 * _MARGIN), np.float32)
    beta_outside = 1.0
    for j in range(size - 1, -1, -1):
        bilingual[j], gain[j] = 1 - monolingual[j] * beta_outside, np.log(scale[j])
        shrink, mass = spread(np.float32(1 / scale[j])), spread(np.float32(0))
        for i in range(0, width, SIMD_WIDTH):
            store(link, j, i, load(link, j, i) * shrink * load(beta, 0, i))
            weighted = load(ratio, j, i) * load(beta, 0, i)
            store(onward, 0, _MARGIN + i, weighted)
            mass = mass + weighted
        mean, stay = total(mass) / given, (1 - LEAVE) / scale[j]
        anywhere = spread(np.float32(stay * FAR * mean + LEAVE * beta_outside / scale[j]))
        skip = spread(np.float32(stay * skip_ratio(words[j])))
        for i in range(0, width, SIMD_WIDTH):
            reach = anywhere + skip * load(beta, 0, i)
            for step, jump in enumerate(JUMPS):
                landing = load(onward, 0, _MARGIN + i - BACK + step)
                reach = reach + spread(np.float32(stay * jump)) * landing
            store(beta, 0, i, reach)
        beta_outside = (ENTER * mean + (1 - ENTER) * beta_outside) / scale[j]
    agreed, partner = np.zeros(size, np.float32), np.zeros(size, np.int32)
    return Posteriors(words, ratio, row_maxima(ratio), link, bilingual, gain, agreed, partner)
