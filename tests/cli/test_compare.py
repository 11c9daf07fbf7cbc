import numpy as np
import pandas as pd
import pytest

import outsample
from outsample.evaluation.losses import LOSSES
from outsample.inference.diebold_mariano import dm_test

NOISE = np.random.default_rng(0).normal(size=(4, 80))
ACTUAL = 50 + NOISE[0]
TABLE = pd.DataFrame(
    {
        "date": pd.date_range("2015-01-01", periods=80, freq="MS"),
        "actual": ACTUAL,
        "naive": ACTUAL + 2 * NOISE[1],
        "good": ACTUAL + NOISE[2],
        "similar": ACTUAL + 2 * NOISE[3],
    }
)


@pytest.fixture
def compare(run, tmp_path):
    def compare(table, *options):
        table.to_csv(tmp_path / "forecasts.csv", index=False)
        return run("compare", tmp_path / "forecasts.csv", *options)

    return compare


@pytest.mark.parametrize(
    ("loss", "options"),
    [
        ("squared", {}),
        ("absolute", {"variance": "hln", "horizon": 3}),
        ("smape", {"variance": "daniell", "bandwidth": 5}),
    ],
)
def test_json_equals_the_library(compare, loss, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    result = compare(TABLE, "--json", "--loss", loss, *flags).json
    losses = {name: LOSSES[loss](TABLE["actual"], TABLE[name]) for name in TABLE.columns[2:]}
    assert result["mean_losses"] == pytest.approx({name: x.mean() for name, x in losses.items()})
    assert [test["model"] for test in result["tests"]] == ["good", "similar"]
    for test in result["tests"]:
        expected = dm_test(losses["naive"], losses[test["model"]], **options)
        assert test["statistic"] == pytest.approx(expected.statistic)
        assert test["pvalue"] == pytest.approx(expected.pvalue)
        assert (test["benchmark"], test["warnings"]) == ("naive", [])
    assert result["tests"][0]["statistic"] > 0
    assert result["confidence_set"]["included"] == ["good"]


def test_text_gives_a_verdict_for_the_chosen_columns(compare):
    table = TABLE.rename(columns={"actual": "sales"}).iloc[:, ::-1]
    outcome = compare(table, "--actual", "sales", "--benchmark", "GOOD", "--level", "0.1")
    assert "less accurate than good at the 10% level: similar and naive." in outcome.out
    assert "90% confidence set for the best forecast holds good." in outcome.out


def test_undefined_and_doubted_tests_give_their_causes(compare):
    table = TABLE.assign(copy=TABLE["naive"], stale=ACTUAL + np.linspace(0, 20, 80))
    *_, copy, stale = compare(table, "--json").json["tests"]
    assert (copy["statistic"], copy["pvalue"], copy["finding"]) == (None, None, "undefined")
    assert "identical" in copy["warnings"][0]
    assert stale["finding"] == "worse"
    assert "too strongly dependent" in stale["warnings"][0]
    outcome = compare(table, "--json")
    assert len(outcome.json["warnings"]) == 2
    assert all(text in outcome.err for text in outcome.json["warnings"])
    assert compare(table).err == outcome.err


def test_repeating_a_series_in_a_panel_adds_no_evidence(compare):
    panel = pd.concat([TABLE.assign(unique_id=name) for name in "abc"])
    pooled, single = compare(panel, "--json").json, compare(TABLE, "--json").json
    assert pooled["nobs"] == 80
    assert pooled["tests"][0]["pvalue"] == pytest.approx(single["tests"][0]["pvalue"])


def test_cutoffs_set_the_horizon_and_every_row_counts_alike(compare):
    table = pd.concat(
        TABLE.assign(cutoff=TABLE["date"].shift(step), good=ACTUAL + step * NOISE[2])[3 * step :]
        for step in (1, 2, 3)
    )
    result = compare(table, "--json").json
    assert result["horizon"] == 3
    assert result["mean_losses"]["good"] == pytest.approx(
        np.mean((table["actual"] - table["good"]) ** 2)
    )
    assert "up to 3 periods back" in compare(table, "--horizon", 1).err


def test_the_plot_shows_names_as_typed(compare, tmp_path):
    table = TABLE.rename(columns={"good": "_in $ or $x^"}).assign(copy=TABLE["naive"])
    assert compare(table, "--plot", tmp_path / "plot.svg").status == 0
    assert (tmp_path / "plot.svg").read_text().count("_in $ or $x^") == 2


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE, ["--across", "series"], "needs several"),
        (TABLE, ["--benchmark", "nave"], "naive"),
        (TABLE, ["--bandwidth", 81], "at most 80"),
        (TABLE, ["--variance", "hln", "--bandwidth", 4], "takes no bandwidth"),
        (TABLE.assign(good=1e200 * ACTUAL), [], "row 2"),
    ],
)
def test_bad_input_is_explained(compare, table, options, message):
    outcome = compare(table, *options)
    assert (outcome.status, outcome.out) == (1, "")
    assert message in outcome.err


@pytest.mark.parametrize(("rows", "horizon", "needed"), [(4, 1, 6), (80, 50, 100)])
def test_too_few_periods_still_get_their_losses(compare, rows, horizon, needed):
    result = compare(TABLE[:rows], "--horizon", horizon, "--json").json
    assert result["mean_losses"]["good"] == pytest.approx(np.mean(NOISE[2, :rows] ** 2))
    assert {test["finding"] for test in result["tests"]} == {"undefined"}
    assert result["confidence_set"]["included"] == ["naive", "good", "similar"]
    assert f"needs at least {needed} periods" in result["warnings"][0]


def test_the_json_is_the_library_s_dict(compare):
    table = TABLE.set_index("date").round(6).reset_index()
    assert compare(table, "--json").json == outsample.compare(table).to_dict()
