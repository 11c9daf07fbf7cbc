"""AutoARIMA and PmdarimaARIMA as a user sees them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from outsample.errors import FitError, InputError
from outsample.models.arima import AutoARIMA
from outsample.models.pmdarima_arima import PmdarimaARIMA
from outsample.models.protocol import Forecaster, FrozenFit

# A simulated quarterly series.
Y = np.array([
    107.4, 96.3, 93.1, 104.8, 106.9, 98.4, 94.9, 103.9, 107.4, 101.0, 95.3, 107.4,
    109.3, 99.5, 95.4, 104.9, 108.1, 101.6, 99.4, 109.5, 111.4, 105.1, 105.1, 116.2,
    120.4, 113.6, 111.7, 123.6, 126.1, 117.3, 116.5, 127.2, 131.8, 123.6, 121.1, 132.6,
    132.7, 125.4, 121.6, 133.4, 136.8, 126.8, 124.4, 133.4, 135.3, 125.1, 120.4, 132.3,
])  # fmt: skip

# From auto.arima and Arima of R's forecast 8.20 on Y: the log-likelihood, AIC and AICc; the
# coefficients; the first seven fitted values; five forecasts.
R_FITS = {
    "ARIMA(2,0,0)(1,1,0)[4] with drift": (
        AutoARIMA(season=4),
        [-84.5807, 179.1614, 180.7403],
        {"ar1": 0.8082, "ar2": 0.1174, "sar1": -0.5540, "drift": 0.3763},
        [107.2930, 96.2045, 93.0080, 104.6967, 107.9320, 96.5455, 94.9749],
        [135.1287, 125.2768, 122.0542, 132.5397, 135.0330],
    ),
    "ARIMA(0,1,3)": (
        AutoARIMA(),
        [-141.8858, 291.7715, 292.7239],
        {"ma1": 0.6100, "ma2": -0.4864, "ma3": -0.5742},
        [107.2926, 104.2729, 92.9541, 98.4926, 111.5697, 100.4746, 95.9830],
        [140.7125, 136.0258, 131.3085, 131.3085, 131.3085],
    ),
    "ARIMA(1,0,0)(1,1,0)[4]": (
        AutoARIMA(season=4, approximate=False),
        [-85.1578, 176.3157, 176.9157],
        {"ar1": 0.9446, "sar1": -0.5723},
        [107.2926, 96.2037, 93.0069, 104.6952, 107.1207, 96.2962, 95.0227],
        [135.1194, 125.0915, 121.7622, 132.0539, 134.3956],
    ),
    "ARIMA(0,1,1)(0,1,1)[4]": (
        AutoARIMA(season=4, order=(0, 1, 1), seasonal_order=(0, 1, 1)),
        [-82.0185, 170.0369, 170.6523],
        {"ma1": 0.0293, "sma1": -1.0},
        [107.3380, 96.2809, 93.0902, 104.8210, 107.1175, 96.5624, 95.1661],
        [134.9912, 126.6662, 123.7663, 134.6246, 137.2839],
    ),
    "ARIMA(0,2,1)": (
        AutoARIMA(order=(0, 2, 1)),
        [-159.1199, 322.2398, 322.5188],
        {"ma1": -1.0},
        [107.3520, 96.4689, 87.5141, 89.4092, 104.3309, 105.8909, 96.4519],
        [132.8298, 133.3596, 133.8894, 134.4192, 134.9490],
    ),
    "ARIMA(1,0,0) with non-zero mean": (
        AutoARIMA(order=(1, 0, 0)),
        [-162.2204, 330.4409, 330.9863],
        {"ar1": 0.8371, "mean": 115.4319},
        [111.7941, 108.7086, 99.4170, 96.7384, 106.5322, 108.2901, 101.1749],
        [129.5518, 127.2513, 125.3257, 123.7137, 122.3644],
    ),
}


@pytest.mark.parametrize("specification", R_FITS)
def test_agrees_with_r(specification):
    model, criteria, coefficients, fitted, forecasts = R_FITS[specification]
    fit = model.fit(Y)
    assert fit.specification == specification
    assert_allclose([fit.loglikelihood, fit.aic, fit.aicc], criteria, atol=0.01)
    assert fit.coefficients == pytest.approx(coefficients, abs=0.005, rel=1e-4)
    assert_allclose(fit.fitted[:7], fitted, atol=0.01)
    assert_allclose(fit.forecast(5), forecasts, atol=0.01)


def test_recovers_known_parameters():
    shocks = np.random.default_rng(0).normal(size=5000)
    w = lfilter(np.convolve([1, 0.4], [1, 0, 0, 0, -0.5]), [1, -0.6], shocks)
    model = AutoARIMA(4, order=(1, 1, 1), seasonal_order=(0, 0, 1), constant=True)
    assert model.fit((w + 2).cumsum()).coefficients == pytest.approx(
        {"ar1": 0.6, "ma1": 0.4, "sma1": -0.5, "drift": 2.0}, abs=0.06
    )


def test_one_step_holds_the_parameters():
    fit = AutoARIMA(order=(1, 1, 0), constant=True).fit(Y[:40])
    ar, drift = fit.coefficients.values()
    assert_allclose(fit.one_step(Y[40:]), Y[39:-1] + drift + ar * (np.diff(Y)[38:-1] - drift))
    assert fit.one_step([]).size == 0


@pytest.mark.parametrize("model", [AutoARIMA(4), PmdarimaARIMA()], ids=["compiled", "pmdarima"])
def test_meets_the_protocol(model):
    fit = model.fit(Y[:24])
    assert isinstance(model, Forecaster) and isinstance(fit, FrozenFit)
    assert fit.specification.startswith("ARIMA(")
    assert -2 * fit.loglikelihood < fit.aic < fit.aicc
    assert_allclose(fit.fitted, Y[:24], rtol=0.15)
    # Fed its own forecasts, a linear model repeats them.
    assert_allclose(fit.one_step(fit.forecast(9)), fit.forecast(9))


def test_pmdarima_starts_a_differenced_fit_at_the_data():
    y = [3.0, 5, 4, 7, 8, 8, 11, 12, 11, 15, 16, 16]
    fit = PmdarimaARIMA().fit(y)
    assert fit.specification == "ARIMA(0,1,0) with drift"
    assert_allclose(fit.fitted[:2], [3, 3 + 13 / 11], rtol=1e-3)


def test_a_fit_depends_on_its_window_alone():
    model, y = AutoARIMA(4), Y.copy()
    first = model.fit(y)
    y[:] = Y[::-1]
    model.fit(y)
    assert_array_equal(first.fitted, model.fit(Y).fitted)


def test_the_search_keeps_to_its_limits():
    fit = AutoARIMA(4, max_order=(1, 0, 0), max_seasonal_order=(0, 0, 0), constant=False).fit(Y)
    assert fit.order in [(0, 0, 0), (1, 0, 0)]
    assert fit.seasonal_order == (0, 0, 0) and not fit.constant


@pytest.mark.parametrize("scale", [1e-9, 1e12, -1.0])
def test_units_do_not_matter(scale):
    plain, scaled = AutoARIMA(4).fit(Y), AutoARIMA(4).fit(scale * Y)
    assert scaled.specification == plain.specification
    assert_allclose(scaled.fitted, scale * plain.fitted, rtol=1e-6)
    assert_allclose(scaled.forecast(6), scale * plain.forecast(6), rtol=1e-6)
    assert scaled.loglikelihood == pytest.approx(plain.loglikelihood - 44 * np.log(abs(scale)))


def test_a_huge_level_does_not_drown_the_noise():
    plain, shifted = AutoARIMA().fit(Y), AutoARIMA().fit(1e12 + Y)
    assert_allclose(shifted.fitted[1:] - 1e12, plain.fitted[1:], atol=0.01)
    assert abs(shifted.fitted[0] - 1e12 - Y[0]) < 20


@pytest.mark.parametrize("season", [1, 4])
@pytest.mark.parametrize("length", [7, 30])
@pytest.mark.parametrize(("level", "slope"), [(0, 0), (3.3, 0), (5, 0.1), (1e12, -7), (0, 1e-9)])
def test_constants_and_lines_are_fitted_exactly(level, slope, length, season):
    line = level + slope * np.arange(length + 3.0)
    fit = AutoARIMA(season).fit(line[:length])
    assert_allclose(np.r_[fit.fitted, fit.forecast(3)], line, rtol=1e-12, atol=1e-22)
    assert np.isfinite(fit.aic)


@pytest.mark.parametrize("order", [(2, 0, 0), (2, 1, 2), (7, 1, 0)])
@pytest.mark.parametrize("y", [np.arange(61.0), (-1.0) ** np.arange(61)], ids=["line", "zigzag"])
def test_a_fixed_model_is_fitted_next_to_a_unit_root(y, order):
    assert AutoARIMA(order=order).fit(y[:60]).forecast(1) == pytest.approx(y[60], abs=0.05)


def test_an_exact_seasonal_pattern_continues():
    y = np.tile([1.0, 5, 2, 3], 9)
    fit = AutoARIMA(4).fit(y[:30])
    assert_allclose(np.r_[fit.fitted, fit.forecast(6)], y)


@pytest.mark.parametrize("position", [12, 29])
def test_a_spike_among_zeros_is_noise(position):
    fit = AutoARIMA(4).fit(9 * np.eye(30)[position])
    assert_allclose(np.r_[fit.fitted, fit.forecast(3)], 0)


def test_short_and_awkward_series_get_bounded_fits():
    rng = np.random.default_rng(1)
    for length in [*range(1, 30), *[7] * 50]:
        noise = rng.normal(size=length)
        for y in (noise, 50 + noise.cumsum().cumsum(), noise.round(), np.exp(3 * noise)):
            fit = AutoARIMA(int(rng.choice([1, 2, 4, 12]))).fit(y)
            assert np.isfinite(fit.aic)
            assert np.abs(np.r_[fit.fitted, fit.forecast(1)]).max() <= 10 * np.abs(y).max()


@pytest.mark.parametrize(
    ("model", "y", "message"),
    [
        (AutoARIMA(order=(2, 1, 2)), Y[:5], "needs 6 observations"),
        (AutoARIMA(12, order=(0, 0, 0), seasonal_order=(0, 1, 0)), Y[:12], "needs 13"),
        (AutoARIMA(), 1e200 * Y, "Rescale"),
        (PmdarimaARIMA(), np.ones(20), "constant series"),
        (PmdarimaARIMA(), Y[:2], "longer window"),
    ],
)
def test_unfittable_windows_raise(model, y, message):
    with pytest.raises(FitError, match=message):
        model.fit(y)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: AutoARIMA(0), "season must be"),
        (lambda: PmdarimaARIMA(2.5), "season must be"),
        (lambda: AutoARIMA(order=(1, 1)), "three whole numbers"),
        (lambda: AutoARIMA(max_order=(1, -1, 0)), "at least 0"),
        (lambda: AutoARIMA(constant="yes"), "True, False or None"),
        (lambda: AutoARIMA(4, seasonal_order=(0, 1, 1)), "give order"),
        (lambda: AutoARIMA(order=(0, 1, 1), seasonal_order=(0, 1, 1)), "season above 1"),
        (lambda: AutoARIMA(order=(0, 2, 1), constant=True), "polynomial trend"),
        (lambda: AutoARIMA().fit([1, np.nan, 2]), "index 1"),
        (lambda: AutoARIMA().fit(Y).forecast(0), "horizon"),
    ],
)
def test_bad_arguments_are_named(action, message):
    with pytest.raises(InputError, match=message):
        action()
