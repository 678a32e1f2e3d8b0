"""What the report takes from pairs.tsv: the pairs to search, the pairs to mark, and counts."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from smtmine.evaluate.precision import StratifiedSampler
from smtmine.formats.files.table import one_line
from smtmine.formats.run.marks import DrawnPair
from smtmine.formats.run.mined import PAIRS, MinedPair, evidence_for, read_mined_pairs
from smtmine.formats.run.pairs import read_pair_columns
from smtmine.formats.run.sample import Sample, SampledPair
from smtmine.report.sampling import shortened

MAX_PAIRS, MAX_CHARACTERS = 50_000, 30_000_000
"""The most that a page carries. Of a larger run, it carries a random sample."""

_TO_MARK = 1000  # more than the page lists at first, so that marks outlast a change of the cut
_MARKED_CHARACTERS = 800
_KEY_CHARACTERS = 200


class Row(NamedTuple):
    """A pair as the page's search holds it."""

    src: str
    tgt: str
    src_doc: str
    tgt_doc: str
    kind: str
    confidence: float
    closeness: float | None = None
    reason: str | None = None
    example: int | None = None  # its place among the pairs of sample.json, which have word links

    @property
    def characters(self) -> int:
        return sum(map(len, self[:4]))


@dataclass(frozen=True)
class RunPairs:
    rows: list[Row]  # in random order
    total: int
    to_mark: list[DrawnPair]  # it starts with what `smtmine eval sample` draws
    partnered: tuple[int, int] | None  # the source and the target documents that gave a pair


def read_run_pairs(folder: Path, sample: Sample, recorded_total: int) -> RunPairs:
    """Read all pairs once, in bounded memory. Without pairs.tsv, the sample stands in for them."""
    path = folder / PAIRS
    if not path.is_file():
        rows = [
            Row(p.src.text, p.tgt.text, p.src.doc, p.tgt.doc, p.kind, p.confidence, example=k)
            for k, p in enumerate(sample.pairs)
        ]
        return RunPairs(rows, max(recorded_total, len(rows)), sample.to_mark, None)
    sampler, src_docs, tgt_docs, total = StratifiedSampler(_TO_MARK), set(), set(), 0

    def watched() -> Iterator[tuple[MinedPair, str | None]]:
        nonlocal total
        for pair, reason in _with_reasons(path):
            total += 1
            sampler.add(pair)
            if pair.kind != "phrase":
                src_docs.add(hash(pair.src_doc))
                tgt_docs.add(hash(pair.tgt_doc))
            yield pair, reason

    rows = _carried(watched(), sample.pairs)
    to_mark = [
        replace(
            pair,
            src_text=shortened(pair.src_text, _MARKED_CHARACTERS),
            tgt_text=shortened(pair.tgt_text, _MARKED_CHARACTERS),
        )
        for pair in sampler.sample()
    ]
    return RunPairs(rows, total, to_mark, (len(src_docs), len(tgt_docs)))


def _with_reasons(path: Path) -> Iterator[tuple[MinedPair, str | None]]:
    evidence = evidence_for(path)
    reasons: Iterable[str | None] = repeat(None)
    if evidence:
        reasons = (cells[0].strip() for _, cells in read_pair_columns(evidence, [["reason"]])[1])
    for pair, reason in zip(read_mined_pairs(path, evidence), reasons, strict=False):
        yield pair, None if pair.closeness is None else reason


def _carried(
    pairs: Iterable[tuple[MinedPair, str | None]], examples: Sequence[SampledPair]
) -> list[Row]:
    """Keep the examples, and the pairs with the highest hashes, as far as they fit the page."""
    places = {_key(p.src.doc, p.src.text, p.tgt.text): k for k, p in enumerate(examples)}
    kept: list[tuple[bool, int, int, Row]] = []
    characters = 0
    for number, (pair, reason) in enumerate(pairs):
        example = places.pop(_key(pair.src_doc, pair.src_text, pair.tgt_text), None)
        texts = pair.src_text, pair.tgt_text, pair.src_doc, pair.tgt_doc
        row = Row(*texts, pair.kind, pair.confidence, pair.closeness, reason, example)
        lot = crc32(f"{pair.src_start} {pair.src_doc} {pair.tgt_text}".encode(errors="replace"))
        heapq.heappush(kept, (example is not None, lot, number, row))
        characters += row.characters
        while len(kept) > MAX_PAIRS or characters > MAX_CHARACTERS:
            characters -= heapq.heappop(kept)[-1].characters
    return [row for *_, row in sorted(kept, key=lambda entry: entry[1:3])]


def _key(*texts: str) -> tuple[str, ...]:
    """What an example has in common with its row, though it may be shortened and hold tabs."""
    return tuple(one_line(text[:_KEY_CHARACTERS]).strip() for text in texts)
