"""Ranking a general corpus by its likeness to a sample of a domain.

The score of a side is the difference of its cross-entropies under a general language model and a
model of the sample (Moore and Lewis 2010). The two sides are added (Axelrod, He and Gao 2011).
Unlike in the papers, each cross-entropy is the mean over up to four models of disjoint text,
no line is scored by a model that was estimated from it, and short lines are pulled towards 0.
"""

from __future__ import annotations

import tempfile
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.files.table import one_line
from smtmine.formats.stores.spool import Spool
from smtmine.lm.kneser_ney import write_model
from smtmine.lm.scoring import LanguageModel, as_queried
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.progress import track
from smtmine.text.batches import tokenize_pairs, tokenized_batches
from smtmine.text.corpus import Bitext, Text
from smtmine.text.escaping import unescape
from smtmine.text.tokens import Tokenizer

DRAWN = 40_000
"""The most lines of a corpus, or of a sample, from which language models are estimated."""

_MODELS = 4
_ORDER = 2
_NEUTRAL_TOKENS = 5  # added to each length, so that a word or two cannot decide the top places


class Selected(NamedTuple):
    """A pair and its score, in bits per token. Above 0, it is likelier in the domain."""

    src_text: str
    tgt_text: str
    score: float

    @property
    def line(self) -> str:
        return f"{one_line(self.src_text)}\t{one_line(self.tgt_text)}\t{self.score:.4f}\n"


@contextmanager
def open_pool(
    pairs: Iterable[tuple[str, str]], tokenizers: tuple[Tokenizer, Tokenizer]
) -> Iterator[Pool]:
    """Copy the pairs that have text on both sides to a temporary file."""
    with Spool[tuple[str, str]]() as spool:
        filled = (pair for pair in pairs if all(map(str.strip, pair)))
        yield Pool(spool, array("q", map(spool.add, filled)), tokenizers)


class Pool:
    """A general corpus on disk. It takes about 20 bytes of memory for each pair."""

    def __init__(
        self,
        spool: Spool[tuple[str, str]],
        addresses: Sequence[int],
        tokenizers: tuple[Tokenizer, Tokenizer],
    ) -> None:
        self.tokenizers = tokenizers
        self._spool, self._addresses = spool, addresses
        self._drawn = np.random.default_rng(0).choice(len(self), min(len(self), DRAWN), False)

    def __len__(self) -> int:
        return len(self._addresses)

    @cached_property
    def general(self) -> Bitext:
        """Pairs that were drawn at random, in the form in which they are scored."""
        pairs = list(map(self._pair, self._drawn.tolist()))
        return tokenize_pairs(pairs, *self.tokenizers).mapped(as_scored)

    def ranked(self, samples: Sequence[Text], jobs: int | None) -> Iterator[Selected]:
        """All pairs, best first. `samples` has a text for each side, of which one may be empty."""
        generals = self.general.src, self.general.tgt
        scorers = {
            side: _SideScorer(sample.mapped(as_scored), generals[side], self._drawn)
            for side, sample in enumerate(track(samples, "estimating language models"))
            if len(sample)
        }
        scores, start = np.zeros(len(self), np.float32), 0
        for batch in track(tokenized_batches(self._spool, *self.tokenizers, jobs), "scoring pairs"):
            pairs = np.arange(start, start := start + len(batch))
            for side, scorer in scorers.items():
                scores[pairs] += scorer((batch.src, batch.tgt)[side].mapped(as_scored), pairs)
        for pair in np.argsort(-scores, kind="stable"):
            yield Selected(*self._pair(pair), float(scores[pair]))

    def _pair(self, number: int) -> tuple[str, str]:
        return self._spool.at(self._addresses[number])


def as_scored(word: str) -> str:
    return as_queried(unescape(word).lower())


class _SideScorer:
    """The language models of one side. `general` holds the pairs of the pool numbered `drawn`."""

    def __init__(self, sample: Text, general: Text, drawn: Ints) -> None:
        # Cross-entropies can be compared only if the models have seen equally much text.
        size = max(1, min(_tokens(sample).sum(), _tokens(general).sum() // _MODELS))
        self._in_domain = [_estimate(sample.take(part)) for part in _parts(sample, size)]
        parts = _parts(general, size)
        self._general = [_estimate(general.take(part)) for part in parts]
        self._trained_on = [drawn[part] for part in parts]

    def __call__(self, text: Text, pairs: Ints) -> Floats:
        """The score of each line of `text`, which holds the pairs with these numbers."""
        lines = list(map(" ".join, text))
        in_domain, general = (
            np.array([list(map(model.kenlm.score, lines)) for model in models])
            for models in (self._in_domain, self._general)
        )
        unseen = np.array([~np.isin(pairs, own) for own in self._trained_on])
        unseen |= ~unseen.any(axis=0)  # A pool of a few lines has only one model.
        difference = in_domain.mean(axis=0) - np.average(general, axis=0, weights=unseen)
        return difference * np.log2(10) / (_tokens(text) + _NEUTRAL_TOKENS)


def _tokens(text: Text) -> Ints:
    """How many tokens a model predicts in each line, the end of the line included."""
    return text.corpus.lengths + 1


def _parts(text: Text, size: int) -> list[Ints]:
    """The lines of up to four disjoint random parts of a text, each of about `size` tokens."""
    lines = np.random.default_rng(0).permutation(len(text))
    tokens = _tokens(text)[lines]
    part_of = (np.cumsum(tokens) - tokens) // size
    parts = (lines[part_of == part] for part in range(min(_MODELS, tokens.sum() // size)))
    return [part for part in parts if len(part)]


def _estimate(text: Text) -> LanguageModel:
    with tempfile.TemporaryDirectory(prefix="smtmine-") as folder:
        write_model(path := Path(folder, "model.arpa"), [text.compacted()], _ORDER, jobs=1)
        return LanguageModel(path)
