import numpy as np
import pandas as pd
import pytest

from outsample.inference.martingale import mdh_test
from outsample.inference.portmanteau import portmanteau_test

NOISE = np.random.default_rng(0).standard_normal(402)
PRICES = 100 + (NOISE[1:] + 0.6 * NOISE[:-1]).cumsum()


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "prices.csv"
    dates = pd.bdate_range("2020-01-01", periods=PRICES.size)
    columns = {"date": dates, "close": PRICES, "flat": 7.0, "change": NOISE[1:]}
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def test_json_holds_the_results_of_the_library(run, prices):
    options = ("--column", "close", "--difference", "--lags", "4", "--test-share", "0.25")
    result = run("mdh", prices, *options, "--demean", "--json")
    y = np.diff(PRICES)
    expected = {
        "ridge": mdh_test(y, lags=4, test_share=0.25, demean=True),
        "ols": mdh_test(y, "ols", lags=4, test_share=0.25, demean=True),
        "portmanteau": portmanteau_test(y[300:]),
    }
    assert [test["name"] for test in result.json["tests"]] == list(expected)
    for test in result.json["tests"]:
        assert test["statistic"] == pytest.approx(expected[test["name"]].statistic)
        assert test["pvalue"] == pytest.approx(expected[test["name"]].pvalue)
    assert result.json["warnings"] == []


def test_the_table_ends_with_a_verdict(run, prices):
    result = run("mdh", prices, "--column", "close", "--difference", "--lags", "2")
    assert "the changes in close" in result.out
    assert result.out.endswith("by: Ridge, OLS, Portmanteau.\n")


def test_price_levels_get_one_warning_and_no_verdict(run, prices):
    result = run("mdh", prices, "--column", "close", "--lags", "2")
    assert result.status == 0
    assert result.err.count("looks like price levels") == 1 and "--difference" in result.err
    assert "Predictable" not in result.out


def test_a_constant_price_leaves_every_test_undefined(run, prices):
    result = run("mdh", prices, "--column", "flat", "--difference", "--lags", "2", "--json")
    assert [test["pvalue"] for test in result.json["tests"]] == [None] * 3
    assert result.err.count("is undefined") == 3


def test_log_returns_are_tested_at_the_level_given(run, prices):
    options = ("--column", "close", "--log", "--difference", "--lags", "2", "--level", "1e-30")
    result = run("mdh", prices, *options, "--json").json
    expected = mdh_test(np.diff(np.log(PRICES)), lags=2)
    assert result["tests"][0]["statistic"] == pytest.approx(expected.statistic)
    assert result["verdict"].startswith("No test finds")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--column", "close", "--lags", "300"), "fewer lags"),
        (("--column", "close", "--test-share", "50"), "strictly between 0 and 1"),
        (("--column", "change", "--log"), "needs positive values"),
    ],
)
def test_bad_options_are_explained(run, prices, options, message):
    result = run("mdh", prices, *options)
    assert result.status != 0 and message in result.err and not result.out


def test_the_warnings_of_each_learner_are_shown(run, tmp_path):
    # One step in a flat training part leaves every lag constant, and so every prediction.
    changes = np.r_[np.ones(99), 2.0, NOISE[:100]]
    pd.DataFrame({"change": changes}).to_csv(path := tmp_path / "changes.csv", index=False)
    warnings = " ".join(run("mdh", path, "--lags", "2", "--json").json["warnings"])
    assert "predictions of Ridge are constant" in warnings
    assert "predictions of OLS are constant" in warnings
