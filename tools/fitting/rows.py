"""Labelled rows of the evidence table: the miner's proposals, and near misses made of them."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.special import logit

from fitting.corpora import Task
from smtmine.confidence.evidence import Evidence
from smtmine.confidence.model import judge
from smtmine.extract.fragments.comparison import Comparer, Comparison
from smtmine.formats.stores.array_folder import load_record
from smtmine.lexicon.words import CAPITALISED, NUMBER
from smtmine.pipeline.mine import decisions, shards
from smtmine.pipeline.mine.job import Described, Job
from smtmine.pipeline.mine.rounds import Rounds
from smtmine.pipeline.mine.span_pairs import SpanPairs
from smtmine.runtime.arrays import joined, offsets_of
from smtmine.text.corpus import Bitext, Corpus, Text

_ALTERED = 300  # true pairs of a run from which near misses are made


class Graded(NamedTuple):
    """The rows of one round, before any of them is chosen."""

    evidence: Evidence
    shares: np.ndarray  # (rows, 2): how much of each side is right; NaN if the gold does not say
    tokens: np.ndarray  # (rows, 4): the start and end of each side among all tokens
    sizes: np.ndarray  # (rows, 2) in characters


class Collected(NamedTuple):
    name: str
    corpus: str
    weight: float
    rounds: list[Graded]  # the first and the last
    altered: dict[str, Evidence]  # the rows of `same` are true, and the others false


def collect(task: Task, out: Path) -> Collected:
    """Mine a task, and watch the step that decides between the proposed pairs."""
    rounds, altered, decide = [], {}, decisions.decide

    def watch(
        job: Job, described: Described, parts: list[Path], least: float, folder: Path
    ) -> None:
        pairs = joined([load_record(part, SpanPairs) for part in parts])
        pairs = pairs.take(pairs.evidence["log_odds"] > -20)
        rounds[1:] = [_graded(task, job, pairs)]
        is_true = (rounds[-1].shares.min(axis=1) > 0.95) & (pairs.evidence["fragment"] == 0)
        altered.update(_near_misses(job, described.comparer(job.model), pairs.take(is_true)))
        decide(job, described, parts, least, folder)

    for step in (out / ".smtmine-work" / "steps").glob("pairs-*"):
        step.rename(step.with_name(f"old-{random.getrandbits(64)}"))  # so that it is watched again
    with (
        patch.object(decisions, "decide", watch),
        patch.object(shards, "CLOSE", 0.2),  # the loose fragments are seen too
        patch.object(decisions, "SURE", logit(0.97)),  # more pairs are searched for fragments
        patch.object(Rounds, "calibrated", lambda _, scored, __: scored),
    ):
        task.run(out=out)
    return Collected(*task[:3], rounds, altered)


def _graded(task: Task, job: Job, pairs: SpanPairs) -> Graded:
    sides = pairs.sides(job)
    spans = [[(s.doc, range(s.start, s.end)) for s in side.stretches()] for side in sides]
    shares = [task.grader(*pair) or (np.nan, np.nan) for pair in zip(*spans, strict=True)]
    tokens = np.stack([bound for side in sides for bound in (side.start, side.end)], axis=1)
    sizes = np.array([[len(span) for _, span in side] for side in spans]).T
    return Graded(pairs.evidence, np.reshape(shares, (-1, 2)), tokens, sizes)


Change = Callable[[int, list[int], list[int]], list[int] | None]
"""Alters one side of a pair, given its index, its tokens and the other side's; or gives None."""


def _near_misses(job: Job, comparer: Comparer, true: SpanPairs) -> Iterator[tuple[str, Evidence]]:
    """Each true pair with another number or name, a negation, or shuffled, in the same context."""
    generator = random.Random(0)
    true = true.take(np.arange(0, len(true.src), len(true.src) // _ALTERED + 1))
    text, words = true.text(job), (comparer.tables.src.words, comparer.tables.tgt.words)
    corpora = text.src.corpus, text.tgt.corpus

    def replacing(is_kind: list[np.ndarray]) -> Change:
        others = [c.tokens[own[c.tokens]].tolist() for c, own in zip(corpora, is_kind, strict=True)]

        def change(side: int, tokens: list[int], _: list[int]) -> list[int] | None:
            if not (places := [k for k, token in enumerate(tokens) if is_kind[side][token] and k]):
                return None
            at, other = generator.choice(places), generator.choice(others[side])
            return None if other in tokens else [*tokens[:at], other, *tokens[at + 1 :]]

        return change

    strengths = [facts.negation for facts in comparer.facts]
    negators = [
        c.tokens[s[c.tokens] > 0.5].tolist() for c, s in zip(corpora, strengths, strict=True)
    ]

    def negated(side: int, tokens: list[int], _: list[int]) -> list[int] | None:
        if strengths[side][tokens].max() > 0.5:
            return [token for token in tokens if not strengths[side][token]] or None
        at = generator.randrange(len(tokens))
        return negators[side] and [*tokens[:at], generator.choice(negators[side]), *tokens[at:]]

    def shuffled(_: int, tokens: list[int], __: list[int]) -> list[int] | None:
        return len(tokens) > 6 and [*generator.sample(tokens[:-1], len(tokens) - 1), tokens[-1]]

    changes = {
        "same": lambda _, tokens, __: tokens,
        "number": replacing([own["shape"] == NUMBER for own in words]),
        "name": replacing([(w["shape"] == CAPITALISED) & (w["information"] > 8) for w in words]),
        "negation": negated,
        "order": shuffled,
    }
    for name, change in changes.items():
        rows, made = [], []
        for row in range(len(text)):
            pair, side = [c.sentence(row).tolist() for c in corpora], generator.randrange(2)
            if changed := change(side, pair[side], pair[1 - side]):
                rows.append(row)
                made.append((changed, pair[1]) if side == 0 else (pair[0], changed))
        if rows:
            yield name, _judged_in_context(comparer, text, made, true.evidence[rows])


def _judged_in_context(comparer: Comparer, like: Bitext, made: list, table: Evidence) -> Evidence:
    src, tgt = (
        Text(
            own.vocabulary,
            Corpus(np.concatenate(side, dtype=np.int32), offsets_of(list(map(len, side)))),
        )
        for own, side in zip((like.src, like.tgt), zip(*made, strict=True), strict=True)
    )
    neighbours = table["similarity"] - table["margin"]
    judge(table, Comparison(comparer, Bitext(src, tgt)))
    table["margin"] = table["retrieved"] * (table["similarity"] - neighbours)
    return table
