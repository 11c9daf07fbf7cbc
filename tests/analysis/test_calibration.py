"""A seeded part of benchmarks/calibration.py, and that it measures what ``evaluate`` does."""

import importlib.util
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import outsample

_spec = importlib.util.spec_from_file_location(
    "calibration", Path(__file__).parents[2] / "benchmarks/calibration.py"
)
calibration = sys.modules["calibration"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(calibration)
Case = calibration.Case


@pytest.mark.parametrize(
    "case",
    [
        Case("twins", 144, 1, 0.5),
        Case("twins", 60, 6, 0.5),
        Case("twins", 60, 12, 0.9),
        Case("twins", 60, 12, 0.9, "normal", 10, 0.5),
    ],
    ids=str,
)
def test_evaluate_holds_its_level_with_the_rough_test_s_power(case):
    rates = calibration.simulate_evaluate(case, 400)
    assert rates["false winners"] <= 0.08
    assert rates["cover"] >= 0.85
    if (case.nobs, case.horizon, case.series) != (60, 12, 1):  # where no test has any power
        assert rates["power"] >= rates["rough power"]


def test_a_quiet_spell_of_a_persistent_loss_makes_no_winner():
    assert calibration.simulate_evaluate(Case("rivals", 144, 1, 0.9), 1000)["false winners"] <= 0.08


@pytest.mark.parametrize(
    ("case", "power"),
    [(Case("overlap", 120, 12, 1), 0.08), (Case("overlap", 6, 6, 0.9, "normal", 30), 0.5)],
    ids=str,
)
def test_compare_holds_its_level_and_seldom_abstains(case, power):
    rates = calibration.simulate_compare(case, 200)
    assert rates["false winners"] <= 0.08
    assert rates["set keeps all"] >= 0.9
    assert rates["abstains"] <= 0.15
    assert rates["power"] > power


def replaying(paths, errors, scheme):
    """A forecaster that makes the given errors on each window of each series."""

    def forecaster(y, horizon):
        series, k = np.argwhere(paths[:, : scheme.windows] == y[0])[0]
        own = np.pad(paths[series], (0, 1))[k : k + len(y) + horizon]
        forecasts = own - errors[series, k, : own.size]
        return forecasts[: len(y)], forecasts[len(y) :]

    return forecaster


@pytest.mark.parametrize(("horizon", "series"), [(1, 1), (6, 1), (6, 3), (6, 10)])
def test_the_benchmark_measures_what_evaluate_gives(horizon, series):
    case = Case("twins", 60, horizon, 0.5, series=series)
    scheme, paths = calibration.default_scheme(case), case.paths(np.random.default_rng(0), 2, 2)
    errors = calibration.pair_of_errors(case, paths, scheme)
    pvalue, loss, _ = calibration.judge(*(e**2 * scheme.observed() for e in errors), scheme)

    y = paths[0, :, 1]
    models = {name: replaying(y, e[:, 1], scheme) for name, e in zip("ab", errors, strict=True)}
    result = outsample.evaluate(pd.DataFrame(y.T).add_prefix("s"), models, horizon, jobs=1)
    assert result.tests[0]["adjusted_pvalue"] == pytest.approx(pvalue[1])
    assert result.models[0]["interval"] == pytest.approx(np.array(loss.loss_interval(0.05))[:, 1])
