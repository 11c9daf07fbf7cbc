"""The compiled ETS recursion against plain twins."""

import numpy as np
import pytest
from scipy.optimize import minimize

from outsample.models.ets import AutoETS
from outsample.models.ets.recursion import (
    FITTED,
    SEASONS,
    WIDTH,
    differentiate,
    is_forecastable,
    smooth,
    smoothing,
)
from outsample.models.ets.specification import ADDITIVE, MULTIPLICATIVE, NONE

SPECIFICATIONS = [e + t + s for e in "AM" for t in ("N", "A", "Ad") for s in "NAM"]


def plain_forecasts(y, name, coefficients, horizon=0):
    """The state equations of Hyndman et al. (2008, tables 2.2 and 2.3), run on past the data."""
    alpha, level = coefficients["alpha"], coefficients["level"]
    beta, slope = coefficients.get("beta", 0), coefficients.get("slope", 0)
    gamma, phi = coefficients.get("gamma", 0), coefficients.get("phi", 1)
    seasons = [value for key, value in coefficients.items() if key.startswith("season")] or [0]
    forecasts = []
    for t in range(len(y) + horizon):
        base, season = level + phi * slope, seasons.pop(0)
        forecasts.append(base * season if name[-1] == "M" else base + season)
        error = y[t] - forecasts[-1] if t < len(y) else 0
        to_trend, to_season = (error / season, error / base) if name[-1] == "M" else (error, error)
        level, slope = base + alpha * to_trend, phi * slope + beta * to_trend
        seasons.append(season + gamma * to_season)
    return np.array(forecasts)


def plain_loglikelihood(y, name, coefficients):
    fitted = plain_forecasts(y, name, coefficients)
    spread = np.abs(fitted) if name[0] == "M" else np.ones(len(y))
    return -len(y) / 2 * np.log(np.sum(((y - fitted) / spread) ** 2)) - np.log(spread).sum()


def seasonal_walk(length, period, seed):
    rng = np.random.default_rng(seed)
    level = 100 + np.cumsum(rng.normal(0.5, 1.5, length))
    cycle = 1 + 0.15 * np.sin(2 * np.pi * np.arange(length) / period + 1)
    return level * cycle + rng.normal(0, 2, length)


@pytest.mark.parametrize("period", [3, 12])
@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_a_fit_follows_the_state_equations(name, period):
    y = seasonal_walk(80, period, seed=1)
    window = y[:65]
    fit = AutoETS(period, specification=name).fit(window)
    ahead = plain_forecasts(window, name, fit.coefficients, horizon=15)
    assert fit.fitted == pytest.approx(ahead[:65])
    assert fit.forecast(15) == pytest.approx(ahead[65:])
    assert fit.one_step(y[65:]) == pytest.approx(plain_forecasts(y, name, fit.coefficients)[65:])
    assert fit.loglikelihood == pytest.approx(plain_loglikelihood(window, name, fit.coefficients))


@pytest.mark.parametrize("name", ["ANN", "MNN", "AAdN", "MAN", "AAA", "MNA", "MAdM"])
def test_a_general_optimiser_cannot_improve_the_estimates(name):
    y = seasonal_walk(60, 4, seed=2)
    fit = AutoETS(4, specification=name).fit(y)
    start = fit.coefficients
    ranges = dict.fromkeys(("alpha", "beta", "gamma"), (1e-4, 0.9999)) | {"phi": (0.8, 0.98)}

    def named(values):
        return dict(zip(start, values, strict=True))

    def slack(values):
        c = named(values)
        return [c["alpha"] - c.get("beta", 0), 1 - c["alpha"] - c.get("gamma", 0)]

    polished = minimize(
        lambda values: -plain_loglikelihood(y, name, named(values)),
        list(start.values()),
        method="SLSQP",
        bounds=[ranges.get(key, (None, None)) for key in start],
        constraints={"type": "ineq", "fun": slack},
    )
    assert -polished.fun == pytest.approx(fit.loglikelihood, abs=0.02)


@pytest.mark.parametrize(
    ("seasonal", "period"), [(NONE, 1), (ADDITIVE, 2), (ADDITIVE, 12), (MULTIPLICATIVE, 12)]
)
def test_derivatives_equal_central_differences(seasonal, period):
    y = seasonal_walk(40, period, seed=3) / 100
    cycle = (seasonal == MULTIPLICATIVE) + np.linspace(0, 0.1, period)
    point = np.array([0.4, 0.2, 0.3, 0.9, 1.0, 0.01, *cycle])
    weights = np.linspace(1, 2, y.size)

    def path_at(where):
        path = np.empty((4, y.size + period))
        smooth(y, seasonal, where, path)
        return path

    for index in range(point.size - 1):
        out = np.empty((y.size + period, WIDTH))
        differentiate(y, seasonal, point, path_at(point), weights, index - index % WIDTH, out)
        nudge = 1e-6 * np.eye(point.size)[index]
        nudge[-1] = -1e-6 * (index >= SEASONS)
        change = path_at(point + nudge)[FITTED, :40] - path_at(point - nudge)[FITTED, :40]
        assert out[:40, index % WIDTH] == pytest.approx(weights * change / 2e-6, abs=1e-7)


def test_forecastability_agrees_with_the_eigenvalues_of_the_discount_matrix():
    rng = np.random.default_rng(4)
    verdicts = []
    for period in rng.choice([2, 4, 7, 12, 24], 300):
        point = np.concatenate([rng.random(3), [rng.choice([0.8, 0.95, 1])], np.zeros(2 + period)])
        alpha, beta, gamma, phi = smoothing(point)
        transition = np.zeros((period + 2, period + 2))
        transition[:2, :2] = [[1, phi], [0, phi]]
        transition[2:, 2:] = np.roll(np.eye(period), 1, axis=0)
        gains = np.r_[alpha, beta, gamma, np.zeros(period - 1)]
        loadings = np.r_[1, phi, np.zeros(period - 1), 1]
        roots = np.linalg.eigvals(transition - np.outer(gains, loadings))
        # One root is always 1: a constant can pass between the level and the seasons.
        roots = np.delete(roots, np.abs(roots - 1).argmin())
        verdicts.append(is_forecastable(point, np.empty(period + 2)))
        assert verdicts[-1] == (np.abs(roots).max() < 1)
    assert 20 < sum(verdicts) < 280
