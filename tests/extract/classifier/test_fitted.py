import numpy as np
import pytest

from smtmine.extract.classifier.fitted import FittedModel

RANDOM = np.random.default_rng(0)
TABLE = {name: RANDOM.normal(size=9) for name in "cab"}


def model(units):
    weights, output = RANDOM.normal(size=(3, units + 1)), RANDOM.normal(size=units)
    return FittedModel(("a", "b"), weights.round(4), output.round(4))


@pytest.mark.parametrize("units", [0, 3, 30])
def test_log_odds_are_a_weighted_sum_and_some_tanh_units(units):
    fitted = model(units)
    for row, found in enumerate(fitted.log_odds(TABLE)):
        plain, *sums = np.array([TABLE["a"][row], TABLE["b"][row], 1]) @ fitted.weights
        assert found == pytest.approx(plain + np.tanh(sums) @ fitted.output, abs=1e-4)


def test_a_row_does_not_depend_on_the_others():
    fitted = model(30)
    alone = fitted.log_odds({name: column[5:6] for name, column in TABLE.items()})
    assert alone[0] == fitted.log_odds(TABLE)[5]


def test_a_written_model_reads_the_same(tmp_path):
    fitted = model(3)
    fitted.write(tmp_path / "model.tsv")
    assert (
        FittedModel.read(tmp_path / "model.tsv").log_odds(TABLE) == fitted.log_odds(TABLE)
    ).all()
