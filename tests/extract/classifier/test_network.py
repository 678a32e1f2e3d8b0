import numpy as np
import pytest

from smtmine.extract.classifier.network import Network, TrainingSet, fit, gradients, logits

RANDOM = np.random.default_rng(0)
NETWORK = Network._make(
    RANDOM.normal(0, 0.4, shape).astype("f4") for shape in ((6, 32), (33, 16), (17, 16))
)
FEATURES = RANDOM.normal(size=(7, 5)).astype("f4")


def plain_logits(layers):
    values = FEATURES.astype(float)
    for layer in layers:
        outputs = values @ layer[:-1] + layer[-1]
        values = np.maximum(outputs, 0)
    return outputs


def test_outputs_equal_matrix_products_in_any_batch():
    assert logits(NETWORK, FEATURES) == pytest.approx(plain_logits(NETWORK), abs=1e-4)
    assert (logits(NETWORK, FEATURES[2:3]) == logits(NETWORK, FEATURES)[2]).all()


def test_gradients_equal_finite_differences():
    labels, weights = RANDOM.random((2, 7, 2)).astype("f4")

    def loss(layers):
        odds = plain_logits(layers)[:, :2]
        return (weights * (np.logaddexp(0, odds) - labels * odds)).sum()

    examples = TrainingSet.of(FEATURES, labels, weights)
    for index, slope in enumerate(gradients(NETWORK, FEATURES, examples, np.arange(7))):
        for cell in ((0, 0), (3, 1), (-1, 1)):
            moved = [layer.astype(float) for layer in NETWORK]
            moved[index][cell] += 1e-6
            assert slope[cell] == pytest.approx((loss(moved) - loss(NETWORK)) / 1e-6, abs=1e-3)


def test_training_learns_what_no_line_can():
    points = RANDOM.normal(50, 10, (2000, 2)).astype("f4")
    labels = ((points[:, :1] > 50) != (points[:, 1:] > 50)).astype("f4")
    network = fit(TrainingSet.of(points, labels), (16, 16), 500)
    assert ((logits(network, points)[:, :1] > 0) == labels).mean() > 0.95


def test_a_linear_network_is_its_formula():
    outputs = logits(Network.linear(5, [(1.0, {0: 2.0, 3: -1.0})]), FEATURES)[:, 0]
    assert outputs == pytest.approx(1 + 2 * FEATURES[:, 0] - FEATURES[:, 3], abs=1e-4)
