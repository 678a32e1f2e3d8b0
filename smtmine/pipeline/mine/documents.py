"""The steps that align documents: plan once, align in shards, and rate the groups once."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from smtmine.confidence.constants import CONSTANTS
from smtmine.confidence.documents import document_pairs, in_order
from smtmine.confidence.matching import Shortlist
from smtmine.confidence.places import real_regions, retelling_odds
from smtmine.extract.classifier.pair_scores import Predictions
from smtmine.extract.documents.aligner import Aligned, align, fit
from smtmine.extract.documents.lattice import Collection
from smtmine.extract.documents.parameters import Parameters
from smtmine.extract.documents.regions import Regions, regions_of
from smtmine.extract.documents.sentences import Sentences
from smtmine.formats.stores.array_folder import (
    load_record,
    map_array,
    map_arrays,
    save_arrays,
    save_record,
)
from smtmine.pipeline.mine.shards import Job, Prepared
from smtmine.runtime.arrays import Floats, Ints, offsets_of
from smtmine.runtime.mapped import mapped

SHARD_SENTENCES = 10_000
_FITTING_SENTENCES = 4000
_MIN_ORDER = 0.1  # documents that are less likely to keep their order are not aligned


class Placed(NamedTuple):
    """Groups of sentences that were found by their place."""

    src: Ints  # the first sentence, in the store
    tgt: Ints
    sizes: Ints  # (groups, 2)
    related: Floats  # the probability that it is no accident
    plausible: Floats  # the same, but high too where a better pair of documents has its text
    in_step: Floats  # the expected number of groups in step in its region
    predictions: Predictions  # `whole` with what its neighbours say


def plan(job: Job, prepared: Prepared, shortlist: Shortlist, folder: Path) -> None:
    """Choose the regions to align, and fit the aligner to a sample of them."""
    src, tgt = _collections(job, prepared)
    if not (_has_documents(src.sentences) and _has_documents(tgt.sentences)):
        return
    documents, clues = document_pairs(
        shortlist, map_array(job.candidates, "leads"), src.sentences, tgt.sentences
    )
    order = in_order(documents)
    ordered = np.flatnonzero(order > _MIN_ORDER)
    if len(ordered):
        regions, pair = regions_of(documents.take(ordered))
        save_record(folder / "regions", regions)
        save_arrays(folder, order=order[ordered][pair], clues=clues[ordered][pair])
        save_record(folder / "parameters", fit(regions.sample(_FITTING_SENTENCES), src, tgt))


def shard_bounds(planned: Path) -> list[tuple[int, int]]:
    if not (planned / "regions").exists():
        return []
    regions = load_record(planned / "regions", Regions)
    shard = offsets_of((regions.ends - regions.starts).sum(axis=1))[:-1] // SHARD_SENTENCES
    cuts = np.flatnonzero(np.diff(shard, prepend=-1, append=-1)).tolist()
    return list(pairwise(cuts))


def align_shard(
    job: Job, prepared: Prepared, planned: Path, start: int, stop: int, folder: Path
) -> None:
    regions = load_record(planned / "regions", Regions).take(np.arange(start, stop))
    parameters = load_record(planned / "parameters", Parameters)
    aligned, evidence = align(regions, *_collections(job, prepared), parameters, job.model.networks)
    save_record(folder, aligned._replace(region=aligned.region + start))
    save_arrays(folder, evidence=evidence)


def placed_groups(prepared: Prepared, planned: Path, shards: list[Path]) -> Placed:
    if not shards:
        none, no_scores = np.zeros(0, np.int64), np.zeros(0, np.float32)
        predictions = Predictions._make(no_scores for _ in Predictions._fields)
        return Placed(none, none, none.reshape(0, 2), no_scores, no_scores, no_scores, predictions)
    aligned = mapped(load_record(shard, Aligned) for shard in shards)
    evidence = mapped(map_array(shard, "evidence") for shard in shards)
    (src, tgt), (order, clues) = prepared.sentences, map_arrays(planned, ("order", "clues"))
    real, alone = (
        (each * order)[aligned.region] for each in real_regions(aligned, evidence, clues)
    )
    return Placed(
        src.stored[aligned.starts[:, 0]],
        tgt.stored[aligned.starts[:, 1]],
        aligned.sizes,
        real * aligned.share,
        np.maximum(real, CONSTANTS.outdone * alone) * aligned.share,
        real * aligned.in_step,
        aligned.predictions._replace(
            whole=aligned.predictions.whole + retelling_odds(aligned, real * aligned.share)
        ),
    )


def _collections(job: Job, prepared: Prepared) -> tuple[Collection, Collection]:
    (src, tgt), tables = prepared.sentences, prepared.tables
    return Collection(src, job.src.text, tables.src), Collection(tgt, job.tgt.text, tables.tgt)


def _has_documents(sentences: Sentences) -> bool:
    """The odd line of two sentences does not make a list of sentences a collection of articles."""
    return bool(sentences.follows.sum() > len(sentences.follows) / 3)
