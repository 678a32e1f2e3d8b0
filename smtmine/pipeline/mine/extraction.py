"""The steps from candidates to pairs with a confidence. Shards find; the whole run decides."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.confidence.calibration import MIN_CONFIDENCE
from smtmine.confidence.fragments import Fragments, given_confidence, retrieved_confidence
from smtmine.confidence.matching import Classified, MarginMatcher, Matches, Parts, match_given
from smtmine.confidence.selection import without_overlap
from smtmine.formats.stores.array_folder import ArrayWriter, map_array, map_arrays, save_arrays
from smtmine.pipeline.mine import shards
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.shards import Job
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.arrays import Ints
from smtmine.runtime.threads import chunks

SHARD_CANDIDATES = 20_000
_SURE = 0.7  # a match above this keeps its sentences; below, fragments compete for them
_MIN_SHARING = 0.5  # log odds; retrieved candidates below this are not searched for fragments


def extract(work: Workspace, executor: Executor, job: Job, extraction: Extraction) -> ScoredPairs:
    key = [job.src.folder.name, job.tgt.folder.name, job.candidates.name, job.model_key]
    prepared = work.step("words", key, partial(shards.prepare, job))

    bounds = _bounds(len(job.sentences()[0]), SHARD_CANDIDATES)
    classify = partial(shards.classify_shard, job, prepared)
    tasks = [([prepared.name, bound], partial(classify, *bound)) for bound in bounds]
    parts = partial(_classified, job, bounds, work.steps("classifying candidates", tasks, executor))

    match = partial(_match, job, prepared, parts, extraction)
    matched = work.step("matches", [prepared.name, extraction.method], match)
    matches = None if extraction.is_published else Matches(*map_arrays(matched, Matches._fields))

    found, leftovers, decision = [], matched / "leftovers", [matched.name, extraction.key()]
    if extraction.method != "sentences":
        bounds = _bounds(len(map_array(leftovers, "numbers")), SHARD_CANDIDATES // 4)
        search = partial(shards.search_shard, job, prepared, leftovers)
        searches = [([decision, bound], partial(search, *bound, extraction)) for bound in bounds]
        found = work.steps("finding fragments", searches, executor)
    decided = work.step("pairs", decision, partial(_decide, job, prepared, matches, found))
    return ScoredPairs.load(job, extraction.method, decided)


def _bounds(total: int, size: int) -> list[tuple[int, int]]:
    return chunks(total, size) or [(0, 0)]


def _classified(
    job: Job, bounds: list[tuple[int, int]], folders: list[Path]
) -> Iterator[Classified]:
    for (start, stop), folder in zip(bounds, folders, strict=True):
        src, tgt = (np.array(side[start:stop]) for side in job.sentences())
        yield Classified(
            np.arange(start, stop, dtype=np.int32), src, tgt, shards.load_predictions(folder)
        )


def _match(job: Job, prepared: Path, parts: Parts, extraction: Extraction, folder: Path) -> None:
    """Match whole sentences, and list the candidates that are left to search for fragments.

    A published method has no stage for whole sentences, so all are left to it.
    """
    src, tgt = shards.load_origins(prepared)
    if job.retrieved:
        matcher = MarginMatcher(parts, src, tgt)
        matches, support = matcher.match()
    else:
        matches = match_given(Classified.join(parts()))
    save_arrays(folder, **matches._asdict())
    if extraction.method == "sentences":
        return
    src_free, tgt_free = (np.ones(len(side.content), np.bool_) for side in (src, tgt))
    sure, (sources, targets) = matches.number[matches.confidence > _SURE], job.sentences()
    if not extraction.is_published:
        src_free[src.content[sources[sure]]] = tgt_free[tgt.content[targets[sure]]] = False
    with ArrayWriter(folder / "leftovers") as writer:
        for part in parts():
            free = part.take(src_free[src.content[part.src]] & tgt_free[tgt.content[part.tgt]])
            numbers, context = free.number, np.zeros(len(free.number), np.float32)
            if job.retrieved:
                context = matcher.context(free, support)
                promising = free.predictions.sharing + context > _MIN_SHARING
                numbers, context = numbers[promising], context[promising]
            writer.append("numbers", numbers)
            writer.append("context", context)


def _decide(
    job: Job, prepared: Path, matches: Matches | None, found: list[Path], folder: Path
) -> None:
    """Put sentences and fragments together, best first, so that no token is used twice."""
    (src, tgt), (sources, targets) = shards.load_origins(prepared), job.sentences()

    def contents(number: Ints) -> tuple[Ints, Ints]:
        return src.content[sources[number]], tgt.content[targets[number]]

    rows: list[tuple[np.ndarray, ...]] = []
    if matches:
        whole = np.zeros((len(matches.number), 4), np.int16)
        whole[:, 1] = job.src.corpus.lengths[sources[matches.number]]
        whole[:, 3] = job.tgt.corpus.lengths[targets[matches.number]]
        rows.append((matches.number, whole, matches.confidence))
    if found:
        fragments = Fragments.join([shards.load_fragments(shard) for shard in found])
        if job.retrieved:
            probability = retrieved_confidence(fragments, *contents(fragments.number))
        else:
            probability = given_confidence(fragments)
        rows.append((fragments.number, fragments.spans, probability.astype(np.float32)))
    number, spans, confidence = map(np.concatenate, zip(*rows, strict=True))
    # On the user's own pairs, a published method keeps whatever its own thresholds pass.
    kept = np.flatnonzero(confidence >= (MIN_CONFIDENCE if matches or job.retrieved else 0))
    source, target = contents(number[kept])
    kept = kept[without_overlap(source, spans[kept, :2], target, spans[kept, 2:], confidence[kept])]
    kept = kept[np.lexsort((spans[kept, 0], number[kept]))]
    save_arrays(folder, number=number[kept], spans=spans[kept])
    save_arrays(folder, confidence=confidence[kept].round(4))
