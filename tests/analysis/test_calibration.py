"""A seeded part of benchmarks/calibration.py, and that it measures what the commands do."""

import importlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import outsample

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    calibration, designs = map(importlib.import_module, ("calibration", "calibration_designs"))
Case = designs.Case


@pytest.mark.parametrize(
    ("part", "case", "power"),
    [
        ("evaluate", Case("twins", 144, 1, 0.5), 0.2),
        ("evaluate", Case("rivals", 144, 1, 0.9), 0.1),
        ("evaluate", Case("twins", 60, 1, 0.5, "normal", 10, 0.5), 0.6),
        ("compare", Case("overlap", 120, 12, 1, models=3), 0.08),
        ("compare", Case("overlap", 6, 6, 0.9, "normal", 30), 0.5),
        ("compare", Case("intermittent", 40, 1, 0, "varied"), 0),
    ],
    ids=str,
)
def test_false_winners_get_a_warning_and_sound_tests_seldom_do(part, case, power):
    rates = calibration.PARTS[part][1](case, 200, seed=2)
    assert rates["without a warning"] <= 0.08
    assert rates["warnings"] <= 0.15 or not case.only_overlaps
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
    y, errors = designs.backtest_errors(case, np.random.default_rng(0), 1)
    y, errors = y[:, 0], errors[:, :, 0]
    losses = calibration.backtest_losses(y, errors, case.scheme())
    duel = calibration.judge_backtests(losses, 0.05).duels("m0")["m1"]

    models = {name: replaying(y, e, case.scheme()) for name, e in zip("ab", errors, strict=True)}
    result = outsample.evaluate(pd.DataFrame(y.T).add_prefix("s"), models, horizon, jobs=1)
    assert result.tests[0]["adjusted_pvalue"] == pytest.approx(duel.adjusted_pvalue)


def test_the_benchmark_measures_what_compare_gives():
    y, errors = designs.forecast_errors(Case("biased", 60, 4, 0.5), np.random.default_rng(0))
    duel = calibration.judge_forecasts(y, errors, 4).duels("m0")["m1"]
    table = {"actual": y[0], "a": (y - errors[0])[0], "b": (y - errors[1])[0]}
    (test,) = outsample.compare(table, horizon=4).to_dict()["tests"]
    assert test["adjusted_pvalue"] == pytest.approx(duel.adjusted_pvalue)
