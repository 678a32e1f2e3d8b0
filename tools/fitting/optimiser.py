"""Fitting a `FittedModel` to weighted rows, by L-BFGS on the cross-entropy."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from smtmine.extract.classifier.fitted import FittedModel

_BOUNDS = {"+": (0, None), "-": (None, 0), "?": (None, None)}


class Design(NamedTuple):
    """What a model may use. A sign says that a column can only raise or only lower the log odds."""

    signs: Mapping[str, str]  # `+`, `-` or `?` for each column
    units: int = 0
    decay: float = 1e-4  # the weight of the squared weights, on standardised columns
    iterations: int = 250
    starts: int = 1
    missed: float = 0.0  # the share of true pairs that the gold is taken to lack


class Examples(NamedTuple):
    """The labelled rows of one run, or of one kind of constructed pair."""

    corpus: str  # those of one corpus are left out together
    columns: Mapping[str, np.ndarray]
    labels: np.ndarray  # from 0 to 1
    weight: float = 1.0  # of all its rows together


def fit(design: Design, sets: list[Examples]) -> FittedModel:
    """Fit from several random starts, and take the mean of the log odds, which is steadier."""
    models = [_fit_once(design, sets, start) for start in range(design.starts)]
    linear = np.mean([model.weights[:, :1] for model in models], axis=0)
    weights = np.hstack([linear, *(model.weights[:, 1:] for model in models)])
    output = np.concatenate([model.output for model in models]) / design.starts
    return FittedModel(models[0].columns, weights, output)


def _fit_once(design: Design, sets: list[Examples], seed: int) -> FittedModel:
    names, width = tuple(design.signs), design.units + 1
    inputs = np.vstack([np.stack([s.columns[n] for n in names], 1, dtype=np.float32) for s in sets])
    labels = np.concatenate([s.labels for s in sets]).astype(np.float32)
    weights = np.concatenate([np.full(len(s.labels), s.weight / len(s.labels)) for s in sets])
    weights = (weights / weights.sum()).astype(np.float32)
    mean = weights @ inputs
    scale = np.sqrt(weights @ (inputs - mean) ** 2) + 1e-3
    inputs = np.hstack(((inputs - mean) / scale, np.ones((len(inputs), 1), np.float32)))
    size = inputs.shape[1] * width
    decays = np.full(size + design.units, design.decay)
    decays[size - width : size] = 0  # the biases

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        first = parameters[:size].reshape(-1, width).astype(np.float32)
        output = parameters[size:].astype(np.float32)
        sums = inputs @ first
        units = np.tanh(sums[:, 1:])
        odds = sums[:, 0] + units @ output
        true = expit(odds)
        labelled = np.clip(true * (1 - design.missed), 1e-7, 1 - 1e-6)
        error = weights * (labelled - labels) * (1 - true) / (1 - labelled)
        slopes = error[:, None] * np.hstack((np.ones_like(error)[:, None], (1 - units**2) * output))
        gradient = np.append(inputs.T @ slopes, error @ units)
        surprise = labels * np.logaddexp(0, -odds) - (1 - labels) * np.log1p(-labelled)
        entropy = np.sum(weights * surprise, dtype=np.float64)
        return entropy + decays @ parameters**2, gradient + 2 * decays * parameters

    signs = [*np.repeat([*design.signs.values(), "?"], width), *"+" * design.units]
    start = np.random.default_rng(seed).normal(0, 0.2, len(signs))
    start = np.where(
        np.equal(signs, "?"), start, abs(start) * np.where(np.equal(signs, "-"), -1, 1)
    )
    bounds = [_BOUNDS[sign] for sign in signs]
    found = minimize(loss, start, jac=True, bounds=bounds, options={"maxiter": design.iterations}).x
    first = found[:size].reshape(-1, width)
    slopes = first[:-1] / scale[:, None]
    return FittedModel(names, np.vstack((slopes, first[-1] - mean @ slopes)), found[size:])


def cross_entropy(model: FittedModel, sets: list[Examples]) -> float:
    """In nats for a row, with each set counting by its weight."""
    losses = []
    for each in sets:
        odds = model.log_odds(each.columns)
        losses.append(np.mean(np.logaddexp(0, odds) - each.labels * odds))
    return float(np.average(losses, weights=[each.weight for each in sets]))
