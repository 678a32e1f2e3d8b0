"""The steps that see all candidates at once, and so alone select and calibrate."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.confidence import model
from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.fragments import Fragments, given_confidence, retrieved_confidence
from smtmine.confidence.matching import Classified, MarginMatcher, Parts
from smtmine.confidence.selection import without_overlap
from smtmine.formats.stores.array_folder import (
    ArrayWriter,
    load_record,
    map_arrays,
    save_arrays,
    save_record,
)
from smtmine.pipeline.mine import documents
from smtmine.pipeline.mine.documents import Placed
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.scored_pairs import Side, SpanPairs
from smtmine.pipeline.mine.shards import LEFTOVERS, Job, Prepared
from smtmine.runtime.arrays import Bools, Floats, Ints, numbered, offsets_of, ranges, row_of
from smtmine.runtime.mapped import mapped, mapped_full, rowwise


class _Matches(NamedTuple):
    pairs: Classified
    related: Floats


def match(job: Job, prepared: Prepared, parts: Parts, extraction: Extraction, folder: Path) -> None:
    """Match sentences by their margins, plan the alignment, and list what may hold fragments."""
    if not job.retrieved:
        pairs = mapped(parts())
        save_record(folder / "matches", _Matches(pairs, np.zeros(0)))
        save_arrays(
            folder / "leftovers",
            numbers=pairs.number,
            context=np.zeros(len(pairs.number), np.float32),
        )
        return
    matcher = MarginMatcher(parts, *prepared.origins)
    shortlist = matcher.match()
    winners = shortlist.winners
    won = _Matches(rowwise(shortlist.pairs.take, winners), rowwise(shortlist.related.take, winners))
    save_record(folder / "matches", won)
    if not extraction.is_published:
        documents.plan(job, prepared, shortlist, folder)
    src_foreign, tgt_foreign = prepared.foreign
    with ArrayWriter(folder / "leftovers") as writer:
        for part in parts():
            context = matcher.context(part, shortlist.support)
            promising = part.predictions.sharing + context > CONSTANTS.min_sharing
            promising &= np.maximum(src_foreign[part.src], tgt_foreign[part.tgt]) < 0
            writer.append("numbers", part.number[promising])
            writer.append("context", context[promising])


def choose_sentences(
    job: Job, prepared: Prepared, matched: Path, shards: list[Path], folder: Path
) -> None:
    """Rate matches and aligned groups alike, and leave the rest to the search for fragments."""
    matches = load_record(matched / "matches", _Matches)
    numbers, context = map_arrays(matched / "leftovers", LEFTOVERS)
    if job.retrieved:
        placed = documents.placed_groups(prepared, matched, shards)
        save_record(folder / "aligned", _whole(job, *placed[:3], placed.plausible))
        pairs = _sentence_pairs(job, matches, placed)
        src, tgt = (side[numbers] for side in job.sentences())
        leftover, group = _within(src, tgt, placed, job.src.corpus.size)
        is_match = np.arange(len(pairs.src)) >= len(placed.src)
        bar = np.where(is_match, CONSTANTS.sure_match, CONSTANTS.sure)
        context[leftover] += CONSTANTS.place_weight * placed.related[group]
    else:
        (_, src, tgt, predictions), bar = matches.pairs, np.array(CONSTANTS.sure)
        foreign = np.maximum(prepared.foreign[0][src], prepared.foreign[1][tgt])
        pairs = _whole(
            job,
            src,
            tgt,
            np.ones((len(src), 2), np.int64),
            model.confidence_alone(predictions, foreign),
        )
    save_record(folder / "sentences", pairs)

    sure = _selected(job, prepared, pairs, pairs.confidence > bar)
    free = np.ones(len(numbers), np.bool_)
    for side, origins, candidates in zip(
        sure.sides(job), prepared.origins, job.sentences(), strict=True
    ):
        used = np.zeros(len(origins.content), np.bool_)
        used[origins.content[ranges(side.first, side.sizes)]] = True
        free &= ~used[origins.content[candidates[numbers]]]
    save_arrays(folder / "leftovers", numbers=numbers[free], context=context[free])


def decide(
    job: Job, prepared: Prepared, chosen: Path | None, found: list[Path], folder: Path
) -> None:
    """Put sentences and fragments together, best first, so that no token is used twice."""
    parts = [load_record(chosen / "sentences", SpanPairs)] if chosen else []
    if found:
        fragments = mapped(load_record(shard, Fragments) for shard in found)
        src, tgt = (side[fragments.number] for side in job.sentences())
        pairs = SpanPairs(src, tgt, fragments.spans, fragments.share)
        if job.retrieved:
            confidence = retrieved_confidence(fragments, *_by_content(job, prepared, pairs))
        else:
            confidence = given_confidence(fragments)
        parts.append(pairs._replace(confidence=confidence.astype(np.float32)))
    pairs = mapped(parts)
    # On the user's own pairs, a published method is left to the cut alone.
    least = CONSTANTS.least_confidence if chosen or job.retrieved else 0
    pairs = _selected(job, prepared, pairs, pairs.confidence >= least)
    order = np.lexsort((pairs.spans[:, 0], pairs.src, prepared.origins[0].document[pairs.src]))
    pairs = rowwise(pairs.take, order)
    save_record(folder, pairs._replace(confidence=pairs.confidence.round(4)))


def keep_all(job: Job, found: list[Path], folder: Path) -> None:
    """Every span of a method as published. Our confidence only describes it."""
    fragments = mapped(load_record(shard, Fragments) for shard in found)
    src, tgt = (side[fragments.number] for side in job.sentences())
    confidence = given_confidence(fragments).astype(np.float32).round(4)
    save_record(folder, SpanPairs(src, tgt, fragments.spans, confidence))


def _sentence_pairs(job: Job, matches: _Matches, placed: Placed) -> SpanPairs:
    """The groups, then the matches. One within a group vouches for it, and gives way to it."""
    (_, src, tgt, predictions), related = matches
    match, group = _within(src, tgt, placed, job.src.corpus.size)
    trained = job.model.about.has_networks  # or else no network has had a say in the alignment
    doubt = 1 - placed.related * (
        1 if trained else model.is_evident(placed.predictions, placed.in_step)
    )
    same = (placed.sizes[group] == 1).all(axis=1)
    doubt[group[same]] *= 1 - related[match[same]]
    priors = model.Priors.fit(predictions, related, trained)

    def by_place(groups: Placed, doubt: Floats) -> Floats:
        """Place is evidence, though the words give none."""
        consistency = groups.predictions.consistency
        known = groups.predictions._replace(consistency=np.where(consistency == 0, 1, consistency))
        return model.confidence(known, 1 - doubt, priors, groups.in_step)

    of_groups = rowwise(by_place, placed, doubt)
    of_matches = rowwise(partial(model.confidence, priors=priors), predictions, related)
    of_matches[match[same | (of_groups[group] > 0.5)]] = 0
    return mapped(
        [
            _whole(job, *placed[:3], of_groups),
            _whole(job, src, tgt, np.ones((len(src), 2), np.int64), of_matches),
        ]
    )


def _within(src: Ints, tgt: Ints, placed: Placed, sentences: int) -> tuple[Ints, Ints]:
    """Each pair that lies within the likeliest group of its source sentence, and that group."""
    order = np.argsort(placed.related, kind="stable")
    rank, sizes = np.full(sentences, -1, np.int32), placed.sizes[order, 0]
    np.maximum.at(rank, ranges(placed.src[order], sizes), row_of(offsets_of(sizes)))

    def in_group(pair: Ints) -> tuple[Ints, Ints]:
        group = order[rank[src[pair]]]
        place = tgt[pair] - placed.tgt[group]
        inside = (place >= 0) & (place < placed.sizes[group, 1])
        return pair[inside], group[inside]

    return rowwise(in_group, np.flatnonzero(rank[src] >= 0))


def _whole(job: Job, src: Ints, tgt: Ints, sizes: Ints, confidence: Floats) -> SpanPairs:
    spans = mapped_full((len(src), 4), 0, np.int16)
    for side, (store, first) in enumerate(((job.src, src), (job.tgt, tgt))):
        offsets = store.corpus.offsets
        spans[:, 2 * side + 1] = offsets[first + sizes[:, side]] - offsets[first]
    return SpanPairs(src, tgt, spans, confidence.astype(np.float32))


def _selected(job: Job, prepared: Prepared, pairs: SpanPairs, wanted: Bools) -> SpanPairs:
    """The best wanted pairs that use no token twice, neither where it stands nor in a repeat."""

    def in_place(block: SpanPairs) -> tuple[Ints, Ints]:
        src, tgt = (np.stack((side.start, side.end), axis=1) for side in block.sides(job))
        return src, tgt

    pairs = rowwise(SpanPairs.take, pairs, wanted)
    kept = without_overlap(*rowwise(in_place, pairs), pairs.confidence)
    pairs = rowwise(SpanPairs.take, pairs, kept)
    kept = without_overlap(*_by_content(job, prepared, pairs), pairs.confidence)
    return rowwise(SpanPairs.take, pairs, kept)


def _by_content(job: Job, prepared: Prepared, pairs: SpanPairs) -> tuple[Ints, Ints]:
    """The spans as stretches of one line, on which each distinct sentence or group lies once."""
    contents = [origins.content for origins in prepared.origins]

    def described(side: Side, content: Ints) -> tuple[Ints, Ints]:
        first, last = content[side.first], content[side.first + side.sizes - 1]
        opening = side.store.corpus.offsets[side.first, None]
        return first.astype(np.int64) << 32 | last, np.stack((side.start, side.end), 1) - opening

    def on_one_line(keys: Ints, spans: Ints) -> Ints:
        distinct, first = numbered(keys)
        lengths = np.zeros(len(first), np.int64)
        np.maximum.at(lengths, distinct, spans[:, 1])
        starts = offsets_of(lengths)
        return rowwise(lambda rows, own: starts[rows, None] + own, distinct, spans)

    src, tgt = rowwise(lambda block: tuple(map(described, block.sides(job), contents)), pairs)
    return on_one_line(*src), on_one_line(*tgt)
