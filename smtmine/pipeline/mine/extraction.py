"""The steps from candidates to pairs with a confidence.

Shards score and search, and can run anywhere. The steps in `decisions` see all pairs at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from smtmine.confidence.matching import Classified
from smtmine.extract.classifier.fitted import weights_key
from smtmine.formats.stores.array_folder import load_record, map_array
from smtmine.pipeline.mine import decisions, documents, preparation, shards
from smtmine.pipeline.mine.job import Described, Job, Prepared
from smtmine.pipeline.mine.methods import Extraction
from smtmine.pipeline.mine.scored_pairs import ScoredPairs
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.pipeline.steps.executors import Executor
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.threads import chunks, prefetching

SHARD_CANDIDATES = 12_000


def extract(
    work: Workspace, executor: Executor, job: Job, extraction: Extraction, jobs: int | None
) -> ScoredPairs:
    """Find and judge the pairs of a job. This function alone knows the modes of extraction."""
    key = [job.src.folder.name, job.tgt.folder.name, job.candidates.name, job.model_key]
    described = Described(work.step("words", key, partial(preparation.describe, job)))
    steps, foreign = _Steps(work, executor, job, described), (0, 0)
    if job.retrieved and not extraction.as_published:
        proposed, foreign = steps.compete(not extraction.is_published, jobs)
    else:
        proposed = work.step("all candidates", key, partial(decisions.list_given, job))

    if extraction.is_published:
        search = partial(shards.published_fragments, extraction)
        parts = [steps.find_fragments(search, extraction.key(), proposed / "proposed")]
        aligned = None
    else:
        chosen = steps.judge_sentences(proposed)
        parts, aligned = [chosen / "sentences"], chosen / "aligned"
        if extraction.method == "auto":
            parts.append(steps.close_fragments(chosen / "hosts", 0))

    if extraction.as_published:
        decided = parts[0]  # every span is kept, and our confidence only describes it
    else:  # on the user's own pairs, a published method is left to the cut alone
        decided = steps.decide(parts, decisions.LISTED if aligned or job.retrieved else -np.inf)
    trimmed = decided
    if extraction.min_closeness:
        trimmed = steps.trim(decided, extraction.min_closeness, extraction.method == "auto")
    rows, untrimmed, groups = (
        load_record(p, SpanPairs) for p in (trimmed, decided, aligned or decided)
    )
    return ScoredPairs(
        job, extraction.method, _names([trimmed])[0], rows, untrimmed, groups, foreign
    )


@dataclass(frozen=True)
class _Steps:
    """The steps of one job. Each returns the folder in which it has stored its pairs."""

    work: Workspace
    executor: Executor
    job: Job
    described: Described

    def compete(self, align: bool, jobs: int | None) -> tuple[Path, tuple[int, int]]:
        """Propose the retrieved candidates that stand out, and the groups of aligned documents.

        The second result is the number of sentences of each side that are in a third language.
        """
        work, executor, job, described = self.work, self.executor, self.job, self.described
        key, bounds = described.folder.name, _bounds(len(job.sentences()[0]), SHARD_CANDIDATES)
        screen = partial(preparation.screen, job, described)
        tasks = [([key, b], partial(shards.classify_shard, job, described, *b)) for b in bounds]
        with prefetching(partial(work.step, "languages", key, screen), jobs) as screened:
            classified = work.steps("classifying candidates", tasks, executor)
        prepared = Prepared(described.folder, screened())

        def parts() -> Iterator[Classified]:
            for (start, stop), folder in zip(bounds, classified, strict=True):
                src, tgt = (np.array(side[start:stop]) for side in job.sentences())
                predictions = shards.load_predictions(folder)
                predictions.consistency[prepared.are_barred(src, tgt)] = 0
                yield Classified(np.arange(start, stop, dtype=np.int32), src, tgt, predictions)

        match = partial(decisions.match, job, prepared, parts, align)
        proposed = work.step("matches", [key, align, weights_key()], match)
        if align:
            tasks = [
                ([proposed.name, b], partial(documents.align_shard, job, prepared, proposed, *b))
                for b in documents.shard_bounds(proposed)
            ]
            aligned = work.steps("aligning documents", tasks, executor)
            merge = partial(decisions.merge, job, prepared, proposed, aligned)
            proposed = work.step("groups", proposed.name, merge)
        src, tgt = (int(side.sum()) for side in prepared.foreign)
        return proposed, (src, tgt)

    def judge_sentences(self, proposed: Path) -> Path:
        judged = self.in_shards("comparing words", None, shards.judge_pairs, proposed / "proposed")
        choose = partial(decisions.choose_sentences, self.job, self.described, proposed, judged)
        return self.work.step("sentences", _names(judged), choose)

    def find_fragments(self, search: shards.Task, key: object, hosts: Path) -> Path:
        found = self.in_shards("finding fragments", key, search, hosts)
        return self.work.step(
            "fragments", _names(found), partial(decisions.count_rivals, self.job, found)
        )

    def close_fragments(self, hosts: Path, least_closeness: float) -> Path:
        search = partial(shards.close_fragments, least_closeness)
        return self.find_fragments(search, least_closeness, hosts)

    def decide(self, parts: list[Path], least: float) -> Path:
        decide = partial(decisions.decide, self.job, self.described, parts, least)
        return self.work.step("pairs", [_names(parts), str(least)], decide)

    def trim(self, decided: Path, least_closeness: float, into_fragments: bool) -> Path:
        """Replace each pair that is not close enough by its close parts, or else drop it."""
        divide = partial(decisions.divide, decided, least_closeness)
        divided = self.work.step("loose pairs", [decided.name, least_closeness], divide)
        if not into_fragments:
            return divided / "close"
        parts = self.close_fragments(divided / "loose", least_closeness)
        return self.decide([divided / "close", parts], decisions.LISTED)

    def in_shards(self, name: str, key: object, task: shards.Task, listed: Path) -> list[Path]:
        """Run a function of `shards` on the `listed` pairs."""
        key = [key, _names([listed]), weights_key()]
        tasks = [
            (
                [key, bound],
                partial(shards.run_shard, task, self.job, self.described, listed, *bound),
            )
            for bound in _bounds(len(map_array(listed, "src")), SHARD_CANDIDATES // 4)
        ]
        return self.work.steps(name, tasks, self.executor)


def _names(paths: list[Path]) -> list[str]:
    """What identifies steps, or folders within steps, wherever the work folder lies."""
    return [f"{path.parent.name}/{path.name}" for path in paths]


def _bounds(total: int, size: int) -> list[tuple[int, int]]:
    return chunks(total, size) or [(0, 0)]
