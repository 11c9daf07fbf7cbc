"""The library follows a pandas index, or refuses it. It never ignores one."""

from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression

import outsample as o

pytestmark = pytest.mark.filterwarnings("ignore:.* was sorted by the dates")

CASE = Path(__file__).parents[1] / "data" / "files" / "library-ignores-index.csv"
FALLING = pd.read_csv(CASE, index_col=0, parse_dates=True)
RISING = FALLING.sort_index()
SKLEARN = o.SklearnForecaster(LinearRegression())
CALLS = {
    "combine": lambda f: o.combine(f.y, 2).forecasts,
    "backtest": lambda f: o.backtest(f.z, o.AR(1), window=50, regressors=f.x).out_of_sample,
    "AR": lambda f: o.AR(1).fit(f.z, f.x).fitted,
    "AR run on": lambda f: o.AR(1).fit(RISING.z, RISING.x).one_step(f.z, f.x),
    "AR ahead": lambda f: o.AR(1).fit(RISING.z, RISING.x).forecast(80, f.x),
    "sklearn": lambda f: SKLEARN.fit(f.z, f[["x"]]).fitted,
    "naive": lambda f: o.Naive().fit(f.y).forecast(1),
    "bekk": lambda f: o.BEKK("scalar").fit(f[["z", "x"]]).fitted,
    "gw": lambda f: o.gw_test(f.z**2, f.x**2, instruments=f.y).statistic,
    "cw": lambda f: o.cw_test(f.z, 0 * f.z, f.x).statistic,
    "portmanteau": lambda f: o.portmanteau_test(f.z).statistic,
    "risk": lambda f: o.risk_interval(LinearRegression(), f[["x"]], f.z).risk,
}


@pytest.mark.parametrize("name", CALLS)
def test_rows_in_any_order_give_the_same(name):
    expected = CALLS[name](RISING.reset_index(drop=True))
    for frame in (FALLING, RISING.sample(frac=1, random_state=0)):
        assert_allclose(CALLS[name](frame), expected)


@pytest.mark.parametrize(
    "index",
    [
        FALLING.index,
        FALLING.index.to_period("M"),
        FALLING.index.tz_localize("Europe/Prague"),
        pd.Index(FALLING.index.date),
        *(FALLING.index.strftime(form) for form in ("%Y-%m", "%d/%m/%Y", "%b-%y", "%YM%m")),
        pd.Index(range(2024, 1944, -1), name="Year"),
        pd.MultiIndex.from_product([["north"], FALLING.index]),
    ],
)
def test_a_newest_first_series_is_forecast_forwards(index):
    with pytest.warns(UserWarning, match="sorted"):
        assert o.combine(FALLING.y.set_axis(index), 1).forecasts[0] == pytest.approx(180, abs=0.1)


def test_row_numbers_are_not_dates():
    put_in_order = FALLING.reset_index().sort_values("date").y
    assert o.Naive().fit(put_in_order).forecast(1) == 179.01


def test_regressors_are_matched_by_their_index():
    loss = o.backtest(RISING.z, o.AR(1), window=50, regressors=FALLING.x).out_of_sample.mean()
    assert loss == pytest.approx(0.0093, abs=5e-5)
    longer = o.AR(1).fit(RISING.z[5:], FALLING.x).fitted
    assert_allclose(longer, o.AR(1).fit(RISING.z[5:].to_numpy(), RISING.x[5:].to_numpy()).fitted)
    numbered = RISING.reset_index()
    assert_allclose(o.AR(1).fit(numbered.z, numbered.x[::-1]).fitted, CALLS["AR"](RISING))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: o.AR(1).fit(RISING.z[1:], RISING.x[:-1]), "needs one row for 2025-08-01"),
        (lambda: o.AR(1).fit(FALLING.z, FALLING.x.to_numpy()), "Sort both"),
        (lambda: o.AR(1).fit(RISING.z.to_numpy(), FALLING.x), "Sort both"),
        (lambda: o.dm_test(FALLING.z**2, FALLING.x.to_numpy() ** 2), "Sort both"),
        (lambda: o.dm_test(FALLING.z**2, RISING.x**2), "different indexes"),
        (lambda: o.combine(pd.concat([RISING.y, RISING.y]), 1), "repeated"),
        (lambda: o.combine(FALLING.y.set_axis(range(2024, 1944, -1)), 1), "sort_index"),
    ],
)
def test_what_cannot_be_matched_is_refused(call, message):
    with pytest.raises(o.InputError, match=message):
        call()
