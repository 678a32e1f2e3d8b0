"""Streams of text cut into batches of bounded size, and parallel text tokenised by the batch."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from smtmine.runtime.processes import Processes
from smtmine.runtime.threads import batched
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer

Item = TypeVar("Item")

_PAIR_CHARACTERS = 1 << 22


def in_batches(
    pairs: Iterable[tuple[str, str]], share: float = 1
) -> Iterator[list[tuple[str, str]]]:
    return batched(pairs, lambda pair: len(pair[0]) + len(pair[1]) + 20, share * _PAIR_CHARACTERS)


def tokenize_pairs(pairs: Sequence[tuple[str, str]], src: Tokenizer, tgt: Tokenizer) -> Bitext:
    src_lines, tgt_lines = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    return Bitext(src.tokens(src_lines).text, tgt.tokens(tgt_lines).text)


def tokenized_batches(
    pairs: Iterable[tuple[str, str]], src: Tokenizer, tgt: Tokenizer, jobs: int | None
) -> Iterator[Bitext]:
    """All the pairs, a batch at a time and on all cores."""
    batches = in_batches(pairs, share=0.4)  # so that a seed of a million words has enough of them
    with Processes(jobs) as processes:
        yield from processes.map(partial(tokenize_pairs, src=src, tgt=tgt), batches)
