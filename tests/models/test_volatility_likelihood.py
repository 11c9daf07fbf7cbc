"""The compiled likelihood against a literal one, and its derivatives against differences."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import rosen, rosen_der

from outsample.models.volatility.densities import Gaussian, Wishart
from outsample.models.volatility.likelihood import Likelihood, split
from outsample.models.volatility.matrices import outer_products
from outsample.models.volatility.optimizer import minimize


def problem(n, days, *, diagonal=False):
    """Random matrices and parameters."""
    rng = np.random.default_rng(n + days)
    draws = rng.standard_normal((days, n, n + 4)) / np.sqrt(n + 4)
    noise = 0.03 * rng.standard_normal((3, n, n))
    matrices = noise + np.multiply.outer([0.4, 0.5, 0.75], np.eye(n))
    matrices[0] = np.tril(matrices[0])
    if diagonal:
        matrices[1:] *= np.eye(n)
    return draws @ draws.transpose(0, 2, 1), np.append(matrices, np.log(5.5))


def literal_filter(observed, theta):
    c, a, b = split(theta)
    weights = [0.94**day for day in range(int(np.ceil(np.sqrt(len(observed)))))]
    r = s = sum(w * matrix for w, matrix in zip(weights, observed, strict=False)) / sum(weights)
    expected = []
    for matrix in observed:
        r, s = matrix, c @ c.T + a @ r @ a.T + b @ s @ b.T
        expected.append(s)
    return np.array(expected)


def differences(function, theta, entries, step=1e-6):
    shifts = step * np.eye(len(theta))[entries]
    return np.array([function(theta + h) - function(theta - h) for h in shifts]) / (2 * step)


# Sizes on both sides of a block of days, of the switch to BLAS, and of ten pivots.
SIZES = [(1, 30), (2, 64), (3, 65), (5, 130), (11, 40)]


@pytest.mark.parametrize("diagonal", [False, True])
@pytest.mark.parametrize(("n", "days"), SIZES)
def test_wishart_likelihood_equals_scipy(n, days, diagonal):
    observed, theta = problem(n, days, diagonal=diagonal)
    v = n - 1 + 5.5
    pairs = zip(observed, literal_filter(observed, theta), strict=True)
    expected = np.mean([stats.wishart.logpdf(r, v, s / v) for r, s in pairs])
    value, _ = Likelihood(observed, Wishart).value_and_gradient(theta, diagonal=diagonal)
    assert -value == pytest.approx(expected, rel=1e-11)


def test_gaussian_likelihood_equals_scipy():
    returns, (_, theta) = np.random.default_rng(0).standard_normal((70, 4)), problem(4, 70)
    observed = outer_products(returns)
    pairs = zip(returns, literal_filter(observed, theta), strict=True)
    expected = np.mean([stats.multivariate_normal.logpdf(r, cov=s) for r, s in pairs])
    assert -Likelihood(observed, Gaussian).value(theta) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("density", [Wishart, Gaussian])
@pytest.mark.parametrize("diagonal", [False, True])
@pytest.mark.parametrize(("n", "days"), SIZES)
def test_gradient_equals_finite_differences(n, days, diagonal, density):
    observed, theta = problem(n, days, diagonal=diagonal)
    likelihood, entries = Likelihood(observed, density), np.flatnonzero(theta)
    _, gradient = likelihood.value_and_gradient(theta, diagonal=diagonal)
    expected = differences(likelihood.value, theta, entries)
    np.testing.assert_allclose(gradient[entries], expected, rtol=1e-5, atol=1e-6)


def test_curvature_is_the_fisher_information_when_b_is_scalar():
    observed, theta = problem(3, 100)
    split(theta)[2] = 0.8 * np.eye(3)
    entries = np.flatnonzero(np.append([np.tri(3), np.ones((3, 3)), np.ones((3, 3))], 1))
    changes = differences(lambda t: literal_filter(observed, t), theta, entries[:-1])
    relative = np.linalg.solve(literal_filter(observed, theta), changes)
    expected = 7.5 / 2 * np.einsum("ptij,qtji->pq", relative, relative) / 100
    curvature = Likelihood(observed, Wishart).curvature(theta, entries)
    np.testing.assert_allclose(curvature[:-1, :-1], expected, rtol=1e-6, atol=1e-7)


def test_singular_forecasts_have_no_finite_likelihood():
    observed, theta = problem(3, 30)
    assert not np.isfinite(Likelihood(observed, Wishart).value(0 * theta))


def test_optimizer_finds_rosenbrocks_minimum_and_owns_up_to_stopping_short():
    def search(iterations):
        return minimize(
            lambda x: (rosen(x), rosen_der(x)),
            lambda x: np.eye(3),
            np.array([-1.2, 1.0, 0.5]),
            tolerance=1e-16,
            max_iterations=iterations,
        )

    assert search(500).converged
    np.testing.assert_allclose(search(500).point, 1, atol=1e-6)
    assert not search(5).converged
