"""Each compiled ARIMA routine against a plain, slow twin, or against statsmodels."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import hankel, toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.seasonal import STL
from statsmodels.tsa.stattools import kpss

from outsample.models.arima.conditional import conditional_criterion
from outsample.models.arima.decomposition import seasonal_strength
from outsample.models.arima.differencing import kpss_statistic
from outsample.models.arima.estimation import has_variances, invert
from outsample.models.arima.fit import differencing
from outsample.models.arima.kernels import WIDTH, get, logarithm, put
from outsample.models.arima.likelihood import exact_criterion, predict
from outsample.models.arima.polynomials import reflect_roots, roots_beyond
from outsample.models.arima.problem import centre, workspace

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


@numba.njit(error_model="numpy")
def criteria(w, points, orders):
    """The conditional and the exact criterion at each column of ``points``."""
    series, work = centre(w, np.ones(1), 0.0, 1.0, np.inf), workspace(w.size, orders)
    for j in range(len(points)):
        put(work.beta, j, get(points[j], 0))
    out = np.empty(2 * WIDTH)
    put(out, 0, conditional_criterion(series, orders, work))
    put(out, 1, exact_criterion(series, orders, work))
    return out[:WIDTH], out[WIDTH:]


@pytest.mark.parametrize("orders", ORDERS)
def test_each_lane_has_the_criteria_of_its_own_parameters(orders):
    w, beta = draw(orders)
    points = np.outer(beta, np.linspace(-1, 1, WIDTH))
    for point, conditional, exact in zip(points.T, *criteria(w, points, orders), strict=True):
        residuals = plain_conditional_residuals(w, point, orders)
        assert conditional == pytest.approx(0.5 * np.log(np.mean(residuals**2)), abs=1e-12)
        covariance, centred = dense_covariance(point, orders, w.size), w - point[-1]
        variance = centred @ np.linalg.solve(covariance, centred) / w.size
        expected = 0.5 * (np.log(variance) + np.linalg.slogdet(covariance)[1] / w.size)
        assert exact == pytest.approx(expected, abs=1e-10)


def test_a_unit_root_has_no_likelihood():
    points = np.outer([1.0, 0.0], np.ones(WIDTH))
    assert np.isnan(criteria(np.arange(5.0), points, (1, 0, 0, 0, 0, 1))[1]).all()


@pytest.mark.parametrize("orders", ORDERS)
@pytest.mark.parametrize(
    ("length", "d", "seasonal_d"), [(3, 0, 0), (200, 0, 0), (40, 2, 0), (90, 1, 1)]
)
def test_filter_is_the_cholesky_factor_of_the_dense_covariance(orders, length, d, seasonal_d):
    z, beta = draw(orders, length)
    polynomial = differencing(d, seasonal_d, orders[5])
    lost, covariance = polynomial.size - 1, dense_covariance(beta, orders, length + 30)
    if lost:  # The first differences reach the values before the sample, which have R's prior.
        beta[-1], reach = 0.0, hankel(polynomial[1:])
        covariance[:lost, :lost] += 1e6 * reach @ reach.T
    factor = np.linalg.cholesky(covariance[:length, :length])
    standardised, deviations = np.linalg.solve(factor, z - beta[-1]), np.diag(factor)
    weights = np.linalg.solve(covariance[:length, :length], z - beta[-1])

    errors, variances, forecasts = predict(z, polynomial, beta, orders, 30)
    tolerance = 1e-6 if lost else 1e-10  # The prior costs six digits.
    assert_allclose(errors, standardised * deviations, atol=tolerance)
    assert_allclose(variances, deviations**2, rtol=tolerance)
    assert_allclose(forecasts, beta[-1] + covariance[length:, :length] @ weights, atol=tolerance)


@numba.njit(error_model="numpy")
def take_logarithms(x):
    for i in range(x.size // WIDTH):
        put(x, i, logarithm(get(x, i)))
    return x


def test_the_logarithm_of_lanes_is_right_to_rounding_error():
    x = np.exp(np.random.default_rng(0).normal(size=(100, 8 * WIDTH)) * np.c_[1:101]).ravel()
    assert_allclose(take_logarithms(x.copy()), np.log(x), rtol=4e-16, atol=4e-16)
    assert np.isnan(take_logarithms(np.resize([0.0, -1.0, np.inf, np.nan], WIDTH))).all()


def test_a_negative_variance_is_found_where_the_dense_hessian_has_one():
    orders, rng, verdicts = (1, 2, 0, 0, 1, 1), np.random.default_rng(0), []
    w, steps = rng.normal(size=30), 1e-3 * np.eye(4)
    series, work = centre(w, np.ones(1), 0.0, 1.0, np.inf), workspace(w.size, orders)

    def f(x):
        return np.log(np.mean(plain_conditional_residuals(w, x, orders) ** 2))

    for x in rng.uniform(-0.5, 0.5, (20, 4)):
        hessian = [
            [f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b) for a in steps]
            for b in steps
        ]
        verdicts.append((np.diag(np.linalg.inv(hessian)) > 0).all())
        assert has_variances(series, orders, False, work, x, 1.0) == verdicts[-1]
    assert 0 < sum(verdicts) < len(verdicts)


def test_inverts_with_pivoting_and_sees_a_singular_matrix():
    matrix, inverse = np.array([[0.0, 2, 1], [2, -1, 3], [1, 3, 1e-3]]), np.empty((3, 3))
    assert invert(matrix.copy(), inverse)
    assert_allclose(inverse, np.linalg.inv(matrix))
    assert not invert(np.ones((3, 3)), inverse)
    assert not invert(np.diag([1, 1, 1e-17]), inverse)


@pytest.mark.parametrize(("which", "sign"), [(0, -1.0), (1, 1.0)])
def test_root_check_agrees_with_the_roots(which, sign):
    rng, scratch = np.random.default_rng(0), np.empty(5 * WIDTH)
    for order in rng.integers(1, 6, 200).tolist():
        x, orders = (
            rng.normal(scale=0.6, size=order),
            (order * (1 - which), order * which, 0, 0, 0, 1),
        )
        smallest = np.abs(np.roots(np.r_[1, sign * x][::-1])).min()
        assert roots_beyond(x, orders, which, 0.999 * smallest, scratch)
        assert not roots_beyond(x, orders, which, 1.001 * smallest, scratch)


def test_roots_inside_the_unit_circle_are_reflected():
    ma = np.poly([2.0, -0.3, 1 + 1j, 1 - 1j])[1:].copy()
    reflect_roots(ma)
    assert_allclose(ma, np.poly([0.5, -0.3, 0.5 + 0.5j, 0.5 - 0.5j])[1:], atol=1e-12)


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
