"""A small feed-forward network of yes-or-no outputs, trained in seconds on the user's own seed.

Its sums run in a fixed order, so a row's outputs depend neither on its batch nor on the threads.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from smtmine.runtime.arrays import Floats
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, padded, spread, store

_BATCH = 128
_RATE, _DECAY = 6e-3, 0.02
_LIFT = 100.0


class Network(NamedTuple):
    """Three layers, each `(inputs + 1, outputs)` with its biases last, padded to whole vectors."""

    first: Floats
    second: Floats
    third: Floats

    @staticmethod
    def linear(features: int, outputs: Sequence[tuple[float, Mapping[int, float]]]) -> Network:
        """A network set without training: a bias and the weights of some features, per output."""
        first = np.zeros((features + 1, SIMD_WIDTH), np.float32)
        for output, (_, weights) in enumerate(outputs):
            first[list(weights), output] = list(weights.values())
        first[-1] = _LIFT  # keeps the hidden units positive, where they are linear
        second, third = (np.eye(SIMD_WIDTH + 1, SIMD_WIDTH, dtype=np.float32) for _ in range(2))
        third[-1, : len(outputs)] = [bias - _LIFT for bias, _ in outputs]
        return Network(first, second, third)


@kernel
def logits(network: Network, features: Floats) -> Floats:
    """`(rows, features)` to `(rows, SIMD_WIDTH)`, of which the first columns are the outputs."""
    hidden = _rectified(product(features, network.first))
    return product(_rectified(product(hidden, network.second)), network.third)


@kernel
def product(inputs: Floats, weights: Floats) -> Floats:
    """`inputs @ weights`. If `weights` has a row to spare, it is added as the biases."""
    rows, depth = inputs.shape
    outputs = np.empty((rows, weights.shape[1]), np.float32)
    for column in range(0, weights.shape[1], SIMD_WIDTH):
        bias = load(weights, depth, column) if len(weights) > depth else spread(np.float32(0))
        for a in range(0, rows, 4):  # four rows at a time hide the latency of each sum
            b, c, d = min(a + 1, rows - 1), min(a + 2, rows - 1), min(a + 3, rows - 1)
            sum_a = sum_b = sum_c = sum_d = bias
            for k in range(depth):
                weight = load(weights, k, column)
                sum_a = sum_a + spread(inputs[a, k]) * weight
                sum_b = sum_b + spread(inputs[b, k]) * weight
                sum_c = sum_c + spread(inputs[c, k]) * weight
                sum_d = sum_d + spread(inputs[d, k]) * weight
            store(outputs, a, column, sum_a)
            store(outputs, b, column, sum_b)
            store(outputs, c, column, sum_c)
            store(outputs, d, column, sum_d)
    return outputs


@kernel
def _rectified(values: Floats) -> Floats:
    flat = values.reshape(-1)
    for k in range(len(flat)):
        flat[k] = max(flat[k], np.float32(0))
    return values


def fit(
    features: Floats, labels: Floats, weights: Floats, hidden: tuple[int, int], steps: int
) -> Network:
    """Minimise the weighted log loss by Adam. `labels` and `weights` are `(rows, outputs)`."""
    random = np.random.default_rng(0)
    sample = features[:: max(1, len(features) // 20_000)]
    mean, deviation = sample.mean(axis=0), sample.std(axis=0) + np.float32(0.02)
    sizes = [features.shape[1], *map(padded, hidden), SIMD_WIDTH]
    network = Network._make(
        random.normal(0, sizes[k] ** -0.5, (sizes[k] + 1, sizes[k + 1])).astype(np.float32)
        for k in range(3)
    )
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in network]
    for step in range(steps):
        rows = random.integers(len(features), size=_BATCH)
        slopes = gradients(
            network, (features[rows] - mean) / deviation, labels[rows], weights[rows]
        )
        rate = _RATE * min(step / 50, 1 - step / steps)
        for layer, slope, moment in zip(network, slopes, moments, strict=True):
            _adam_step(layer, slope, moment, rate)
    network.first[:-1] /= deviation[:, None]
    network.first[-1] -= (mean[:, None] * network.first[:-1]).sum(axis=0)
    return network


def gradients(network: Network, features: Floats, labels: Floats, weights: Floats) -> list[Floats]:
    """Of the summed loss, for each layer."""
    inputs = [features]
    for layer in network[:-1]:
        inputs.append(_rectified(product(inputs[-1], layer)))
    outputs = product(inputs[-1], network.third)
    error = np.zeros_like(outputs)
    error[:, : labels.shape[1]] = weights * (expit(outputs[:, : labels.shape[1]]) - labels)
    slopes: list[Floats] = []
    for layer, activity in zip(network[::-1], inputs[::-1], strict=True):
        slope = product(np.ascontiguousarray(activity.T), error)
        slopes.insert(0, np.vstack((slope, error.sum(axis=0))))
        if activity is not features:
            error = product(error, np.ascontiguousarray(layer[:-1].T)) * (activity > 0)
    return slopes


@kernel
def _adam_step(layer: Floats, slope: Floats, moments: Floats, rate: float) -> None:
    """Kingma and Ba (2015), with decoupled weight decay."""
    values, slopes = layer.reshape(-1), slope.reshape(-1)
    mean, square = moments[0].reshape(-1), moments[1].reshape(-1)
    for k in range(len(values)):
        mean[k] = 0.9 * mean[k] + 0.1 * slopes[k] + 1e-20  # never so small that it is slow
        square[k] = 0.99 * square[k] + 0.01 * slopes[k] ** 2 + 1e-20
        values[k] -= rate * (mean[k] / (np.sqrt(square[k]) + 1e-4) + _DECAY * values[k])
