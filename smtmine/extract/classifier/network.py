"""A small feed-forward network of yes-or-no outputs, trained in seconds on the user's own seed.

Its sums run in a fixed order, so a row's outputs depend neither on its batch nor on the threads.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from smtmine.runtime.arrays import Bools, Floats, Ints
from smtmine.runtime.jit import kernel
from smtmine.runtime.simd import SIMD_WIDTH, load, spread, store
from smtmine.runtime.threads import chunks

_BATCH, _STEPS_PER_CALL = 128, 500
_RATE = 6e-3
_DECAY, _MEAN_RATE, _SQUARE_RATE, _EPSILON = np.array([0.02, 0.1, 0.01, 1e-4], np.float32)
_TINY = np.float32(1e-20)  # keeps the moments from getting so small that they are slow
_UNIT = 1 / 256
_LIFT = 100.0


class Network(NamedTuple):
    """A network has three layers, each `(inputs + 1, outputs)` with its biases in the last row.

    The outputs of a layer are padded to whole SIMD vectors.
    """

    first: Floats
    second: Floats
    third: Floats

    @staticmethod
    def linear(features: int, outputs: Sequence[tuple[float, Mapping[int, float]]]) -> Network:
        """Build a linear network from a bias and some feature weights for each output."""
        first = np.zeros((features + 1, SIMD_WIDTH), np.float32)
        for output, (_, weights) in enumerate(outputs):
            first[list(weights), output] = list(weights.values())
        first[-1] = _LIFT  # keeps the hidden units positive, where they are linear
        second, third = (np.eye(SIMD_WIDTH + 1, SIMD_WIDTH, dtype=np.float32) for _ in range(2))
        third[-1, : len(outputs)] = [bias - _LIFT for bias, _ in outputs]
        return Network(first, second, third)


@kernel
def logits(network: Network, features: Floats) -> Floats:
    """Run the network on `(rows, features)`. The outputs are the first columns of the result."""
    hidden = _rectified(product(features, network.first))
    return product(_rectified(product(hidden, network.second)), network.third)


@kernel
def product(inputs: Floats, weights: Floats) -> Floats:
    """Multiply `inputs @ weights`. If `weights` has an extra row, add it as the biases."""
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


class TrainingSet(NamedTuple):
    """A training set has a row of features for each example, and a weighted label per output."""

    features: Ints  # int16, in `_UNIT`s, which takes half the memory
    labels: Floats  # (rows, outputs)
    weights: Floats  # likewise

    @staticmethod
    def of(features: Floats, labels: Bools, weights: ArrayLike = 1) -> TrainingSet:
        units = np.rint(features * np.float32(1 / _UNIT)).clip(-32767, 32767)
        columns = labels, np.broadcast_to(weights, labels.shape)
        return TrainingSet(
            units.astype(np.int16), *(np.array(c, np.float32, order="C") for c in columns)
        )


def fit(examples: TrainingSet, hidden: tuple[int, int], steps: int) -> Network:
    """Train a network with these hidden sizes for `steps` batches, by Adam on the log loss."""
    random, size = np.random.default_rng(0), len(examples.features)
    sample = examples.features[:: max(1, size // 20_000)].astype(np.float32)
    mean, scale = sample.mean(axis=0), 1 / (sample.std(axis=0) + np.float32(0.02 / _UNIT))
    sizes = [len(mean), *(-(-units // SIMD_WIDTH) * SIMD_WIDTH for units in hidden), SIMD_WIDTH]
    network = Network._make(
        random.normal(0, sizes[k] ** -0.5, (sizes[k] + 1, sizes[k + 1])).astype(np.float32)
        for k in range(3)
    )
    moments = tuple(np.zeros((2, layer.size), np.float32) for layer in network)
    step = np.arange(steps)
    rates = (_RATE * np.minimum(step / 50, 1 - step / steps)).astype(np.float32)
    for start, stop in chunks(steps, _STEPS_PER_CALL):
        batches = random.integers(size, size=(stop - start, _BATCH))
        _descend(network, moments, examples, mean, scale, batches, rates[start:stop])
    network.first[:-1] *= scale[:, None]
    network.first[-1] -= (mean[:, None] * network.first[:-1]).sum(axis=0)
    network.first[:-1] /= _UNIT
    return network


@kernel
def _descend(
    network: Network,
    moments: tuple[Floats, ...],
    examples: TrainingSet,
    mean: Floats,
    scale: Floats,
    batches: Ints,
    rates: Floats,
) -> None:
    """Take one step of Adam for each row of `batches`, on standardised features."""
    features = np.empty((_BATCH, len(mean)), np.float32)
    for step in range(len(batches)):
        rows = batches[step]
        for k in range(_BATCH):
            stored = examples.features[rows[k]]
            for column in range(len(mean)):
                features[k, column] = (np.float32(stored[column]) - mean[column]) * scale[column]
        slopes = gradients(network, features, examples, rows)
        for layer in range(3):
            _adam_step(network[layer], slopes[layer], moments[layer], rates[step])


@kernel
def gradients(network: Network, features: Floats, examples: TrainingSet, rows: Ints) -> Network:
    """Return each layer's gradient of the summed loss of the examples `rows`.

    `features` holds the standardised features of those examples.
    """
    first = _rectified(product(features, network.first))
    second = _rectified(product(first, network.second))
    outputs = product(second, network.third)
    error = np.zeros(outputs.shape, np.float32)
    for k in range(len(rows)):
        for output in range(examples.labels.shape[1]):
            miss = 1 / (1 + np.exp(-outputs[k, output])) - examples.labels[rows[k], output]
            error[k, output] = examples.weights[rows[k], output] * miss
    second_error = _passed_back(error, network.third, second)
    first_error = _passed_back(second_error, network.second, first)
    return Network(
        _slope(features, first_error), _slope(first, second_error), _slope(second, error)
    )


@kernel
def _passed_back(error: Floats, layer: Floats, inputs: Floats) -> Floats:
    """Propagate the error at a layer's outputs back to its rectified `inputs`."""
    before = product(error, np.ascontiguousarray(layer[:-1].T))
    for k in range(len(before)):
        for unit in range(before.shape[1]):
            before[k, unit] *= np.float32(inputs[k, unit] > 0)
    return before


@kernel
def _slope(inputs: Floats, error: Floats) -> Floats:
    """Return `inputs.T @ error`, and below it the sum of the errors, for the biases."""
    rows, size = inputs.shape
    slope = np.empty((size + 1, error.shape[1]), np.float32)
    for column in range(0, error.shape[1], SIMD_WIDTH):
        for a in range(0, size, 4):
            b, c, d = min(a + 1, size - 1), min(a + 2, size - 1), min(a + 3, size - 1)
            sum_a = sum_b = sum_c = sum_d = errors = spread(np.float32(0))
            for k in range(rows):
                part = load(error, k, column)
                sum_a = sum_a + spread(inputs[k, a]) * part
                sum_b = sum_b + spread(inputs[k, b]) * part
                sum_c = sum_c + spread(inputs[k, c]) * part
                sum_d = sum_d + spread(inputs[k, d]) * part
                errors = errors + part
            store(slope, a, column, sum_a)
            store(slope, b, column, sum_b)
            store(slope, c, column, sum_c)
            store(slope, d, column, sum_d)
            store(slope, size, column, errors)
    return slope


@kernel
def _adam_step(layer: Floats, slope: Floats, moments: Floats, rate: float) -> None:
    """Update a layer by Adam (Kingma and Ba 2015), with decoupled weight decay."""
    values, slopes, mean, square = layer.reshape(-1), slope.reshape(-1), moments[0], moments[1]
    for k in range(len(values)):
        mean[k] += _MEAN_RATE * (slopes[k] - mean[k]) + _TINY
        square[k] += _SQUARE_RATE * (slopes[k] * slopes[k] - square[k]) + _TINY
        values[k] -= rate * (mean[k] / (np.sqrt(square[k]) + _EPSILON) + _DECAY * values[k])
