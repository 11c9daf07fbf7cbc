"""Files that users bring, through the commands: invented ones, and real ones if at hand."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import outsample
from outsample.reading.series import read_panel
from outsample.reading.source import Source

FILES = Path(__file__).parents[1] / "data" / "files"
SIMPLE = ("--model", "naive", "--model", "mean", "--jobs", 1)


@pytest.fixture
def on(run):
    def on(command, name, *options):
        (path,) = [name] if isinstance(name, Path) else FILES.glob(f"{name}.*")
        return run(command, path, *options, "--json")

    return on


def conventional(result):
    return {model["model"]: model["conventional"] for model in result["models"]}


@pytest.mark.parametrize(
    ("name", "options", "periods", "horizon", "losses"),
    [
        (
            "errors-only",
            ["--input", "errors"],
            *(36, 1, {"ets_error": 1.215, "arima_error": 3.371, "naive_error": 10.730}),
        ),
        ("fold-as-benchmark", [], 36, 6, {"naive": 18.305, "ets": 2.963}),
        ("hourly-local-clock", [], 120, 1, {"a": 1.082, "b": 4.601}),
        ("hourly-local-clock-date-and-hour", [], 120, 1, {"a": 1.082, "b": 4.601}),
        ("interval-columns", [], 36, 1, {"yhat": 4.691, "naive": 3.660}),
        ("interval-columns-r-and-quantiles", [], 36, 1, {"Point Forecast": 4.691, "naive": 3.660}),
        ("long-by-model", [], 36, 1, {"ets": 0.758, "arima": 9.122}),
        ("long-by-model-with-bounds", [], 36, 1, {"ets": 0.758, "arima": 9.122}),
        (
            "no-column-choice",
            ["--forecasts", "bank,survey"],
            36,
            1,
            {"bank": 0.764, "survey": 4.008},
        ),
        ("origin-12-step-silent", [], 60, 12, {"a": 24.776, "b": 12.319}),
        ("origin-target-horizon", [], 26, 3, {"naive": 4.509, "model": 1.836}),
    ],
)
def test_forecasts(on, name, options, periods, horizon, losses):
    if options:
        refused = on("compare", name)
        assert (refused.status, refused.out) == (1, "")
        assert options[0] in refused.err
    outcome = on("compare", name, *options)
    result = outcome.json
    assert result["mean_losses"] == pytest.approx(losses, abs=5e-4)
    assert (result["nobs"], result["horizon"]) == (periods, horizon)
    assert result["benchmark"] == next(iter(losses))
    assert "note: Read " in outcome.err

    keywords = {options[0][2:]: options[1]} if options else {}
    for read in (pd.read_csv, lambda path: pl.read_csv(path, try_parse_dates=True)):
        own = outsample.compare(read(FILES / f"{name}.csv"), **keywords).to_dict()
        assert own["mean_losses"] == pytest.approx(result["mean_losses"])
        assert (own["horizon"], own["verdict"]) == (horizon, result["verdict"])


@pytest.mark.parametrize(
    ("name", "model", "rows", "shared", "whole"),
    [
        ("horizon-in-weeks", "forecast", 128, 0.7891, 0.7518),
        ("second-variable-forecast", "forecast_load", 36, 5141, 5446),
    ],
)
def test_a_lone_forecast_is_scored_in_all_its_rows_too(on, run, name, model, rows, shared, whole):
    result = on("compare", name).json
    assert result["mean_losses"][model] == pytest.approx(shared, rel=1e-4)
    assert (result["all_rows"]["model"], result["all_rows"]["forecasts"]) == (model, rows)
    assert result["all_rows"]["mse"] == pytest.approx(whole, rel=1e-4)
    assert f"mean squared error of {whole} " in run("compare", FILES / f"{name}.csv").out


def test_twelve_steps_leave_no_clear_difference(on, run):
    (test,) = on("compare", "origin-12-step-silent").json["tests"]
    assert (test["statistic"], test["pvalue"]) == pytest.approx((2.094, 0.095), abs=5e-4)
    text = run("compare", FILES / "origin-12-step-silent.csv").out
    assert "horizon 12 (from the origins in 'forecast_date')" in text


def test_errors_in_place_of_losses_draw_a_warning():
    errors = pd.read_csv(FILES / "errors-only.csv")
    assert "negative" in outsample.dm_test(errors.ets_error, errors.arima_error).warnings[0]


@pytest.mark.parametrize(
    ("name", "count", "length", "season"),
    [
        ("eurostat-flags", 2, 36, 12),
        ("monash-tsf", 2, 48, 12),
        ("numeric-store-id", 2, 36, 12),
        ("year-and-week", 1, 120, 52),
        ("yfinance-two-tickers", 4, 60, 5),
    ],
)
def test_series(on, name, count, length, season):
    series = on("evaluate", name, *SIMPLE).json["series"]
    assert [(one["nobs"], one["season"]) for one in series] == [(length, season)] * count


def test_a_frame_is_evaluated_as_its_file(on, tmp_path):
    path = FILES / "numeric-store-id.csv"
    (tmp_path / "shops.csv.gz").write_bytes(gzip.compress(path.read_bytes()))
    expected = conventional(on("evaluate", tmp_path / "shops.csv.gz", *SIMPLE).json)
    for frame in (pd.read_csv(path, index_col="Date", parse_dates=True), pl.read_csv(path)):
        result = outsample.evaluate(frame, ["naive", "mean"], jobs=1).to_dict()
        assert conventional(result) == pytest.approx(expected)


@pytest.mark.parametrize("options", [[], ["--skip-gaps"]])
def test_a_trading_day_is_the_season(on, options):
    result = on(
        "evaluate", "business-hours-season", "--model", "naive,seasonal-naive", *options
    ).json
    assert conventional(result) == pytest.approx(
        {"naive": 14.57, "seasonal-naive": 1.777}, rel=5e-4
    )


@pytest.mark.parametrize(
    ("name", "options", "length", "following"),
    [
        ("fred-qd", ["--column", "AAA"], 48, ["2017-03-01"]),
        ("ons-stacked-frequencies", [], 48, ["2024-01-01"]),
        ("worldbank-header", ["--series", "Bland"], 60, None),
        ("yfinance-two-tickers", ["--column", "Close BBB"], 60, ["2023-03-27"]),
    ],
)
def test_one_series(on, name, options, length, following):
    result = on("combine", name, *options, "--horizon", 1).json
    assert (result["nobs"], result["dates"]) == (length, following)


def test_fred_qd_has_its_codes():
    vintage = outsample.read_fred_md(FILES / "fred-qd.csv")
    assert (vintage.levels.shape, vintage.codes.tolist()) == ((48, 2), [5, 5])


def test_a_second_table_is_skipped(on):
    outcome = on("mdh", "french-second-table", "--column", "Mkt-RF", "--lags", 2)
    assert outcome.json["training_size"] + outcome.json["nobs"] == 120
    assert "skipped the rest from row 123" in outcome.err


def test_a_faulty_series_does_not_stop_the_panel(on):
    outcome = on("evaluate", "worldbank-header", *SIMPLE)
    assert [one["name"] for one in outcome.json["series"]] == ["Aland", "Bland", "Dland"]
    assert any("warning:" in line and "Cland" in line for line in outcome.err.splitlines())


@pytest.mark.parametrize("assets", ["A,B", "1,2"])
def test_assets_that_are_not_chosen_do_not_count(on, assets):
    assert on("volatility", "assets-trimmed-by-others", "--assets", assets).json["nobs"] == 150


def test_prices_are_not_covariances(on):
    refused = on("volatility", "three-prices-as-covariances")
    assert (refused.status, refused.out) == (1, "")
    assert "pass --prices" in refused.err
    result = on("volatility", "three-prices-as-covariances", "--prices").json
    returns = (
        100 * np.log(pd.read_csv(FILES / "three-prices-as-covariances.csv", index_col=0)).diff()
    )
    assert returns.var().tolist() == pytest.approx([1.04, 1.13, 0.89], abs=0.01)
    assert (result["assets"], result["nobs"]) == (["AAA", "BBB", "CCC"], 149)
    assert result["loglikelihood"] == pytest.approx(outsample.BEKK().fit(returns[1:]).loglikelihood)


def test_closing_prices_are_chosen_by_ticker(on):
    result = on("volatility", "yfinance-two-tickers", "--prices", "--assets", "bbb").json
    assert (result["assets"], result["nobs"]) == (["Close BBB"], 59)


def test_the_bank_of_england(on, real):
    table = pd.read_csv(real / "boe_unemployment.csv").dropna()
    wide = table.pivot(index=["vintage_date", "date", "actual"], columns="source", values="value")
    errors = wide.dropna().pipe(lambda own: own.sub(own.index.get_level_values("actual"), axis=0))
    result = on("compare", real / "boe_unemployment.csv").json
    assert result["mean_losses"] == pytest.approx(dict((errors**2).mean()))
    assert (result["nobs"], result["horizon"]) == (errors.index.unique("date").size, 13)


def test_a_neuralforecast_cross_validation(on, real):
    table = pd.read_csv(real / "nf_cv.csv")
    errors = table.filter(regex=r"^Auto\w+(-median)?$").sub(table.y, axis=0)
    result = on("compare", real / "nf_cv.csv").json
    assert result["mean_losses"] == pytest.approx(dict((errors**2).mean()))
    assert result["horizon"] == 28


def assert_naive_loss(result, y):
    """The backtest's loss is that of the last value, at the real values after the first window."""
    (series,) = result["series"]
    assert series["nobs"] == y.size
    assert conventional(result)["naive"] == pytest.approx(
        (y.diff()[series["window"] :] ** 2).mean()
    )


def test_the_office_for_national_statistics(on, real):
    table = pd.read_csv(real / "ons.csv", skiprows=8, names=["period", "y"])
    monthly = table.y[table.period.str.fullmatch(r"\d{4} [A-Z]{3}")]
    assert_naive_loss(on("evaluate", real / "ons.csv", *SIMPLE).json, monthly)


def test_the_world_bank(on, real):
    table = pd.read_csv(real / "worldbank.csv", index_col=0).filter(regex=r"^\d{4}$")
    peru = on("evaluate", real / "worldbank.csv", "--series", "Peru", *SIMPLE).json
    assert_naive_loss(peru, table.loc["Peru"].dropna())
    result = on("evaluate", real / "worldbank.csv", *SIMPLE).json
    gappy = table.index[
        (table.interpolate(axis=1, limit_area="inside").notna() & table.isna()).any(axis=1)
    ]
    assert {one["name"] for one in result["skipped"] if "gap" in one["reason"]} == set(gappy)
    assert len(result["series"]) + len(result["skipped"]) == len(table)


def test_kenneth_french(on, real):
    periods = pd.read_csv(real / "ff.csv", dtype=str).iloc[:, 0]
    result = on("mdh", real / "ff.csv", "--column", "Mkt-RF").json
    assert result["training_size"] + result["nobs"] == periods.str.fullmatch(r"\d{6}").sum()


def test_page_views_with_missing_days(on, real):
    assert "--fill-gaps" in on("evaluate", real / "peyton.csv", *SIMPLE).err
    y = pd.read_csv(real / "peyton.csv", index_col=0, parse_dates=True).value.asfreq("D")
    result = on("evaluate", real / "peyton.csv", "--fill-gaps", "--window", 2700, *SIMPLE).json
    assert [(one["nobs"], one["season"]) for one in result["series"]] == [(y.size, 7)]
    filled = read_panel(Source(y, fill_gaps=True, notify=print))[0].values
    errors = (y - pd.Series(filled, y.index).shift())[2700:]
    assert errors.isna().any()
    assert conventional(result)["naive"] == pytest.approx((errors**2).mean())
