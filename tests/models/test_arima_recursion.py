"""Each compiled ARIMA routine against a plain, slow twin, or against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.seasonal import STL
from statsmodels.tsa.stattools import kpss

from outsample.models.arima.decomposition import seasonal_strength
from outsample.models.arima.differencing import kpss_statistic
from outsample.models.arima.estimation import make_invertible
from outsample.models.arima.kernels import roots_beyond
from outsample.models.arima.recursion import (
    conditional_residuals,
    conditional_slopes,
    exact_residuals,
    run_filter,
    workspace,
)

# (p, q, P, Q, constant, season), through every branch of the filters.
ORDERS = [
    (0, 0, 0, 0, 1, 1),
    (1, 0, 0, 0, 0, 1),
    (0, 2, 0, 0, 1, 1),
    (5, 5, 0, 0, 1, 1),
    (3, 7, 0, 0, 0, 1),
    (0, 0, 1, 1, 0, 4),
    (2, 1, 1, 1, 1, 12),
    (3, 3, 2, 2, 1, 2),
]


def draw(orders, length=70):
    rng = np.random.default_rng(orders)
    parts = [rng.uniform(-0.9, 0.9, count) / max(count, 1) for count in orders[:4]]
    return rng.normal(size=length), np.concatenate([*parts, [0.3 * orders[4]]])


def polynomials(beta, orders):
    ar, ma, seasonal_ar, seasonal_ma, _ = np.split(beta, np.cumsum(orders[:4]))

    def product(regular, seasonal):
        spaced = np.zeros(orders[5] * seasonal.size + 1)
        spaced[:: orders[5]] = np.r_[1, seasonal]
        return np.convolve(np.r_[1, regular], spaced)

    return product(-ar, -seasonal_ar), product(ma, seasonal_ma)


def plain_conditional_residuals(w, beta, orders):
    ar, ma = polynomials(beta, orders)
    e = np.zeros(w.size)
    for t in range(ar.size - 1, w.size):
        e[t] = sum(ar[j] * (w[t - j] - beta[-1]) for j in range(ar.size))
        e[t] -= sum(ma[j] * e[t - j] for j in range(1, min(ma.size, t + 1)))
    return e[ar.size - 1 :]


def dense_covariance(beta, orders, size):
    ar, ma = polynomials(beta, orders)
    psi = lfilter(ma, ar, np.eye(1, 5000)[0])
    return toeplitz([psi[h:] @ psi[: psi.size - h] for h in range(size)])


@pytest.mark.parametrize("orders", ORDERS)
def test_conditional_residuals_and_their_slopes(orders):
    w, beta = draw(orders)
    expected = plain_conditional_residuals(w, beta, orders)
    residuals, slopes = np.empty(expected.size), np.empty((sum(orders[:5]), expected.size))
    work = workspace(w.size, orders)
    conditional_residuals(w, beta, orders, residuals, work)
    conditional_slopes(residuals, beta, orders, slopes, work)
    assert_allclose(residuals, expected, atol=1e-12)
    for row, shift in zip(slopes, 1e-6 * np.eye(beta.size), strict=False):
        below, above = (plain_conditional_residuals(w, beta + s, orders) for s in (-shift, shift))
        assert_allclose(row, (below - above) / 2e-6, atol=1e-7)


@pytest.mark.parametrize("orders", ORDERS)
@pytest.mark.parametrize("length", [3, 200])
def test_filter_is_the_cholesky_factor_of_the_dense_covariance(orders, length):
    w, beta = draw(orders, length)
    covariance = dense_covariance(beta, orders, length + 30)
    factor = np.linalg.cholesky(covariance[:length, :length])
    standardised, deviations = np.linalg.solve(factor, w - beta[-1]), np.diag(factor)
    weights = np.linalg.solve(covariance[:length, :length], w - beta[-1])

    errors, variances, forecasts = run_filter(w, beta, orders, 30)
    assert_allclose(errors, standardised * deviations, atol=1e-8)
    assert_allclose(variances, deviations**2, atol=1e-8)
    assert_allclose(forecasts, beta[-1] + covariance[length:, :length] @ weights, atol=1e-8)

    residuals = np.empty(length)
    exact_residuals(w, beta, orders, residuals, workspace(length, orders))
    assert_allclose(residuals, standardised * np.exp(np.log(deviations).mean()), atol=1e-8)


def test_an_explosive_model_has_no_likelihood():
    orders, residuals = (1, 0, 0, 0, 0, 1), np.empty(5)
    exact_residuals(np.ones(5), np.array([1.2, 0.0]), orders, residuals, workspace(5, orders))
    assert np.isinf(residuals).all()


@pytest.mark.parametrize("sign", [-1.0, 1.0])
def test_root_check_agrees_with_the_roots(sign):
    rng = np.random.default_rng(0)
    for _ in range(200):
        coefficients = rng.normal(scale=0.6, size=rng.integers(1, 6))
        smallest = np.abs(np.roots(np.r_[1, sign * coefficients][::-1])).min()
        assert roots_beyond(coefficients, sign, 0.999 * smallest, np.empty(5))
        assert not roots_beyond(coefficients, sign, 1.001 * smallest, np.empty(5))


def test_roots_inside_the_unit_circle_are_reflected():
    ma = np.poly([2.0, -0.3, 1 + 1j, 1 - 1j])[1:].copy()
    make_invertible(ma, 1000, np.empty((2, 5)))
    assert_allclose(ma, np.poly([0.5, -0.3, 0.5 + 0.5j, 0.5 - 0.5j])[1:], atol=1e-6)


@pytest.mark.filterwarnings("ignore")  # Its p-values leave its table, and are not used.
@pytest.mark.parametrize(("length", "lags"), [(10, 0), (60, 1), (400, 4)])
def test_kpss_agrees_with_statsmodels(length, lags):
    x = np.random.default_rng(length).normal(size=length).cumsum()
    assert kpss_statistic(x - x.mean()) == pytest.approx(kpss(x, nlags=lags)[0])


@pytest.mark.parametrize(
    ("length", "season", "trend", "low_pass"), [(9, 4, 7, 5), (83, 4, 7, 5), (301, 12, 21, 13)]
)
def test_seasonal_strength_agrees_with_statsmodels(length, season, trend, low_pass):
    rng = np.random.default_rng(length)
    y = rng.normal(size=length).cumsum() + np.resize(rng.normal(size=season), length)
    parts = STL(
        y,
        period=season,
        seasonal=11,
        trend=trend,
        low_pass=low_pass,
        seasonal_deg=0,
        seasonal_jump=2,
        trend_jump=-(-trend // 10),
        low_pass_jump=-(-low_pass // 10),
    ).fit(inner_iter=2, outer_iter=0)
    expected = 1 - parts.resid.var() / (parts.resid + parts.seasonal).var()
    assert seasonal_strength(y, season) == pytest.approx(expected, abs=1e-9)
