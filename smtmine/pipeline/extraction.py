"""The steps from candidates to pairs with a confidence. Shards find; the whole run decides."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import MIN_CONFIDENCE
from smtmine.extract.fragments import Findings, given_confidence, retrieved_confidence
from smtmine.extract.matching import Judged, Matches, document_pairs, match_given, match_rivals
from smtmine.extract.rivals import Support
from smtmine.extract.selection import without_overlap
from smtmine.formats.array_folder import ArrayWriter, map_array, map_arrays, save_arrays
from smtmine.pipeline import shards
from smtmine.pipeline.executors import Executor
from smtmine.pipeline.methods import Extraction
from smtmine.pipeline.mined import Mined
from smtmine.pipeline.shards import Job
from smtmine.pipeline.workspace import Workspace
from smtmine.runtime.threads import chunks

SHARD_CANDIDATES = 20_000
_SURE = 0.5  # a match above this keeps its sentences; below, fragments compete for them
_MIN_SHARING = -2.5  # log odds; among retrieved candidates, `auto` looks at no others


def extract(work: Workspace, executor: Executor, job: Job, extraction: Extraction) -> Mined:
    key = [job.src.folder.name, job.tgt.folder.name, job.candidates.name, job.model_key]
    prepared = work.step("words", key, partial(shards.prepare, job))
    bounds = _bounds(len(job.sentences()[0]), SHARD_CANDIDATES)
    tasks = [
        ([prepared.name, bound], partial(shards.judge_shard, job, prepared, *bound))
        for bound in bounds
    ]
    judged = list(zip(bounds, work.steps("judging sentences", tasks, executor), strict=True))

    def parts() -> Iterator[Judged]:
        for (start, stop), folder in judged:
            src, tgt = (np.array(side[start:stop]) for side in job.sentences())
            yield Judged(
                np.arange(start, stop, dtype=np.int32), src, tgt, shards.load_verdicts(folder)
            )

    def match(folder: Path) -> None:
        origins = shards.load_origins(prepared)
        matches = (
            match_rivals(parts, *origins) if job.retrieved else match_given(Judged.join(parts()))
        )
        save_arrays(folder, **matches._asdict())

    matched = work.step("matches", prepared.name, match)
    matches = Matches(*map_arrays(matched, Matches._fields))
    found: list[Path] = []
    if extraction.method != "sentences":
        published = extraction.is_published
        choose = partial(_choose_leftovers, job, prepared, parts(), None if published else matches)
        leftovers = work.step("leftovers", [matched.name, published], choose)
        search = partial(shards.search_shard, job, prepared, leftovers)
        tasks = [
            ([leftovers.name, extraction.key(), bound], partial(search, *bound, extraction))
            for bound in _bounds(len(map_array(leftovers, "numbers")), SHARD_CANDIDATES // 4)
        ]
        found = work.steps("finding fragments", tasks, executor)
    decide = partial(_decide, job, prepared, matches, found, extraction)
    return Mined.load(
        job, extraction.method, work.step("pairs", [matched.name, extraction.key()], decide)
    )


def _bounds(total: int, size: int) -> list[tuple[int, int]]:
    return chunks(total, size) or [(0, 0)]


def _choose_leftovers(
    job: Job, prepared: Path, parts: Iterator[Judged], matches: Matches | None, folder: Path
) -> None:
    """The candidates that may share a part, neither of whose sentences is in a sure match."""
    origins = shards.load_origins(prepared)
    taken = [np.zeros(len(side.content), np.bool_) for side in origins]
    if matches:
        for marks, side, sentences in zip(taken, origins, job.sentences(), strict=True):
            marks[side.content[sentences[matches.number[matches.confidence > _SURE]]]] = True
    with ArrayWriter(folder) as writer:
        for part in parts:
            left = ~taken[0][origins[0].content[part.src]] & ~taken[1][origins[1].content[part.tgt]]
            if matches and job.retrieved:
                left &= part.verdicts.sharing > _MIN_SHARING
            writer.append("numbers", part.number[left])


def _decide(
    job: Job,
    prepared: Path,
    matches: Matches,
    found: list[Path],
    extraction: Extraction,
    folder: Path,
) -> None:
    """Put sentences and fragments together, best first, so that no token is used twice."""
    src, tgt = shards.load_origins(prepared)
    sources, targets = job.sentences()
    rows = []
    if not extraction.is_published:
        number = matches.number[matches.confidence >= MIN_CONFIDENCE / 2]
        confidence = matches.confidence[matches.confidence >= MIN_CONFIDENCE / 2]
        spans = np.zeros((len(number), 4), np.int16)
        spans[:, 1], spans[:, 3] = (
            job.src.corpus.lengths[sources[number]],
            job.tgt.corpus.lengths[targets[number]],
        )
        rows.append((number, spans, confidence))
    if found:
        findings = Findings.join([shards.load_findings(shard) for shard in found])
        if job.retrieved:
            matched = sources[matches.number], targets[matches.number]
            support = Support(document_pairs(src, tgt, *matched), matched[0], matches.related)
            own = sources[findings.number], targets[findings.number]
            confidence = retrieved_confidence(
                findings, support.shared(document_pairs(src, tgt, *own), own[0])
            )
        else:
            confidence = given_confidence(findings)
        rows.append((findings.number, findings.spans, confidence.astype(np.float32)))
    number, spans, confidence = map(np.concatenate, zip(*rows, strict=True))
    kept = without_overlap(
        src.content[sources[number]],
        spans[:, :2],
        tgt.content[targets[number]],
        spans[:, 2:],
        confidence,
    )
    order = np.flatnonzero(kept)[np.lexsort((spans[kept, 0], number[kept]))]
    save_arrays(
        folder, number=number[order], spans=spans[order], confidence=confidence[order].round(4)
    )
