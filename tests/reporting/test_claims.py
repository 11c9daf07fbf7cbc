import numpy as np
import pytest

from outsample.reporting.claims import judge, left_open, too_few, worst_case
from outsample.reporting.exhibit import Effect
from outsample.reporting.sampling import paired_rate_error

CLEAR, VAGUE, WRONG = (Effect("ratio", v, "below", 1).with_error(0.1) for v in (0.7, 0.9, 1.3))


def verdict(values, errors, side="above"):
    return judge("", worst_case("", values, errors, side, 0), where="").verdict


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


@pytest.mark.parametrize(
    ("tests", "marks", "expected", "reason", "outcomes"),
    [
        ((CLEAR, np.True_), {}, "holds", "", ["holds"]),
        ((CLEAR, False), {}, "fails", "", ["holds"]),
        ((CLEAR, VAGUE, WRONG), {}, "fails", "", ["holds", "inconclusive", "fails"]),
        ((CLEAR, VAGUE), {}, "inconclusive", "Too close", ["holds", "inconclusive"]),
        ((CLEAR.with_error(np.nan),), {}, "inconclusive", "too small", ["inconclusive"]),
        ((Effect("", np.nan, "above", 0),), {}, "inconclusive", "not measure", ["inconclusive"]),
        ((), {}, "inconclusive", "not measure", []),
        ((CLEAR,), {"unrecovered": "their code"}, "holds", "", ["holds"]),
        (
            (CLEAR, WRONG),
            {"unrecovered": "their code"},
            "not reproduced",
            "hangs on their code",
            ["holds", "not reproduced"],
        ),
        (
            (CLEAR, WRONG),
            {"obstacle": too_few(3, "draws", 4)},
            "inconclusive",
            "Not judged on only 3 draws.",
            ["inconclusive", "inconclusive"],
        ),
        ((WRONG,), {"obstacle": too_few(4, "draws", 4)}, "fails", "", ["fails"]),
    ],
)
def test_a_claim_has_a_reason_and_each_effect_its_own_outcome(
    tests, marks, expected, reason, outcomes
):
    claim = judge("It is so.", *tests, where="Table 1", **marks)
    assert claim.verdict == expected
    assert reason in claim.remark and bool(reason) == bool(claim.remark)
    assert [claim.outcome(effect) for effect in claim.effects] == outcomes


def test_the_released_way_to_leave_a_claim_open_equals_an_obstacle():
    claim = judge("It is so.", WRONG, where="")
    assert left_open(claim, "3 draws") == judge("It is so.", WRONG, where="", obstacle="3 draws")
    assert left_open(claim, "") == claim


def test_two_rates_on_the_same_draws_have_an_error_even_if_they_never_part():
    assert paired_rate_error([False] * 20, [False] * 20) == pytest.approx(1 / 22)
    draws = np.random.default_rng(0).uniform(size=(2000, 400))
    first, second = draws < 0.3, (draws > 0.1) & (draws < 0.35)
    errors = [paired_rate_error(a, b) for a, b in zip(first, second, strict=True)]
    assert np.mean(errors) == pytest.approx(np.std(first.mean(1) - second.mean(1)), rel=0.05)
