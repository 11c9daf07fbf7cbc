from typing import get_args

import numpy as np
import pandas as pd
import pytest

from outsample.cli.combine import MethodName
from outsample.models.averaging import combine
from outsample.models.averaging.weights import METHOD_NAMES

LEVELS = 100 + np.random.default_rng(0).normal(0.2, 1, size=90).cumsum()


@pytest.fixture
def saved(tmp_path):
    def save(values=LEVELS, dates=None, name="sales"):
        path = tmp_path / "series.csv"
        columns = {name: values} if dates is None else {"date": dates, name: values}
        pd.DataFrame(columns).to_csv(path, index=False)
        return path

    return save


def test_every_method_of_the_library_is_offered():
    assert set(get_args(MethodName)) == set(METHOD_NAMES)


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ((), {}),
        (("--method", "CVhS", "--max-lags", 3), {"method": "cvhs", "max_lags": 3}),
        (("--no-trend", "--max-lags", 0), {"trend": False, "max_lags": 0}),
    ],
)
def test_json_holds_the_results_of_the_library(run, saved, options, arguments):
    result = run("combine", saved(), "--horizon", 4, "--json", *options).json
    expected = combine(LEVELS, 4, **arguments)
    assert result["forecasts"] == pytest.approx(expected.forecasts)
    assert result["weights"] == [pytest.approx(expected.named_weights(h)) for h in (1, 2, 3, 4)]
    assert (result["nobs"], result["dates"], result["warnings"]) == (90, None, [])


@pytest.mark.parametrize("frequency", ["MS", "ME", "QS", "YE", "W-WED", "D", "B", "h"])
def test_forecasts_are_dated_by_the_series_calendar(run, saved, frequency):
    dates = pd.date_range("1931-01-01", periods=98, freq=frequency)
    result = run("combine", saved(dates=dates[:90]), "--horizon", 8, "--json").json
    assert pd.to_datetime(result["dates"]).tolist() == dates[90:].tolist()


def test_uneven_dates_are_not_continued(run, saved, tmp_path):
    days = np.random.default_rng(1).integers(2, 9, size=90).cumsum()
    path = saved(dates=pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"))
    result = run("combine", path, "--horizon", 2, "--json", "--plot", tmp_path / "plot.png")
    assert result.json["dates"] is None


def test_the_table_shows_small_changes_in_a_large_level(run, saved):
    result = run("combine", saved(LEVELS / 100 + 5000), "--horizon", 2, "--method", "ar")
    forecast = combine(LEVELS / 100 + 5000, 1, method="ar").forecasts[0]
    row = result.out.splitlines()[5].split()
    assert float(row[1]) == pytest.approx(forecast, abs=1e-3)
    assert row[2:] == ["0%", "unrestricted(12)", "100%"]


@pytest.mark.parametrize(
    ("values", "horizon", "message"),
    [(LEVELS[:30], 20, "beyond horizon 11"), (1.2 ** np.arange(90) + LEVELS, 30, "explosive")],
)
def test_doubtful_forecasts_get_a_warning(run, saved, values, horizon, message):
    result = run("combine", saved(values), "--horizon", horizon, "--json")
    (warning,) = result.json["warnings"]
    assert message in warning and warning in result.err


def test_a_season_that_the_lags_cannot_follow_gets_a_warning(run, saved):
    dates = pd.date_range("2015-01-01", periods=90, freq="MS")
    seasonal = LEVELS + 10 * (dates.month == 12)

    def warnings(values, lags):
        options = ("--horizon", 1, "--max-lags", lags, "--json")
        return run("combine", saved(values, dates), *options).json["warnings"]

    assert "--max-lags 12" in warnings(seasonal, 4)[0]
    assert warnings(seasonal, 12) == warnings(LEVELS, 4) == []


def test_a_constant_is_continued(run, saved):
    result = run("combine", saved(np.zeros(40)), "--horizon", 1)
    assert (result.out.splitlines()[5].split()[:2], result.err) == (["1", "0"], "")


def test_the_plot_keeps_a_name_as_text(run, saved, tmp_path):
    plot = tmp_path / "plot.svg"
    assert run("combine", saved(name="$ \\bad{ $"), "--horizon", 1, "--plot", plot).status == 0
    assert "$ \\bad{ $" in plot.read_text()


@pytest.mark.parametrize(
    ("length", "options", "status", "message"),
    [
        (5, ("--horizon", 1), 1, "needs 6 observations"),
        (40, ("--horizon", 1, "--max-lags", 30), 1, "fewer lags"),
        (40, ("--horizon", 0), 2, "--horizon"),
        (40, ("--horizon", 1, "--method", "best"), 2, "aga"),
        (40, ("--horizon", 1, "--column", "profit"), 1, "sales"),
    ],
)
def test_bad_input_is_named(run, saved, length, options, status, message):
    result = run("combine", saved(LEVELS[:length]), *options)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


@pytest.mark.parametrize(("frequency", "horizon"), [("QS", 4), ("YS", 6)])
def test_the_default_horizon_is_a_season_or_six(run, tmp_path, frequency, horizon):
    dates = pd.date_range("1950", periods=60, freq=frequency, name="date")
    pd.Series(np.random.default_rng(0).normal(size=60), dates, name="y").to_csv(tmp_path / "y.csv")
    assert len(run("combine", tmp_path / "y.csv", "--json").json["forecasts"]) == horizon
