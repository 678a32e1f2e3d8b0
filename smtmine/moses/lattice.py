"""The best paths through a finished search, and their feature values."""

import numpy as np

from smtmine.moses.options import Options
from smtmine.moses.search import NONE, Search, orientation_of
from smtmine.moses.system import DISTORTION, LM, REORDERING
from smtmine.runtime.arrays import Floats, Ints
from smtmine.runtime.containers import drop_top, mix, push
from smtmine.runtime.jit import kernel
from smtmine.runtime.scalars import int64
from smtmine.text.corpus import Corpus

_TRIES = 20  # paths to look at for each distinct translation, as in Moses


def best_paths(
    search: Search, options: Options, size: int, distinct: bool
) -> tuple[Corpus, Floats]:
    """The target words and features of up to `size` paths."""
    hypotheses, words, goal = search.hypotheses, len(search.stacks) - 1, search.stacks[-1, 0]
    paths = np.empty((size * _TRIES if distinct else size, words + 1), np.int32)
    chosen = np.empty(size, np.int64)
    count = _enumerate(hypotheses, goal, options.targets, distinct, paths, chosen)
    steps = paths[chosen[:count], ::-1]
    taken = hypotheses["option"][steps[steps != NONE]]
    phrases = options.targets.take(taken)
    ends = np.cumsum((steps != NONE).sum(axis=1))
    features = np.zeros((count, options.features.shape[1]))
    _add_features(hypotheses, search.log_probs, paths[chosen[:count]], options.features, features)
    return Corpus(phrases.tokens, phrases.offsets[np.append(0, ends)]), features


@kernel
def _enumerate(
    hypotheses: np.ndarray, goal: int, targets: Corpus, distinct: bool, paths: Ints, chosen: Ints
) -> int:
    """Fill `paths`, best first, each from its last hypothesis back and then padded with NONE.

    Each path but the first is a *detour* from an earlier one: it follows that to some step, takes
    the next alternative there, and the best way from then on. Returns how many are `chosen`.
    """
    steps = paths.shape[1]
    priorities = np.empty(len(paths) * steps + 1)
    detours = np.empty(len(priorities), np.int64)  # earlier path * steps + step
    spellings = np.empty(len(chosen), np.int64)
    size, count = int64(0), 0
    score, earlier, turn, at = hypotheses[goal]["score"], 0, 0, goal
    for path in range(len(paths)):
        if path > 0:
            if size == 0:
                break
            score, (earlier, turn) = priorities[0], divmod(detours[0], steps)
            size = drop_top(priorities, detours, size)
            at = hypotheses[paths[earlier, turn]]["alternative"]
        for step in range(turn):
            paths[path, step] = paths[earlier, step]
        for step in range(turn, steps):
            hypothesis = hypotheses[at]
            if hypothesis["option"] == NONE:
                paths[path, step] = NONE
                continue
            paths[path, step], at = at, hypothesis["previous"]
            if hypothesis["alternative"] != NONE:
                loss = hypothesis["score"] - hypotheses[hypothesis["alternative"]]["score"]
                size = push(priorities, detours, size, score - loss, path * steps + step)

        spellings[count], chosen[count] = _spelling(hypotheses, paths, path, targets), path
        repeated = False
        for other in range(count if distinct else 0):
            repeated |= spellings[other] == spellings[count]
        count += not repeated
        if count == len(chosen):
            break
    return count


@kernel
def _spelling(hypotheses: np.ndarray, paths: Ints, path: int, targets: Corpus) -> int:
    """A hash of the path's words."""
    hashed = int64(0)
    for step in range(paths.shape[1]):
        if paths[path, step] != NONE:
            option = hypotheses[paths[path, step]]["option"]
            for at in range(targets.offsets[option + 1] - 1, targets.offsets[option] - 1, -1):
                hashed = mix(hashed, targets.tokens[at])
    return hashed


@kernel
def _add_features(
    hypotheses: np.ndarray, log_probs: Floats, paths: Ints, of_options: Floats, sums: Floats
) -> None:
    for path in range(len(paths)):
        for step in range(paths.shape[1]):
            if paths[path, step] == NONE:
                break
            new = hypotheses[paths[path, step]]
            old = hypotheses[new["previous"]]
            turn = REORDERING + orientation_of(old["start"], old["end"], new["start"], new["end"])
            for column in range(sums.shape[1]):
                if column == turn or not REORDERING <= column < LM:
                    sums[path, column] += of_options[new["option"], column]
            if old["option"] != NONE:
                sums[path, turn + 3] += of_options[old["option"], turn + 3]
            sums[path, DISTORTION] -= abs(new["start"] - old["end"])
            for model in range(len(log_probs)):
                sums[path, LM + model] += log_probs[model, paths[path, step]]
