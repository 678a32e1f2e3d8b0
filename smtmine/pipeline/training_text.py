"""From natural text to lines that Moses can train on: tokenised, cased and escaped."""

import json
import tempfile
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from smtmine.formats.parallel import in_batches, tokenize_pairs
from smtmine.runtime.choices import Case
from smtmine.text.casing import Caser
from smtmine.text.corpus import Bitext, Text
from smtmine.text.duplicates import Seen
from smtmine.text.escaping import escape, unescape
from smtmine.text.tokens import Tokenizer

Batch = TypeVar("Batch")


class TrainingBatch(NamedTuple):
    lines: list[tuple[str, str]]
    tokens: Bitext  # the same pairs in their own case, unescaped


def training_batches(
    pairs: Iterable[tuple[str, str]], src: Tokenizer, tgt: Tokenizer, case: Case
) -> Iterator[TrainingBatch]:
    """The pairs in order, without empty sides and repeats."""
    src_caser, tgt_caser, seen = Caser(case), Caser(case), Seen()

    def tokens_of(batch: list[tuple[str, str]]) -> Bitext:
        tokens = tokenize_pairs(batch, src, tgt)
        return tokens.mapped(unescape) if src.tokenized else tokens  # often escaped already

    def learn(batch: list[tuple[str, str]]) -> None:
        tokens = tokens_of(batch)
        src_caser.learn(tokens.src)
        tgt_caser.learn(tokens.tgt)

    batches = in_batches(pairs)
    for tokens in map(tokens_of, after_first_pass(batches, learn) if case == "true" else batches):
        cased = Bitext(src_caser(tokens.src), tgt_caser(tokens.tgt)).mapped(escape)
        lines = list(zip(spell(cased.src), spell(cased.tgt), strict=True))
        kept = [k for k, pair in enumerate(lines) if all(pair) and seen.is_new("\t".join(pair))]
        if kept:
            yield TrainingBatch([lines[k] for k in kept], tokens.take(np.array(kept)))


def after_first_pass(batches: Iterable[Batch], visit: Callable[[Batch], None]) -> Iterator[Batch]:
    """Batches of strings, once `visit` has seen them all. Meanwhile they wait on disk."""
    with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        for batch in batches:
            visit(batch)
            spool.write(json.dumps(batch) + "\n")
        spool.seek(0)
        yield from map(json.loads, spool)


def spell(text: Text) -> list[str]:
    """Each sentence as a line, with a space between tokens."""
    words = np.array(text.vocabulary.words, object)[text.corpus.tokens].tolist()
    return [" ".join(words[start:end]) for start, end in pairwise(text.corpus.offsets.tolist())]
