"""Files on which a verdict is easily wrong."""

from pathlib import Path

import pytest

import outsample
from outsample.datasets.hicp import DATASETS
from outsample.studies.coroneo2024.forecasts import forecast
from outsample.studies.coroneo2024.settings import Application

CASES = Path(__file__).parent / "cases"


def test_an_old_spike_does_not_overrule_the_backtest():
    result = outsample.evaluate(CASES / "optimal-overrules-backtest.csv", "naive,mean").to_dict()
    naive, mean = result["models"]
    assert (naive["estimate"], mean["estimate"]) == pytest.approx((0.7244, 20.124), rel=1e-4)
    assert naive["optimal"] == pytest.approx(764.8, rel=1e-4)
    assert (result["choice"], result["estimator"]) == ("naive", "conventional")
    assert result["tests"][0]["finding"] == "better"
    assert "not stationary" in result["warnings"][0]


def test_the_confidence_set_allows_for_the_horizon():
    result = outsample.compare(CASES / "confidence-set-ignores-horizon.csv", horizon=12).to_dict()
    assert result["mean_losses"] == pytest.approx({"a": 10.608, "b": 29.981}, rel=1e-4)
    assert result["tests"][0]["finding"] == "no clear difference"
    assert result["confidence_set"]["included"] == ["a", "b"]
    assert "times the data" in result["verdict"]


def test_one_cutoff_is_tested_across_the_series():
    comparison = outsample.compare(CASES / "one-cutoff-panel.csv")
    result = comparison.to_dict()
    assert result["mean_losses"] == pytest.approx({"Naive": 17.511, "ETS": 3.664}, rel=2e-4)
    (test,) = result["tests"]
    assert (test["finding"], test["win_rate"]) == ("better", pytest.approx(29 / 30))
    assert result["confidence_set"]["included"] == ["ETS"]
    assert "independent draws" in str(comparison)


def test_a_single_origin_gets_its_losses_and_no_test():
    result = outsample.compare(CASES / "single-origin-holdout.csv").to_dict()
    assert result["mean_losses"] == pytest.approx({"naive": 35.600, "drift": 60.735}, rel=1e-4)
    assert (result["tests"][0]["finding"], result["tests"][0]["pvalue"]) == ("unreliable", None)
    assert "one origin" in result["warnings"][0]
    assert (result["horizon"], result["horizon_reason"][:7]) == (1, "assumed")


def test_the_inflation_forecasts_are_doubted_at_every_horizon(mirror):
    original = DATASETS[0].sources[0]
    prices = original.read({file.name: mirror / file.path for file in original.files})
    settings = Application(
        window=40,
        quarters=44,
        last_quarter="2020Q4",
        horizons=tuple(range(1, 9)),
        inflation_target=2,
    )
    for horizon, table in forecast(prices, settings).groupby("horizon"):
        result = outsample.compare(table.drop(columns="horizon"), horizon=horizon)
        assert (result.comparison.finding("RA") == "unreliable") == (horizon <= 4)
        doubts = result.warnings if horizon <= 4 else result.notes
        assert any("'RA'" in text and "strongly dependent" in text for text in doubts)


def test_a_sure_winner_is_found_and_its_wins_are_counted():
    result = outsample.evaluate(CASES / "sure-winner-called-chance.csv", "naive,mean")
    assert result.tests[0]["finding"] == "better"
    assert "In 240 of 240 forecasts, naive beats mean." in result.verdict
    assert result.tests[0]["over_time"]["finding"] == "better"


def test_a_clean_season_gets_an_interval_of_the_loss_s_own_size():
    result = outsample.evaluate(CASES / "clean-season-wide-interval.csv", "naive,seasonal-naive")
    low, high = result.models[1]["interval"]
    assert 0 <= low < 32 < high < 90


def test_a_gain_that_changes_with_the_step_is_no_shared_shock():
    result = outsample.compare(CASES / "independent-series-no-verdict.csv")
    (test,) = result.to_dict()["tests"]
    assert (test["statistic"], test["finding"]) == (pytest.approx(-7.32, abs=0.005), "worse")
    assert result.warnings == []


def test_long_paths_get_a_test_at_the_first_step_and_no_confidence_set():
    result = outsample.compare(CASES / "long-paths-no-test.csv")
    fields = result.to_dict()
    first, *_, last = (row["tests"][0]["finding"] for row in fields["by_horizon"])
    assert (first, last) == ("worse", "undefined")
    assert fields["confidence_set"]["pvalues"] == {"sharp": None, "blunt": None}
    assert "confidence set" not in repr(result)
