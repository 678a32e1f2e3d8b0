"""From tokens to lines that Moses can train on: cased, escaped and without repeats."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from smtmine.formats.stores.spool import Spool
from smtmine.runtime.choices import Case
from smtmine.text.casing import Caser
from smtmine.text.corpus import Bitext, Text
from smtmine.text.duplicates import Seen
from smtmine.text.escaping import escape, unescape

Batch = TypeVar("Batch")


class TrainingBatch(NamedTuple):
    lines: list[tuple[str, str]]
    tokens: Bitext  # the same pairs in their own case, unescaped


def training_batches(
    batches: Iterable[Bitext], case: Case, tokenized: bool
) -> Iterator[TrainingBatch]:
    """The pairs in order, without empty sides and repeats."""
    src_caser, tgt_caser, seen = Caser(case), Caser(case), Seen()

    def learn(tokens: Bitext) -> None:
        src_caser.learn(tokens.src)
        tgt_caser.learn(tokens.tgt)

    if tokenized:  # such text is often escaped already
        batches = (tokens.mapped(unescape) for tokens in batches)
    for tokens in after_first_pass(batches, learn) if case == "true" else batches:
        src, tgt = spell(src_caser(tokens.src)), spell(tgt_caser(tokens.tgt))
        lines = list(zip(map(escape, src), map(escape, tgt), strict=True))
        kept = [k for k, pair in enumerate(lines) if all(pair) and seen.is_new("\t".join(pair))]
        if kept:
            yield TrainingBatch([lines[k] for k in kept], tokens.take(np.array(kept)))


def after_first_pass(batches: Iterable[Batch], visit: Callable[[Batch], None]) -> Iterator[Batch]:
    """The batches, once `visit` has seen them all. Meanwhile they wait on disk."""
    with Spool[Batch]() as spool:
        for batch in batches:
            visit(batch)
            spool.add(batch)
        yield from spool


def spell(text: Text) -> list[str]:
    """Each sentence as a line, with a space between tokens."""
    words = np.array(text.vocabulary.words, object)[text.corpus.tokens].tolist()
    return [" ".join(words[start:end]) for start, end in pairwise(text.corpus.offsets.tolist())]
