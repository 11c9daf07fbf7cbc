import numpy as np
import pytest

from outsample.reporting.claims import left_open, worst_case
from outsample.reporting.exhibit import Claim


def verdict(values, errors, side="above"):
    return Claim.from_effects("", worst_case("", values, errors, side, 0)).verdict


@pytest.mark.parametrize("side", ["above", "below"])
@pytest.mark.parametrize("truth", [np.zeros(40), np.arange(40.0) * 5])
def test_the_interval_covers_the_worst_of_the_true_values(truth, side):
    draws = truth + np.random.default_rng(0).standard_normal((1000, 40))
    low, high = np.array([worst_case("", row, 1.0, side, 0).interval for row in draws]).T
    worst = truth.min() if side == "above" else truth.max()
    assert np.mean(low > worst) < 0.035 and np.mean(high < worst) < 0.035


def test_one_clear_exception_refutes_and_a_doubtful_one_among_many_does_not():
    assert verdict([3] * 40, 1) == "holds"
    assert verdict([3] * 39 + [-2.5], 1) == "inconclusive"
    assert verdict([3] * 39 + [-3.5], 1) == verdict([-2.5], 1) == "fails"
    assert verdict([-3, -4], 1, "below") == "holds"


def test_exact_values_have_no_interval_and_unknown_errors_no_verdict():
    assert worst_case("", [2, 1], 0, "above", 0).text == "1.000"
    assert verdict([5, 5], [1, np.nan]) == "inconclusive"


def test_an_obstacle_leaves_a_claim_open():
    claim = Claim("A.", "holds", "Seen.")
    assert left_open(claim, "") == claim
    assert left_open(claim, "3 draws") == Claim(
        "A.", "inconclusive", "Not judged on 3 draws. Seen."
    )
