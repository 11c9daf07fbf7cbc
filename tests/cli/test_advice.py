"""What an error advises works when it is followed. The losses are checked with plain pandas."""

import re
from pathlib import Path

import pandas as pd
import pytest

FILES = Path(__file__).parents[1] / "data" / "files"


def advised(outcome, flag):
    assert (outcome.status, outcome.out) == (1, "")
    return re.search(rf"{flag} '([^']+)'", outcome.err.splitlines()[-1])[1]


def test_assets_that_never_overlap(run):
    path = FILES / "assets-never-overlap.csv"
    refused = run("volatility", path, "--prices")
    assert "'OLD' 50, 'NEW' 60" in refused.err
    options = ("--prices", "--form", "scalar", "--json", "--assets", advised(refused, "--assets"))
    assert run("volatility", path, *options).json["nobs"] == 59


def test_a_fault_of_the_second_table_is_placed_there(run, tmp_path):
    outturns = pd.read_csv(FILES / "outturns-with-vintages.csv")
    outturns[["date", "value"]].to_csv(tmp_path / "twice.csv", index=False)
    refused = run(
        "compare", FILES / "actuals-with-vintages.csv", "--actuals", tmp_path / "twice.csv"
    )
    assert re.search(r"error: In .*twice.csv: .*duplicate date.*column 'vintage'", refused.err)
    assert "--" not in refused.err.splitlines()[-1]


@pytest.mark.parametrize("vintage", ["latest", "first"])
def test_the_bank_of_england(run, real, vintage):
    paths = real / "boe_forecasts.parquet", real / "boe_outturns.parquet"
    assert "with --actuals" in run("compare", paths[0]).err
    forecasts, outturns = map(pd.read_parquet, paths)
    releases = outturns.sort_values("vintage_date").groupby(["variable", "date"]).value
    actual = releases.last() if vintage == "latest" else releases.first()
    joined = forecasts.query("forecast_horizon >= 0").join(actual.rename("y"), ["variable", "date"])
    errors = joined.assign(e=joined.y - joined.value).pivot(
        index=["variable", "vintage_date", "date"], columns="source", values="e"
    )
    options = ["--vintage", "first"] if vintage == "first" else []
    result = run("compare", paths[0], "--actuals", paths[1], *options, "--json").json
    assert result["mean_losses"] == pytest.approx(dict((errors.dropna() ** 2).mean()))


def test_the_imf(run, real):
    path = real / "imf_weo.csv"
    actual = advised(run("compare", path), "--actual")
    table, keys = pd.read_csv(path).dropna(subset=actual), ["country", "target"]
    known = table.groupby([*keys, "target_year"])[actual].first().rename("naive")
    table = table.assign(last=table.forecast_year - 1).join(known, [*keys, "last"], how="inner")
    expected = {m: ((table[actual] - table[m]) ** 2).mean() for m in ("naive", "prediction")}
    result = run("compare", path, "--actual", actual, "--json").json
    assert result["mean_losses"] == pytest.approx(expected)


def test_the_survey_of_professional_forecasters(run, real):
    table = pd.read_csv(real / "spf_gdp.csv").dropna()
    naive = (table.vintage.str[:4].astype(int) - 1).map(table.groupby("target_year").rlz.first())
    table = table.assign(naive=naive).dropna()
    expected = {m: ((table.rlz - table[m]) ** 2).mean() for m in ("naive", "forecast")}
    assert run("compare", real / "spf_gdp.csv", "--json").json["mean_losses"] == pytest.approx(
        expected
    )
