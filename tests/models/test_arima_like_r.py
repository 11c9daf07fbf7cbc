"""``AutoARIMA(like_r=True)`` gives R's numbers, and the default stays close to them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from outsample.errors import FitError
from outsample.models.arima import AutoARIMA

T = np.arange(200)
NOISE = (T * T * 31 + T * 7) % 211 / 10 - 10.5
WALK = 300 + NOISE.cumsum() + 2 * T
SERIES = {
    "trend": (1, WALK[64:88]),
    "stationary": (1, WALK[:30]),
    "fast growth": (1, WALK.cumsum()[:60]),
    "high level": (1, 1e6 + WALK[64:88]),
    "quarterly": (4, WALK[:60] + np.resize([40, -20, -50, 30], 60)),
    "weak season": (4, 100 + NOISE[:80] + 0.8 * NOISE[4:84]),
    "monthly": (12, (WALK * (1 + 0.2 * np.sin(np.pi * T / 6)))[:100]),
    "hourly": (24, WALK + 90 * np.sin(np.pi * T / 12)),
    "seven values": (1, WALK[40:47]),
    "three values": (1, np.array([53.0, 56.3, 59.4])),
    "one value": (1, np.array([5.0])),
    "constant": (4, np.full(20, 3.3)),
    "line": (1, 5.0 + 2 * T[:24]),
    "parabola": (1, 1.0 * T[:24] ** 2),
    "exact season": (4, np.resize([1.0, 5, 2, 3], 24) + T[:24]),
}
# From auto.arima(y, approximation = TRUE, max.P = 1, max.Q = 1) in R's forecast 8.20: the model,
# the AIC, the first and last fitted values, and the forecasts 1 and 6 steps ahead.
R_FITS = {
    "trend": (
        "ARIMA(2,1,0) with drift", 151.028348, 324.978534, 413.241396, 418.812483, 437.691148,
    ),
    "stationary": (
        "ARIMA(1,0,1) with non-zero mean", 181.122603, 290.1651, 279.85623, 287.00505, 290.48659,
    ),
    "fast growth": (
        "ARIMA(1,1,0) with drift", 371.615109, 289.498949, 17303.2321, 17595.9022, 19049.0685,
    ),
    "high level": (
        "ARIMA(2,1,0) with drift", 151.028789, 999324.979, 1000413.3, 1000418.9, 1000437.78,
    ),
    "quarterly": (
        "ARIMA(1,0,0)(1,1,0)[4]", 382.836954, 329.1705, 326.206507, 341.769587, 279.164465,
    ),
    "weak season": (
        "ARIMA(1,1,1)(0,0,1)[4]", 526.218581, 89.1707401, 104.405975, 108.921367, 102.829827,
    ),
    "monthly": (
        "ARIMA(1,1,0)(0,1,1)[12]", 608.222363, 289.332857, 517.485552, 499.885017, 375.761337,
    ),
    "hourly": (
        "ARIMA(2,1,1)(1,1,0)[24]", 1211.96289, 289.332857, 702.161405, 702.129576, 615.103085,
    ),
    "seven values": ("ARIMA(0,0,0) with non-zero mean", 40.2958631, *[286.357143] * 4),
    "three values": (
        "ARIMA(1,0,0) with non-zero mean", 20.277117, 56.233719, 56.233689, 56.232295, 56.233719,
    ),
    "one value": ("ARIMA(0,0,0) with non-zero mean", -np.inf, 5, 5, 5, 5),
    "constant": ("ARIMA(0,0,0) with non-zero mean", -np.inf, 3.3, 3.3, 3.3, 3.3),
    "line": ("ARIMA(0,1,0) with drift", -np.inf, 4.997, 51, 53, 63),
    "parabola": ("ARIMA(0,2,0)", 94.9317714, 0, 527, 574, 799),
    "exact season": ("ARIMA(0,0,0)(0,1,0)[4] with drift", -np.inf, 1, 26, 25, 34),
}  # fmt: skip


def assert_is_fit(fit, model, aic, *values):
    assert fit.specification == model
    assert fit.aic == pytest.approx(aic, abs=2e-5)
    assert_allclose([*fit.fitted[[0, -1]], *fit.forecast(6)[[0, 5]]], values, rtol=2e-6)


@pytest.mark.parametrize("name", SERIES)
def test_the_fit_is_that_of_r(name):
    season, y = SERIES[name]
    assert_is_fit(AutoARIMA(season, like_r=True).fit(y), *R_FITS[name])


def test_the_search_by_exact_likelihood_is_that_of_r():
    fit = AutoARIMA(4, approximate=False, like_r=True).fit(SERIES["weak season"][1])
    numbers = 524.282139, 89.1707401, 104.26606, 109.055993, 102.740292
    assert_is_fit(fit, "ARIMA(0,1,1)(0,0,1)[4]", *numbers)


def test_a_fixed_model_has_the_fit_of_r():
    model = AutoARIMA(4, order=(0, 1, 1), seasonal_order=(2, 1, 0), like_r=True)
    numbers = 372.542386, 329.309763, 321.875664, 335.440375, 286.969561
    assert_is_fit(model.fit(SERIES["quarterly"][1]), "ARIMA(0,1,1)(2,1,0)[4]", *numbers)


def test_only_the_default_fits_a_model_whose_conditional_estimate_is_explosive():
    y = 1.2 ** T[:30] + NOISE[:30] / 10
    assert 0.9 < AutoARIMA(order=(1, 0, 0)).fit(y).coefficients["ar1"] < 1
    with pytest.raises(FitError, match="leave out like_r"):
        AutoARIMA(order=(1, 0, 0), like_r=True).fit(y)


@pytest.mark.parametrize("name", ["trend", "stationary", "quarterly", "weak season", "monthly"])
def test_on_ordinary_data_the_default_is_close_to_r(name):
    (season, y), (model, aic, *_, last) = SERIES[name], R_FITS[name]
    fit = AutoARIMA(season).fit(y)
    assert fit.specification == model
    assert [fit.aic, fit.forecast(6)[5]] == pytest.approx([aic, last], rel=1e-4)


def test_one_step_repeats_the_forecasts_that_it_is_fed():
    fit = AutoARIMA(12, like_r=True).fit(SERIES["monthly"][1])
    assert_allclose(fit.one_step(fit.forecast(30)), fit.forecast(30), rtol=1e-9)
