"""The steps from candidates to pairs with a confidence. Shards find; the whole run decides."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.confidence.matching import Classified
from smtmine.formats.stores.array_folder import map_array, save_arrays
from smtmine.pipeline.mine import decisions, documents, shards
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.preparation import describe, screen
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.shards import Described, Job, Prepared
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.threads import chunks, prefetching

SHARD_CANDIDATES = 12_000


def extract(
    work: Workspace, executor: Executor, job: Job, extraction: Extraction, jobs: int | None
) -> ScoredPairs:
    key = [job.src.folder.name, job.tgt.folder.name, job.candidates.name, job.model_key]
    described = Described(work.step("words", key, partial(describe, job)))
    screening = partial(work.step, "languages", key, partial(screen, job, described))

    if extraction.as_published:
        prepared = Prepared(described.folder, screening())
        every = work.step("all candidates", job.candidates.name, partial(_list_all, job))
        decision = [prepared.folder.name, extraction.key()]
        found = _search(work, executor, job, prepared, every, decision, extraction)
        kept = work.step("pairs", decision, partial(decisions.keep_all, job, found))
        return ScoredPairs.load(job, extraction.method, prepared, None, kept)

    bounds = _bounds(len(job.sentences()[0]), SHARD_CANDIDATES)
    classify = partial(shards.classify_shard, job, described)
    tasks = [([described.folder.name, bound], partial(classify, *bound)) for bound in bounds]
    with prefetching(screening, jobs) as screened:
        classified = work.steps("classifying candidates", tasks, executor)
    prepared = Prepared(described.folder, screened())
    parts = partial(_classified, job, prepared, bounds, classified)

    match = partial(decisions.match, job, prepared, parts, extraction)
    latest = matched = work.step("matches", [prepared.folder.name, extraction.method], match)

    chosen = None
    if not extraction.is_published:  # which has no stage for whole sentences
        align = partial(documents.align_shard, job, prepared, matched)
        tasks = [
            ([matched.name, bound], partial(align, *bound))
            for bound in documents.shard_bounds(matched)
        ]
        aligned = work.steps("aligning documents", tasks, executor)
        choose = partial(decisions.choose_sentences, job, prepared, matched, aligned)
        latest = chosen = work.step("sentences", matched.name, choose)

    found, leftovers, decision = [], latest / "leftovers", [latest.name, extraction.key()]
    if extraction.method != "sentences":
        found = _search(work, executor, job, prepared, leftovers, decision, extraction)
    decided = work.step("pairs", decision, partial(decisions.decide, job, prepared, chosen, found))
    return ScoredPairs.load(job, extraction.method, prepared, chosen, decided)


def _search(
    work: Workspace,
    executor: Executor,
    job: Job,
    prepared: Prepared,
    listed: Path,
    key: object,
    extraction: Extraction,
) -> list[Path]:
    bounds = _bounds(len(map_array(listed, "numbers")), SHARD_CANDIDATES // 4)
    search = partial(shards.search_shard, job, prepared, listed)
    searches = [([key, bound], partial(search, *bound, extraction)) for bound in bounds]
    return work.steps("finding fragments", searches, executor)


def _list_all(job: Job, folder: Path) -> None:
    numbers = np.arange(len(job.sentences()[0]), dtype=np.int32)
    save_arrays(folder, numbers=numbers, context=np.zeros(len(numbers), np.float32))


def _bounds(total: int, size: int) -> list[tuple[int, int]]:
    return chunks(total, size) or [(0, 0)]


def _classified(
    job: Job, prepared: Prepared, bounds: list[tuple[int, int]], folders: list[Path]
) -> Iterator[Classified]:
    src_foreign, tgt_foreign = prepared.foreign
    for (start, stop), folder in zip(bounds, folders, strict=True):
        src, tgt = (np.array(side[start:stop]) for side in job.sentences())
        predictions = shards.load_predictions(folder)
        if job.retrieved:
            predictions.consistency[np.maximum(src_foreign[src], tgt_foreign[tgt]) > 0] = 0
        yield Classified(np.arange(start, stop, dtype=np.int32), src, tgt, predictions)
