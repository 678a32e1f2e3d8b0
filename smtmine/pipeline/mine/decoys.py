"""A round is calibrated by mining a sample of the source with its real and its decoy candidates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.confidence.calibration import decoy_shift
from smtmine.formats.stores.array_folder import map_array, save_arrays
from smtmine.pipeline.mine.job import SIDES, Job
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.retrieve.decoys import decoy_sample


def calibrate(
    work: Workspace, job: Job, decoys: Path, extract: Callable[[Job], ScoredPairs]
) -> dict[str, float]:
    """Find the `shift` of a job's log odds, and count the likely pairs that it rests on.

    `decoys` holds the decoy candidates. The sample's real candidates are judged anew, since a
    sample has fewer competitors than the whole, and the two lists must be alike in that.
    """

    def sampled(whole: Job) -> SpanPairs:
        sample = work.step("sampled candidates", whole.candidates.name, partial(_sample, whole))
        return extract(replace(job, candidates=sample)).rows

    real, chance = sampled(job), sampled(replace(job, candidates=decoys))
    # A story that is reprinted for months meets its true translation among the decoys too.
    chance = chance.take(~np.isin(chance.hashes(job), real.hashes(job)))
    real_odds, decoy_odds = real.evidence["log_odds"], chance.evidence["log_odds"]
    likely, by_chance = int((real_odds > 0).sum()), int((decoy_odds > 0).sum())
    unmatched = 1 - max(likely - by_chance, 0) / (len(decoy_sample(job.src).sentences()) + 1)
    shift = decoy_shift(real_odds, decoy_odds, unmatched)
    return {"sampled pairs": likely, "decoys": by_chance, "shift": shift}


def _sample(job: Job, folder: Path) -> None:
    """Keep the sample's candidates. Even a search for its decoys adds some for other passages."""
    chosen = np.isin(job.sentences()[0], decoy_sample(job.src).sentences())
    save_arrays(folder, **{n: map_array(job.candidates, n)[chosen] for n in (*SIDES, "leads")})
