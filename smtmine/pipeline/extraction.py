"""The steps from candidates to pairs with a confidence. Shards find; the whole run decides."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.extract.calibration import MIN_CONFIDENCE
from smtmine.extract.fragments import Findings, given_confidence, retrieved_confidence
from smtmine.extract.matching import Judged, Matches, match_given, match_rivals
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
_SURE = 0.7  # a match above this keeps its sentences; below, fragments compete for them
_MIN_PROMISE = 0.5  # log odds; retrieved candidates below this are not searched for fragments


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

    match = partial(_match, job, prepared, parts, extraction.is_published)
    matched = work.step("matches", [prepared.name, extraction.is_published], match)
    found: list[Path] = []
    if extraction.method != "sentences":
        search = partial(shards.search_shard, job, prepared, matched / "leftovers")
        searches = [
            ([matched.name, extraction.key(), bound], partial(search, *bound, extraction))
            for bound in _bounds(
                len(map_array(matched / "leftovers", "numbers")), SHARD_CANDIDATES // 4
            )
        ]
        found = work.steps("finding fragments", searches, executor)
    matches = None if extraction.is_published else Matches(*map_arrays(matched, Matches._fields))
    decided = work.step(
        "pairs", [matched.name, extraction.key()], partial(_decide, job, prepared, matches, found)
    )
    return Mined.load(job, extraction.method, decided)


def _bounds(total: int, size: int) -> list[tuple[int, int]]:
    return chunks(total, size) or [(0, 0)]


def _match(
    job: Job, prepared: Path, parts: Callable[[], Iterator[Judged]], published: bool, folder: Path
) -> None:
    """Match whole sentences, and list the candidates that are left to search for fragments.

    A published method has no stage for whole sentences, so all are left to it.
    """
    src, tgt = shards.load_origins(prepared)
    if job.retrieved:
        matches, setting = match_rivals(parts, src, tgt)
    else:
        matches, setting = match_given(Judged.join(parts())), None
    save_arrays(folder, **matches._asdict())
    src_free, tgt_free = (np.ones(len(side.content), np.bool_) for side in (src, tgt))
    sources, targets = (
        side[matches.number[matches.confidence > _SURE]] for side in job.sentences()
    )
    src_free[src.content[sources]] = tgt_free[tgt.content[targets]] = published
    with ArrayWriter(folder / "leftovers") as writer:
        for part in parts():
            part = part.take(
                np.flatnonzero(src_free[src.content[part.src]] & tgt_free[tgt.content[part.tgt]])
            )
            context = setting.context(part) if setting else np.zeros(len(part.number), np.float32)
            promising = (part.verdicts.sharing + context > _MIN_PROMISE) | (setting is None)
            writer.append("numbers", part.number[promising])
            writer.append("context", context[promising])


def _decide(
    job: Job, prepared: Path, matches: Matches | None, found: list[Path], folder: Path
) -> None:
    """Put sentences and fragments together, best first, so that no token is used twice."""
    src, tgt = shards.load_origins(prepared)
    sources, targets = job.sentences()
    rows: list[tuple[np.ndarray, ...]] = []
    if matches:
        whole = np.zeros((len(matches.number), 4), np.int16)
        whole[:, 1] = job.src.corpus.lengths[sources[matches.number]]
        whole[:, 3] = job.tgt.corpus.lengths[targets[matches.number]]
        rows.append((matches.number, whole, matches.confidence))
    if found:
        findings = Findings.join([shards.load_findings(shard) for shard in found])
        sentences = src.content[sources[findings.number]], tgt.content[targets[findings.number]]
        sure = (
            retrieved_confidence(findings, *sentences)
            if job.retrieved
            else given_confidence(findings)
        )
        rows.append((findings.number, findings.spans, sure.astype(np.float32)))
    # On the user's own pairs, a published method keeps whatever its own thresholds pass.
    lowest = MIN_CONFIDENCE if matches or job.retrieved else 0
    number, spans, confidence = map(np.concatenate, zip(*rows, strict=True))
    number, spans, confidence = (
        column[confidence >= lowest] for column in (number, spans, confidence)
    )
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
