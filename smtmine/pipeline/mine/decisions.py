"""These steps choose between competing pairs. Each must see all pairs, so none runs in shards."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy.special import logit

from smtmine.confidence.evidence import fill, new_rows
from smtmine.confidence.matching import Classified, Competition, Matcher, Parts, match_sentences
from smtmine.confidence.model import CLOSE, rate, worth
from smtmine.confidence.selection import without_overlap
from smtmine.formats.stores.array_folder import load_record, save_record
from smtmine.pipeline.mine import documents
from smtmine.pipeline.mine.job import Described, Job, Prepared
from smtmine.pipeline.mine.lines import language_columns
from smtmine.pipeline.mine.span_pairs import SpanPairs, SpanSide
from smtmine.runtime.arrays import Bools, Ints, numbered, offsets_of, ranges, row_of
from smtmine.runtime.mapped import mapped, rowwise
from smtmine.runtime.threads import chunks

_BLOCK = 10_000  # rows

PROMISING = logit(0.02)
"""A candidate that `match` rates lower is not compared word by word."""

LISTED = logit(0.03)
"""A pair with a lower confidence is not even counted as scored."""

SURE = logit(0.9)
"""A close pair with a higher confidence keeps its sentences. Others compete with fragments."""


def list_given(job: Job, folder: Path) -> None:
    """Propose every candidate, unscored. Pairs that the user gave get their language checked."""

    def rows(src: Ints, tgt: Ints) -> SpanPairs:
        pairs = SpanPairs.whole(job, src, tgt, new_rows(len(src)))
        if not job.retrieved:
            fill(pairs.evidence, language_columns(job.model, pairs.text(job).compacted()))
        return pairs.take(pairs.sizes.min(axis=1) > 0)

    save_record(folder / "proposed", rowwise(rows, *job.sentences()))


def match(job: Job, prepared: Prepared, parts: Parts, plan: bool, folder: Path) -> None:
    """Match sentences one to one, and propose the promising candidates.

    With `plan`, also choose the regions of documents that are to be aligned.
    """
    src, tgt = prepared.origins
    matcher, shortlist = match_sentences(parts, src, tgt, job.model.about.has_networks)
    winners = shortlist.pairs.number[shortlist.winners]

    def promising(part: Classified) -> SpanPairs:
        part = part.take(matcher.log_odds(part) > PROMISING)
        columns = matcher.columns(*part[1:]) | {"matched": np.isin(part.number, winners)}
        return SpanPairs.whole(job, part.src, part.tgt, new_rows(len(part.src), columns))

    save_record(folder / "proposed", mapped(map(promising, parts())))
    save_record(folder / "competition", matcher.competition)
    if plan:
        documents.plan(job, prepared, shortlist, folder)


def merge(job: Job, prepared: Prepared, matched: Path, shards: list[Path], folder: Path) -> None:
    """Propose the aligned groups and the 1-1 matches. A match that is also a group has one row.

    The other promising candidates are stored as `spare`, since they may hold fragments.
    """
    (src, tgt), competition = prepared.origins, load_record(matched / "competition", Competition)
    matcher = Matcher(src, tgt, competition, job.model.about.has_networks)
    groups = documents.aligned_groups(job, prepared, matcher, matched, shards)
    candidates = load_record(matched / "proposed", SpanPairs)
    is_match, is_single = candidates.evidence["matched"] > 0, groups.evidence["joined"] == 0
    keys, group_keys = (
        pairs.src.astype(np.int64) << 32 | pairs.tgt for pairs in (candidates, groups)
    )
    groups.evidence["matched"] = is_single & np.isin(group_keys, keys[is_match])
    is_new = ~np.isin(keys, group_keys[is_single])
    matches = rowwise(SpanPairs.take, candidates, is_new & is_match)
    save_record(folder / "proposed", mapped([groups, matches]))
    save_record(folder / "spare", rowwise(SpanPairs.take, candidates, is_new & ~is_match))


def choose_sentences(
    job: Job, described: Described, proposed: Path, judged: list[Path], folder: Path
) -> None:
    """Store the scored pairs as `sentences`, and as `hosts` those to be searched for fragments.

    A 1-1 match inside a likely aligned group is dropped, unless the match is close and the group is
    loose. A pair is no host if a sure, close pair already has one of its sentences.
    """
    pairs = mapped(load_record(shard, SpanPairs) for shard in judged)
    is_group = pairs.evidence["aligned"] > 0
    save_record(folder / "aligned", rowwise(SpanPairs.take, pairs, is_group))
    likely = rowwise(SpanPairs.take, pairs, is_group & (pairs.evidence["log_odds"] > 0))
    kept = rowwise(SpanPairs.take, pairs, is_group | ~_inside_groups(job, pairs, likely))
    save_record(folder / "sentences", kept)

    is_sure = (kept.evidence["log_odds"] > SURE) & (kept.evidence["closeness"] >= CLOSE)
    sure = _selected(job, described, kept, is_sure)
    contents = [origins.content for origins in described.origins]
    free = [np.ones(len(content), np.bool_) for content in contents]
    for side, content, own in zip(sure.sides(job), contents, free, strict=True):
        own[content[ranges(side.first, side.sizes)]] = False

    def hosts(block: SpanPairs) -> SpanPairs:
        return block.take(free[0][contents[0][block.src]] & free[1][contents[1][block.tgt]])

    spare = [load_record(path, SpanPairs) for path in proposed.glob("spare")]
    save_record(folder / "hosts", mapped(rowwise(hosts, part) for part in (pairs, *spare)))


def count_rivals(job: Job, found: list[Path], folder: Path) -> None:
    """Score the fragments again by how many cover the same words, as a stock phrase has many."""
    pairs = mapped(load_record(shard, SpanPairs) for shard in found)
    covering = np.zeros(len(pairs.src))
    for side in pairs.sides(job):  # how many fragments hold the middle token of each
        middle = (side.start + side.end) // 2
        covering += np.sort(side.start).searchsorted(middle, "right")
        covering -= np.sort(side.end).searchsorted(middle, "right")
    pairs.evidence["rivals"] = np.log(covering / 2) * pairs.evidence["retrieved"]
    for start, stop in chunks(len(pairs.src), _BLOCK):
        rate(pairs.evidence[start:stop])
    save_record(folder, pairs)


def decide(job: Job, described: Described, parts: list[Path], least: float, folder: Path) -> None:
    """Select, of the pairs with at least these log odds, the best that use no token twice."""
    pairs = mapped(load_record(part, SpanPairs) for part in parts)
    pairs = _selected(job, described, pairs, pairs.evidence["log_odds"] >= least)
    order = np.lexsort((pairs.spans[:, 0], pairs.src, described.origins[0].document[pairs.src]))
    save_record(folder, rowwise(pairs.take, order))


def divide(decided: Path, least_closeness: float, folder: Path) -> None:
    """Store the pairs that are `close` enough apart from the `loose` ones, which get trimmed."""
    pairs = load_record(decided, SpanPairs)
    is_close = pairs.evidence["closeness"] >= np.float32(least_closeness)
    save_record(folder / "close", rowwise(SpanPairs.take, pairs, is_close))
    save_record(folder / "loose", rowwise(SpanPairs.take, pairs, ~is_close))


def _inside_groups(job: Job, pairs: SpanPairs, groups: SpanPairs) -> Bools:
    """Mark the pairs that lie within one of the groups, except the close part of a loose group."""
    if not len(groups.src):
        return np.zeros(len(pairs.src), np.bool_)
    groups = groups.take(np.argsort(groups.evidence["log_odds"], kind="stable"))
    (src, tgt), group = groups.sides(job), np.full(job.src.corpus.size, -1, np.int32)
    np.maximum.at(group, ranges(src.first, src.sizes), row_of(offsets_of(src.sizes)))
    group = group[pairs.src]  # the likeliest that holds the source sentence
    place = pairs.tgt - tgt.first[group]
    is_close, is_loose = pairs.evidence["closeness"] >= CLOSE, groups.evidence["closeness"] < CLOSE
    is_within = (group >= 0) & (place >= 0) & (place < tgt.sizes[group])
    return is_within & ~(is_close & is_loose[group])


def _selected(job: Job, described: Described, pairs: SpanPairs, wanted: Bools) -> SpanPairs:
    """Select the best wanted pairs that use no token twice, not even in a repeated sentence."""

    def in_place(block: SpanPairs) -> tuple[Ints, Ints]:
        src, tgt = (np.stack((side.start, side.end), axis=1) for side in block.sides(job))
        return src, tgt

    pairs = rowwise(SpanPairs.take, pairs, wanted)
    kept = without_overlap(*rowwise(in_place, pairs), worth(pairs.evidence))
    pairs = rowwise(SpanPairs.take, pairs, kept)
    kept = without_overlap(*_by_content(job, described, pairs), worth(pairs.evidence))
    return rowwise(SpanPairs.take, pairs, kept)


def _by_content(job: Job, described: Described, pairs: SpanPairs) -> tuple[Ints, Ints]:
    """Give the spans as ranges of one numbering, in which repeats of a sentence coincide."""
    contents = [origins.content for origins in described.origins]

    def placed(side: SpanSide, content: Ints) -> tuple[Ints, Ints]:
        first, last = content[side.first], content[side.first + side.sizes - 1]
        opening = side.store.corpus.offsets[side.first, None]
        return first.astype(np.int64) << 32 | last, np.stack((side.start, side.end), 1) - opening

    def on_one_line(keys: Ints, spans: Ints) -> Ints:
        distinct, first = numbered(keys)
        lengths = np.zeros(len(first), np.int64)
        np.maximum.at(lengths, distinct, spans[:, 1])
        starts = offsets_of(lengths)
        return rowwise(lambda rows, own: starts[rows, None] + own, distinct, spans)

    src, tgt = rowwise(lambda block: tuple(map(placed, block.sides(job), contents)), pairs)
    return on_one_line(*src), on_one_line(*tgt)
