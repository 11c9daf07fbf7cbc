import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample import BEKK, CAW
from outsample.models.volatility.bartlett import bartlett_factors
from outsample.models.volatility.recursion import Dynamics

NAMES, DAYS = ["KO", "GE", "IBM"], 300
DATES = pd.bdate_range("2020-01-01", periods=DAYS, name="date")
CORRELATION = np.array([[1, -0.3, 0.2], [-0.3, 1, 0.4], [0.2, 0.4, 1]])
TRUTH = Dynamics(0.3 * np.linalg.cholesky(CORRELATION), 0.4 * np.eye(3), 0.85 * np.eye(3))
RNG = np.random.default_rng(0)
FACTORS = TRUTH.simulate(CORRELATION, bartlett_factors(3, 12, DAYS, RNG))
MATRICES = FACTORS @ FACTORS.transpose(0, 2, 1)
RETURNS = pd.DataFrame(
    TRUTH.simulate(CORRELATION, RNG.standard_normal((DAYS, 3, 1)))[..., 0], DATES, NAMES
)
BY_COLUMNS = [(0, 0), (1, 0), (2, 0), (1, 1), (2, 1), (2, 2)]


def triangles(entries=BY_COLUMNS):
    return pd.DataFrame({f"{NAMES[i]}/{NAMES[j]}": MATRICES[:, i, j] for i, j in entries}, DATES)


@pytest.fixture
def volatility(run, tmp_path):
    def volatility(table, *options):
        table.to_csv(tmp_path / "data.csv")
        return run("volatility", tmp_path / "data.csv", *options)

    return volatility


@pytest.mark.parametrize("form", ["scalar", "diagonal", "full", "regularized"])
@pytest.mark.parametrize(
    ("model", "table", "data"), [(CAW, triangles(), MATRICES), (BEKK, RETURNS, RETURNS)]
)
def test_json_equals_the_library(volatility, model, table, data, form):
    result = volatility(table, "--form", form, "--horizon", 3, "--json").json
    fit = model(form).fit(data)
    assert (result["model"], result["assets"]) == (model.__name__.lower(), NAMES)
    assert (result["nobs"], result["last_period"]) == (DAYS, f"{DATES[-1]:%Y-%m-%d}")
    assert result["converged"] is True
    assert result["loglikelihood"] == pytest.approx(fit.loglikelihood)
    assert_allclose(result["forecasts"], fit.forecast(3), atol=1e-4)
    assert result["forecast"] == result["forecasts"][0]


def test_the_other_stacking_order_is_suggested_and_then_works(volatility):
    by_rows = triangles(sorted(BY_COLUMNS))
    refused = volatility(by_rows)
    assert refused.status != 0
    assert "not positive definite" in refused.err
    assert "--order rows" in refused.err
    result = volatility(by_rows, "--order", "rows", "--json").json
    assert result == volatility(triangles(), "--json").json


def test_a_bad_matrix_is_named_by_its_row_and_date(volatility):
    table = triangles()
    table.iloc[40, 1] = 100
    refused = volatility(table)
    assert (refused.status != 0, refused.out) == (True, "")
    assert f"row 42 ({DATES[40]:%Y-%m-%d}) is not positive definite" in refused.err
    assert "--order" not in refused.err


@pytest.mark.parametrize("assets", ["IBM, KO", "3,1,3"])
def test_assets_are_chosen_by_name_or_number(volatility, assets):
    fits = [CAW().fit(MATRICES[:, ::-2, ::-2]), BEKK().fit(RETURNS[["IBM", "KO"]])]
    for table, fit in zip([triangles(), RETURNS], fits, strict=True):
        result = volatility(table, "--assets", assets, "--json").json
        assert result["assets"] == ["IBM", "KO"]
        assert_allclose(result["forecast"], fit.forecast()[0], atol=1e-4)


def test_prices_that_are_passed_off_as_returns_draw_a_warning(volatility):
    outcome = volatility(RETURNS.assign(GE=100 + RETURNS["GE"]), "--model", "bekk", "--json")
    assert "'GE'" in outcome.json["warnings"][0]
    assert "as prices are" in outcome.err


@pytest.mark.parametrize(("periods", "count", "seed"), [(100, 5, 2), (100, 12, 0)])
def test_independent_assets_get_a_finished_fit(volatility, periods, count, seed):
    returns = pd.DataFrame(np.random.default_rng(seed).normal(size=(periods, count)))
    outcome = volatility(returns, "--json")
    assert outcome.json["converged"] is True
    assert outcome.json["loglikelihood"] > BEKK("scalar").fit(returns).loglikelihood + 1
    assert "A constant covariance matrix fits" in outcome.err
    assert "A constant" not in volatility(RETURNS, "--form", "scalar").err


@pytest.mark.parametrize("volatility_of_prices", [0.01, 0.3])
def test_three_prices_are_told_from_a_triangle(volatility, volatility_of_prices):
    prices = np.exp(volatility_of_prices * RETURNS.cumsum()) * [100, 1e-6, 100]
    assert "pass --prices" in volatility(prices).err
    unnamed = triangles([(0, 0), (2, 0), (2, 2)]).abs().set_axis(list("abc"), axis=1)
    assert volatility(unnamed, "--json").json["model"] == "caw"


@pytest.mark.parametrize("table", [RETURNS, RETURNS[["KO"]]])
def test_text_and_plot(volatility, tmp_path, table):
    outcome = volatility(table, "--horizon", 2, "--plot", tmp_path / "plot.png")
    assert f"{np.sqrt(BEKK().fit(table).forecast()[0, 0, 0]):#.4g}" in outcome.out
    assert "periods ahead" in outcome.out
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (100 + RETURNS.iloc[:, :2].cumsum(), [], "pass --prices"),
        (RETURNS.iloc[:, :2], ["--model", "caw"], "cannot be a lower triangle"),
        (RETURNS.iloc[:10], [], "too short"),
        (RETURNS.assign(copy=RETURNS["KO"]), [], "combination of others"),
        (RETURNS.assign(IBM=0.0), [], "never moves"),
        (RETURNS, ["--assets", "KO,XOM"], "no asset 'XOM'"),
        (RETURNS, ["--prices"], "needs positive values"),
        (RETURNS, ["--horizon", "0"], "--horizon"),
    ],
)
def test_bad_input_is_refused_with_its_cause(volatility, table, options, message):
    refused = volatility(table, *options)
    assert refused.status != 0
    assert message in refused.err
