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
    """Some pairs of the corpus, as the lines that are written and as tokens to align."""

    lines: list[tuple[str, str]]
    tokens: Bitext  # the same pairs in lower case, unescaped


def training_batches(
    batches: Iterable[Bitext],
    case: Case,
    tokenized: bool,
    lower: tuple[Callable[[str], str], Callable[[str], str]] = (str.lower, str.lower),
    casers: tuple[Caser, Caser] | None = None,
    seen: Seen | None = None,
) -> Iterator[TrainingBatch]:
    """Turn tokenised pairs into Moses-ready lines, in order, without empty sides and repeats.

    Tokens that have all their capitals need each side's `Tokenizer.lower`. `casers` carry the true
    case that they have learnt over from one call to the next, and `seen` the lines so far.
    """
    src_caser, tgt_caser = casers or (Caser(case, lower[0]), Caser(case, lower[1]))
    seen = seen or Seen()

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
            small = Bitext(tokens.src.mapped(lower[0]), tokens.tgt.mapped(lower[1]))
            yield TrainingBatch([lines[k] for k in kept], small.take(np.array(kept)))


def after_first_pass(batches: Iterable[Batch], visit: Callable[[Batch], None]) -> Iterator[Batch]:
    """Show all batches to `visit`, and only then yield them. Meanwhile they wait on disk."""
    with Spool[Batch]() as spool:
        for batch in batches:
            visit(batch)
            spool.add(batch)
        yield from spool


def spell(text: Text) -> list[str]:
    """Write each sentence as a line, with a space between tokens."""
    words = np.array(text.vocabulary.words, object)[text.corpus.tokens].tolist()
    return [" ".join(words[start:end]) for start, end in pairwise(text.corpus.offsets.tolist())]
