"""The steps that align documents: plan once, align in shards, and gather the groups."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

import numpy as np

from smtmine.confidence.documents import document_pairs, in_order
from smtmine.confidence.evidence import fill, new_rows
from smtmine.confidence.matching import Matcher, Shortlist
from smtmine.confidence.regions import place_columns
from smtmine.extract.documents.aligner import Aligned, align, fit
from smtmine.extract.documents.lattice import Collection
from smtmine.extract.documents.parameters import Parameters
from smtmine.extract.documents.regions import Regions, regions_of
from smtmine.extract.documents.sentences import Sentences
from smtmine.formats.stores.array_folder import (
    load_record,
    map_array,
    save_arrays,
    save_record,
)
from smtmine.pipeline.mine.job import Job, Prepared
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import offsets_of
from smtmine.runtime.mapped import mapped, rowwise

SHARD_SENTENCES = 10_000
_FITTING_SENTENCES = 4000
_MIN_ORDER = 0.1  # documents that are less likely to keep their order are not aligned


def plan(job: Job, prepared: Prepared, shortlist: Shortlist, folder: Path) -> None:
    """Choose the regions to align, and fit the aligner to a sample of them."""
    src, tgt = _collections(job, prepared)
    if not (_has_documents(src.sentences) and _has_documents(tgt.sentences)):
        return
    leads, trained = map_array(job.candidates, "leads"), job.model.about.has_networks
    documents = document_pairs(shortlist, leads, src.sentences, tgt.sentences, trained)
    order = in_order(documents)
    ordered = np.flatnonzero(order > _MIN_ORDER)
    if len(ordered):
        regions, pair = regions_of(documents.take(ordered))
        save_record(folder / "regions", regions)
        save_arrays(folder, order=order[ordered][pair])
        save_record(folder / "parameters", fit(regions.sample(_FITTING_SENTENCES), src, tgt))


def shard_bounds(planned: Path) -> list[tuple[int, int]]:
    """Divide the planned regions into shards, and return the start and the end of each."""
    if not (planned / "regions").exists():
        return []
    regions = load_record(planned / "regions", Regions)
    shard = offsets_of((regions.ends - regions.starts).sum(axis=1))[:-1] // SHARD_SENTENCES
    cuts = np.flatnonzero(np.diff(shard, prepend=-1, append=-1)).tolist()
    return list(pairwise(cuts))


def align_shard(
    job: Job, prepared: Prepared, planned: Path, start: int, stop: int, folder: Path
) -> None:
    """Align the planned regions from `start` to `stop`, and store their groups in `folder`."""
    regions = load_record(planned / "regions", Regions).take(np.arange(start, stop))
    parameters = load_record(planned / "parameters", Parameters)
    aligned, evidence = align(regions, *_collections(job, prepared), parameters, job.model.networks)
    save_record(folder, aligned._replace(region=aligned.region + start))
    save_arrays(folder, evidence=evidence)


def aligned_groups(
    job: Job, prepared: Prepared, matcher: Matcher, planned: Path, shards: list[Path]
) -> SpanPairs:
    """Join the groups of all shards, each with the evidence of its place and of its margin."""
    if not shards:
        return SpanPairs.whole(job, np.zeros(0, np.int32), np.zeros(0, np.int32), new_rows(0))
    aligned = mapped(load_record(shard, Aligned) for shard in shards)
    sentences = prepared.sentences

    def described(groups: Aligned) -> SpanPairs:
        src, tgt = (sentences[side].stored[groups.starts[:, side]] for side in (0, 1))
        evidence = new_rows(len(src), matcher.columns(src, tgt, groups.predictions))
        return SpanPairs.whole(job, src, tgt, evidence, groups.sizes)

    pairs = rowwise(described, aligned)
    of_regions = mapped(map_array(s, "evidence") for s in shards)
    fill(pairs.evidence, place_columns(aligned, of_regions, map_array(planned, "order")))
    return rowwise(SpanPairs.take, pairs, ~prepared.are_barred(pairs.src, pairs.tgt))


def _collections(job: Job, prepared: Prepared) -> tuple[Collection, Collection]:
    (src, tgt), tables = prepared.sentences, prepared.tables
    return Collection(src, job.src.text, tables.src), Collection(tgt, job.tgt.text, tables.tgt)


def _has_documents(sentences: Sentences) -> bool:
    """Whether the text is articles. A list of sentences may have the odd line with two of them."""
    return bool(sentences.follows.sum() > len(sentences.follows) / 3)
