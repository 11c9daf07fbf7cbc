"""Realised covariances: the stocks of the paper, and the currencies that stand in for them."""

import numpy as np
import pandas as pd
import pytest

from outsample.datasets import ecb
from outsample.datasets.fetching import fetch
from outsample.datasets.realized_covariance import DATASETS
from outsample.models.volatility.matrices import positive_definite, unstack

ORIGINAL, STAND_IN = DATASETS[0].sources


def test_the_stocks_are_stacked_by_columns_and_dated_day_first(mirror, tmp_path):
    data = ORIGINAL.read({file.name: fetch(file, tmp_path) for file in ORIGINAL.files})
    table = data.frame.set_index("date")
    assert (table.shape, data.period) == ((2242, 55), "2001-02-01 to 2009-12-31")
    assert table.index.is_monotonic_increasing
    assert list(table.columns[[0, 1, 10, 54]]) == ["BAC/BAC", "JPM/BAC", "JPM/JPM", "KO/KO"]
    assert positive_definite(unstack(table.to_numpy())).all()
    assert not positive_definite(unstack(table.to_numpy(), "rows")).any()


def test_the_stand_in_sums_each_months_products_of_daily_returns():
    table = STAND_IN.read({}).frame.set_index("date")
    rates = ecb.daily_rates().loc["2008-09-30":"2008-10-31"]
    yen, dollar = (100 * np.diff(np.log(rates[name])) for name in ("JPY", "USD"))
    assert table.loc[pd.Timestamp("2008-10-31"), "JPY/USD"] == pytest.approx(yen @ dollar)
    assert table.shape == (26 * 12, 55)
    assert positive_definite(unstack(table.to_numpy())).all()
