"""An HMM for the word order inside a phrase pair, with likelihood ratios as its emissions.

State 0 is the start, and state `i + 1` means that the last link went to given word `i`. A word
without a link leaves the state as it is. `jump[n, i, state]` is the probability that the next link
goes to word `i` of `n`; `jump[n, n, state]` weighs ending in that state.
"""

import numpy as np

from smtmine.induce.phrases import MAX_WORDS
from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel

STATES = MAX_WORDS + 1

_PRIOR_JUMPS = 10.0  # to the next word
_PRIOR_DECAY = 1.5


def jump_table(counts: Floats) -> Floats:
    """Estimate `jump` half from counts of the same shape, and half from a prior for short jumps.

    With a weaker prior the first pairs found, which keep their word order, shut out all others.
    """
    given, to, state = np.ogrid[:STATES, :STATES, :STATES]
    prior = (to <= given) / (1 + np.abs(to - state)) ** _PRIOR_DECAY
    counts = counts * (to <= given)
    spread = counts.sum(axis=1, keepdims=True) / prior.sum(axis=1, keepdims=True)
    counts += (_PRIOR_JUMPS + spread) * prior
    total = counts.sum(axis=1, keepdims=True)
    onward = (counts * (to < given)).sum(axis=1, keepdims=True)
    return counts / np.where(to < given, onward, total)


@kernel(inline=True)
def phrase_forward(
    link: Floats, null: Floats, given: int, generated: int, jump: Floats, alpha: Floats
) -> float:
    """Run the forward algorithm into `alpha`, and return the sum over all alignments.

    `given` and `generated` are the two lengths. `link[j, i]` is the emission of generated word `j`
    from given word `i`, and `null[j]` its emission without a link.
    """
    for state in range(given + 1):
        alpha[0, state] = state == 0
    for j in range(generated):
        alpha[j + 1, 0] = alpha[j, 0] * null[j]
        for i in range(given):
            arriving = 0.0
            for state in range(given + 1):
                arriving += alpha[j, state] * jump[given, i, state]
            alpha[j + 1, i + 1] = arriving * link[j, i] + alpha[j, i + 1] * null[j]
    total = 0.0
    for state in range(given + 1):
        total += alpha[generated, state] * jump[given, given, state]
    return total


@kernel
def phrase_backward(
    link: Floats,
    null: Floats,
    given: int,
    generated: int,
    jump: Floats,
    alpha: Floats,
    weight: float,
    posterior: Floats,
    jump_counts: Floats,
) -> None:
    """Fill `posterior`, shaped like `link`, and add `weight` times the jumps to `jump_counts`."""
    total = phrase_forward(link, null, given, generated, jump, alpha)
    beta = np.empty((generated + 1, given + 1))
    for state in range(given + 1):
        beta[generated, state] = jump[given, given, state] / total
        jump_counts[given, given, state] += weight * alpha[generated, state] * beta[-1, state]
    for j in range(generated - 1, -1, -1):
        for state in range(given + 1):
            beta[j, state] = beta[j + 1, state] * null[j]
        for i in range(given):
            posterior[j, i] = 0
            for state in range(given + 1):
                onward = jump[given, i, state] * link[j, i] * beta[j + 1, i + 1]
                beta[j, state] += onward
                posterior[j, i] += alpha[j, state] * onward
                jump_counts[given, i, state] += weight * alpha[j, state] * onward


@kernel
def chance_scores(jump: Floats, unlinked: float) -> Floats:
    """Return the forward sum of unrelated phrases, by given length and generated length."""
    link = np.full((MAX_WORDS, MAX_WORDS), 1 - unlinked, np.float32)
    null = np.full(MAX_WORDS, unlinked, np.float32)
    alpha = np.empty((STATES, STATES))
    scores = np.ones((STATES, STATES))
    for given in range(1, STATES):
        for generated in range(1, STATES):
            scores[given, generated] = phrase_forward(link, null, given, generated, jump, alpha)
    return scores
