import math

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.stattools import acf, adfuller

from outsample.inference.persistence import (
    dickey_fuller_pvalue,
    measure_persistence,
    memory_length,
    outlasts,
)


def autoregression(coefficients, nobs, seed=0):
    shocks = np.random.default_rng(seed).normal(size=nobs)
    return lfilter([1], [1, *-np.array(coefficients)], shocks)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    ("coefficients", "lags"), [([0.0], 0), ([1.0], 0), ([1.4, -0.5], 1), ([0.3, 0.0, 0.6], 2)]
)
def test_diagnostics_equal_statsmodels(coefficients, lags):
    x = 10 + autoregression(coefficients, 220)
    found = measure_persistence(x)
    statistic, pvalue, chosen, *_ = adfuller(x, maxlag=6, autolag="BIC")
    assert (found.adf_statistic, found.adf_pvalue) == pytest.approx((statistic, pvalue))
    assert found.adf_lags == chosen == lags
    assert found.autocorrelation == pytest.approx(acf(x)[1])


def test_dickey_fuller_pvalues_equal_statsmodels_everywhere():
    for statistic in np.linspace(-25, 5, 121):
        assert dickey_fuller_pvalue(statistic) == pytest.approx(mackinnonp(statistic), abs=1e-12)


@pytest.mark.parametrize("root", [0.0, 0.5, 0.9])
def test_memory_recovers_an_autoregressions_variance_ratio(root):
    found = memory_length(autoregression([root], 100_000))
    assert found == pytest.approx((1 + root) / (1 - root), rel=0.05)


@pytest.mark.parametrize("x", [np.arange(40.0), 0.1 * np.arange(40), (-1.0) ** np.arange(40)])
def test_a_deterministic_series_has_no_adf_statistic(x):
    found = measure_persistence(x)
    assert math.isnan(found.adf_statistic)
    assert "undefined" in str(found)


@pytest.mark.parametrize("position", range(12))
def test_a_lone_spike_is_not_persistent(position):
    assert measure_persistence(np.eye(12)[position]).memory == 1


def test_dependence_outlasts_a_horizon_beyond_bartletts_error():
    draws = lfilter(np.ones(3), [1], np.random.default_rng(0).normal(size=(300, 60)))
    for x in (x for x in draws if memory_length(x) < 6):
        r = acf(x, nlags=3)
        assert outlasts(x, 3) == (r[3] > math.sqrt((1 + 2 * (r[1] ** 2 + r[2] ** 2)) / 60))
