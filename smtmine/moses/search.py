"""Phrase-based beam search (Koehn 2004), for one sentence.

Stack `k` holds hypotheses that cover `k` source words. It is filled from the stacks before it,
best first: every way to extend a hypothesis by a span is an *edge*, which offers the span's
options in the order of their promise. Only the most promising few meet the language model, as in
cube pruning (Huang and Chiang 2007).
"""

from typing import NamedTuple

import numpy as np

from smtmine.formats.moses.phrase_table import DISCONTINUOUS, MONOTONE, SWAP
from smtmine.lm.automaton import SENTENCE_START, Automaton, Queries, score_phrases
from smtmine.moses.options import NO_PHRASE, Options
from smtmine.moses.system import DISTORTION, LM, Limits
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.containers import EMPTY, drop_top, heapify, mix, sift_down, slot_of, table_size
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64

NONE = -1

HYPOTHESIS = np.dtype(
    [
        ("score", np.float64),
        ("future", np.float64),  # an estimate for the words that are left
        ("covered", np.int64),  # bit b: whether the word at first_gap + b is translated
        ("first_gap", np.int32),
        ("start", np.int32),  # the source span of the last phrase
        ("end", np.int32),
        ("option", np.int32),
        ("previous", np.int32),
        ("alternative", np.int32),  # the next best of the hypotheses recombined with this one
    ]
)
_EDGE = np.dtype(
    [
        ("score", np.float64),  # of the hypothesis, with distortion and its side of reordering
        ("future", np.float64),
        ("covered", np.int64),
        ("first_gap", np.int32),
        ("start", np.int32),
        ("end", np.int32),
        ("previous", np.int32),
        ("orientation", np.int32),
        ("rank", np.int32),  # the next option on offer
        ("last_rank", np.int32),
    ],
    align=True,
)


class Problem(NamedTuple):
    spans: Ints  # (words, lengths)
    options: Options
    weights: Floats
    limits: Limits
    keep_alternatives: bool


class Search(NamedTuple):
    """The hypotheses so far, and room to work in."""

    hypotheses: np.ndarray
    states: Ints  # (language models, hypotheses)
    log_probs: Floats  # likewise, of the last phrase
    stacks: Ints  # (words + 1, 3): the first of each, its end, and the end of its alternatives
    gap_costs: Floats  # (words + 1, lengths + 1): the future cost of a short stretch
    tail_costs: Floats  # (words + 1): that of the rest of the sentence
    edges: np.ndarray
    candidates: np.ndarray
    queries: Queries  # with a row of states and of log_probs for each language model
    priorities: Floats
    items: Ints
    keys: Ints
    latest: Ints  # for each key, the worst hypothesis that has it so far


def begin(problem: Problem, models: int) -> Search:
    (words, lengths), limits = problem.spans.shape, problem.limits
    stack = min(limits.stack, limits.pops)
    room = max(stack * lengths * (limits.distortion + 1), limits.pops)
    most = 1 + words * (stack + limits.pops * problem.keep_alternatives)
    search = Search(
        np.empty(most, HYPOTHESIS),
        np.empty((models, most), np.int32),
        np.empty((models, most), np.float32),
        np.empty((words + 1, 3), np.int64),
        np.empty((words + 1, limits.distortion + 1)),
        np.empty(words + 1),
        np.empty(room, _EDGE),
        np.empty(limits.pops, HYPOTHESIS),
        Queries.room_for(limits.pops, models),
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(table_size(stack), np.int64),
        np.empty(table_size(stack), np.int64),
    )
    search.hypotheses[0] = (0, 0, 0, 0, 0, 0, NONE, NONE, NONE)
    search.states[:, 0] = SENTENCE_START
    search.stacks[0] = 0, 1, 1
    _estimate_futures(problem.spans, problem.options.estimates, search.gap_costs, search.tail_costs)
    return search


@kernel
def fill_stacks(problem: Problem, search: Search, lms: tuple[Automaton, ...]) -> None:
    words, targets = len(problem.spans), problem.options.targets
    for covered in range(1, words + 1):
        count = propose(problem, search, covered)
        for model in range(len(lms)):
            score_phrases(lms[model], targets, search.queries, model, count, covered == words)
        admit(problem, search, covered, count)


@kernel
def _estimate_futures(spans: Ints, estimates: Floats, gaps: Floats, tails: Floats) -> None:
    """The best score of each stretch, by phrases out of context (Koehn 2004, section 3.5)."""
    for start in range(len(spans), -1, -1):
        tails[start] = 0.0 if start == len(spans) else -np.inf
        for width in range(gaps.shape[1]):
            gaps[start, width] = -np.inf if width else 0.0
        for length in range(1, min(spans.shape[1], len(spans) - start) + 1):
            if spans[start, length - 1] != NO_PHRASE:
                first = estimates[spans[start, length - 1]]
                tails[start] = max(tails[start], first + tails[start + length])
                for width in range(length, gaps.shape[1]):
                    rest = gaps[start + length, width - length]
                    gaps[start, width] = max(gaps[start, width], first + rest)


@kernel(inline=True)
def orientation_of(previous_start: int, previous_end: int, start: int, end: int) -> int:
    if start == previous_end:
        return MONOTONE
    return SWAP if end == previous_start else DISCONTINUOUS


@kernel
def _find_edges(problem: Problem, search: Search, covered: int) -> int:
    """List every way to reach a stack. Returns their number."""
    spans, options, limit = problem.spans, problem.options, problem.limits.distortion
    gap_costs, tail_costs = search.gap_costs, search.tail_costs
    jump_cost = problem.weights[DISTORTION]
    count = 0
    for length in range(1, min(spans.shape[1], covered) + 1):
        source_stack = covered - length
        for previous in range(search.stacks[source_stack, 0], search.stacks[source_stack, 1]):
            old = search.hypotheses[previous]
            # A phrase that leaves a gap must end where a jump back to it is still allowed.
            for skipped in range(max(limit - length, 0) + 1):
                start = old["first_gap"] + skipped
                end, jump = start + length, abs(start - old["end"])
                if end > len(spans):
                    break
                phrase, taken = spans[start, length - 1], ((1 << min(length, 63)) - 1) << skipped
                if phrase == NO_PHRASE or old["covered"] & taken or jump > limit:
                    continue
                edge = search.edges[count]
                count += 1
                edge["previous"], edge["start"], edge["end"] = previous, start, end
                edge["orientation"] = orientation_of(old["start"], old["end"], start, end)
                edge["rank"] = options.offsets[phrase]
                edge["last_rank"] = options.offsets[phrase + 1] - 1
                edge["score"] = old["score"] - jump_cost * jump
                if old["option"] != NONE:
                    edge["score"] += options.reordering[old["option"], 3 + edge["orientation"]]

                if skipped:
                    at, bits = int64(old["first_gap"]), old["covered"] | taken
                else:
                    at, bits = end, old["covered"] >> min(length, 63)
                while bits & 1:
                    at, bits = at + 1, bits >> 1
                edge["first_gap"], edge["covered"] = at, bits
                # The jump back to a gap is charged at once (Moore and Quirk 2007).
                future, gap_start = -max(jump_cost, 0.0) * max(end - at, 0), at
                while bits:
                    if bits & 1:
                        future += gap_costs[gap_start, at - gap_start]
                        gap_start = at + 1
                    at, bits = at + 1, bits >> 1
                edge["future"] = future + tail_costs[gap_start]
    return count


@kernel
def propose(problem: Problem, search: Search, covered: int) -> int:
    """Make the most promising candidates for a stack, with their queries. Returns their number."""
    options, priorities, items = problem.options, search.priorities, search.items
    size = _find_edges(problem, search, covered)
    for item in range(size):
        edge = search.edges[item]
        promise = options.promises[edge["orientation"], edge["rank"]]
        priorities[item], items[item] = edge["score"] + edge["future"] + promise, item
    heapify(priorities, items, size)

    count, floor = 0, priorities[0] - problem.limits.beam
    while count < problem.limits.pops and size > 0 and priorities[0] >= floor:
        edge, new = search.edges[items[0]], search.candidates[count]
        orientation = edge["orientation"]
        option = options.ranked[orientation, edge["rank"]]
        own_score = options.scores[option] + options.reordering[option, orientation]
        new["score"], new["future"] = edge["score"] + own_score, edge["future"]
        new["first_gap"], new["covered"] = edge["first_gap"], edge["covered"]
        new["start"], new["end"], new["option"] = edge["start"], edge["end"], option
        new["previous"], new["alternative"] = edge["previous"], NONE
        for model in range(len(search.states)):
            search.queries.states[model, count] = search.states[model, edge["previous"]]
        search.queries.phrases[count] = option
        count += 1
        if edge["rank"] == edge["last_rank"]:
            size = drop_top(priorities, items, size)
        else:
            edge["rank"] += 1
            promise = options.promises[orientation, edge["rank"]]
            priorities[0] = edge["score"] + edge["future"] + promise
            sift_down(priorities, items, size, int64(0))
    return count


@kernel
def admit(problem: Problem, search: Search, covered: int, count: int) -> None:
    """Add the language models' scores, then recombine and prune the candidates into a stack."""
    hypotheses, keys, latest = search.hypotheses, search.keys, search.latest
    priorities, items, limits = search.priorities, search.items, problem.limits
    queries, models = search.queries, len(search.states)
    for item in range(count):
        new = search.candidates[item]
        for model in range(models):
            new["score"] += problem.weights[LM + model] * queries.log_probs[model, item]
        priorities[item], items[item] = new["score"] + new["future"], item
    heapify(priorities, items, count)
    for slot in range(len(keys)):
        keys[slot] = EMPTY

    first = stop = search.stacks[covered - 1, 2]
    full = spare = first + min(limits.stack, count)  # alternatives go after the stack's room
    floor = priorities[0] - limits.beam
    while count > 0 and priorities[0] >= floor and (stop < full or problem.keep_alternatives):
        item = items[0]
        new = search.candidates[item]
        count = drop_top(priorities, items, count)
        key = int64(0)  # complete translations all recombine
        if covered < len(problem.spans):
            key = mix(key, new["covered"])
            key = mix(key, int64(new["start"]) << 32 | new["end"])
            key = mix(key, int64(new["first_gap"]) << 32 | problem.options.outlooks[new["option"]])
            for model in range(models):
                key = mix(key, queries.states[model, item])
        slot = slot_of(keys, key)
        if keys[slot] == EMPTY and stop < full:
            keys[slot], place, stop = key, stop, stop + 1
        elif keys[slot] != EMPTY and problem.keep_alternatives:
            hypotheses[latest[slot]]["alternative"] = spare
            place, spare = spare, spare + 1
        else:
            continue
        latest[slot], hypotheses[place] = place, new
        for model in range(models):
            search.states[model, place] = queries.states[model, item]
            search.log_probs[model, place] = queries.log_probs[model, item]
    search.stacks[covered, 0], search.stacks[covered, 1] = first, stop
    search.stacks[covered, 2] = spare
