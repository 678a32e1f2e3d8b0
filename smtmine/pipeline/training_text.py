"""From mined pairs to text that Moses can train on."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.formats.pairs import read_pair_columns
from smtmine.formats.parallel import tokenize_batches
from smtmine.runtime.choices import Case
from smtmine.text.casing import Caser
from smtmine.text.corpus import Bitext, Text
from smtmine.text.duplicates import Seen
from smtmine.text.escaping import escape, unescape
from smtmine.text.tokens import Tokenizer


class TrainingBatch(NamedTuple):
    lines: list[tuple[str, str]]  # tokenised, cased and escaped
    tokens: Bitext  # the same pairs in their own case, unescaped


def training_batches(
    pairs_file: Path, src: Tokenizer, tgt: Tokenizer, case: Case
) -> Iterator[TrainingBatch]:
    """The pairs of a pairs.tsv in order, without empty sides and repeats."""

    def batches() -> Iterator[Bitext]:
        _, rows = read_pair_columns(pairs_file, [("src_text", "tgt_text")])
        return tokenize_batches(((cells[0], cells[1]) for _, cells in rows), src, tgt)

    src_caser = Caser(case, (batch.src for batch in batches()))
    tgt_caser = Caser(case, (batch.tgt for batch in batches()))
    seen = Seen()
    for batch in batches():
        if src.tokenized:  # such text is often escaped already
            batch = batch.mapped(unescape)
        sides = (
            spell(side.mapped(escape)) for side in (src_caser(batch.src), tgt_caser(batch.tgt))
        )
        lines = list(zip(*sides, strict=True))
        kept = [k for k, pair in enumerate(lines) if all(pair) and seen.is_new("\t".join(pair))]
        if kept:
            yield TrainingBatch([lines[k] for k in kept], batch.take(np.array(kept)))


def spell(text: Text) -> list[str]:
    """Each sentence as a line, with a space between tokens."""
    words = np.array(text.vocabulary.words, object)[text.corpus.tokens].tolist()
    return [" ".join(words[start:end]) for start, end in pairwise(text.corpus.offsets.tolist())]
