"""The averaging library against Appendix B written out literally, with a refit for everything."""

import numpy as np
import pytest
from scipy.optimize import minimize

from outsample.models.averaging import combine
from outsample.models.averaging.simplex import minimise_on_simplex
from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.models.averaging.weights import METHODS, choose_weights, criterion_forms


def series(seed, length, persistence=0.95):
    shocks = np.random.default_rng(seed).normal(size=length)
    u = np.zeros(length)
    for t in range(2, length):
        u[t] = persistence * u[t - 1] + 0.4 * (u[t - 1] - u[t - 2]) + shocks[t]
    return 50 + 0.2 * np.arange(length) + u


def regressors(y, t, model, trend):
    deterministic = [1.0] * trend if model.unit_root else [1.0, *[t] * trend, y[t - 1]]
    return deterministic + [y[t - j] - y[t - j - 1] for j in range(1, model.lags + 1)]


def literal_forecast(y, models, model, origin, horizon, left_out=()):
    first = models.max_lags + 1 if models.common_sample else model.lags + 1
    rows = [t for t in range(first, len(y)) if t not in left_out]
    x = np.array([regressors(y, t, model, models.trend) for t in rows])
    coefficients = np.linalg.lstsq(x, np.diff(y)[np.array(rows) - 1])[0]
    path = list(y[:origin])
    for t in range(origin, origin + horizon):
        path.append(path[-1] + np.dot(regressors(path, t, model, models.trend), coefficients))
    return path[-1]


def literal_criterion(y, models, criterion, horizon, first_origin):
    """The errors E and penalties b of the criterion |E'w|² + b'w."""
    horizon = 1 if criterion == "mallows" else horizon
    first = first_origin if criterion == "ape" else models.max_lags + 1
    gap = {"mallows": 0, "cv": horizon, "ape": len(y)}[criterion]
    errors = np.array(
        [
            [
                y[i + horizon - 1]
                - literal_forecast(y, models, model, i, horizon, range(i, i + gap))
                for i in range(first, len(y) - horizon + 1)
            ]
            for model in models.members
        ]
    )
    sizes = np.array([models.trend + m.lags + (0 if m.unit_root else 2) for m in models.members])
    return errors, 2 * np.mean(errors[-1] ** 2) * sizes * (criterion == "mallows")


def literal_weights(errors, penalties, rule):
    """SciPy finds which weights are positive, and the Lagrange conditions their exact values."""
    weights = np.zeros(len(errors))
    if rule == "selection":
        weights[np.argmin((errors**2).sum(axis=1) + penalties)] = 1
        return weights
    eligible = np.arange(len(errors) // 2 if rule == "partial" else 0, len(errors))
    a, b = (errors @ errors.T)[np.ix_(eligible, eligible)], penalties[eligible]
    unit = a.diagonal().min()
    rough = minimize(
        lambda w: ((w @ a @ w + b @ w) / unit, (2 * a @ w + b) / unit),
        np.eye(len(a))[a.diagonal().argmin()],
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * len(a),
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        options={"ftol": 1e-15, "maxiter": 500},
    ).x
    used = np.flatnonzero(rough > 1e-6)
    ones = np.ones((len(used), 1))
    system = np.block([[2 * a[np.ix_(used, used)], ones], [ones.T, 0]])
    weights[eligible[used]] = np.linalg.solve(system, np.append(-b[used], 1))[:-1]
    return weights


@pytest.mark.parametrize("criterion", ["mallows", "cv", "ape"])
@pytest.mark.parametrize(
    ("models", "length", "horizon"),
    [
        (ModelSet(max_lags=12), 70, 6),
        (ModelSet(max_lags=3), 52, 12),
        (ModelSet(max_lags=3, trend=False), 45, 1),
        (ModelSet(max_lags=3, common_sample=False), 45, 3),
        (ModelSet(min_lags=2, max_lags=2), 45, 3),
        (ModelSet(max_lags=0, trend=False), 40, 2),
    ],
)
def test_weights_and_forecasts_equal_the_literal_version(models, length, horizon, criterion):
    y = series(length, length)
    errors, penalties = literal_criterion(y, models, criterion, horizon, models.max_lags + 21)
    forecasts = [literal_forecast(y, models, m, length, horizon) for m in models.members]
    for name, method in METHODS.items():
        if method.criterion != criterion:
            continue
        result = combine(
            y,
            horizon,
            method=name,
            trend=models.trend,
            start_rows=20,
            common_sample=models.common_sample,
            **{"lags" if models.min_lags else "max_lags": models.max_lags},
        )
        weights = literal_weights(errors, penalties, method.rule)
        np.testing.assert_allclose(result.model_forecasts[-1], forecasts, rtol=0, atol=1e-8)
        np.testing.assert_allclose(result.weights[-1], weights, rtol=0, atol=1e-8)
        assert result.forecasts[-1] == pytest.approx(weights @ forecasts, rel=0, abs=1e-8)


def test_the_benchmark_is_the_largest_unrestricted_model():
    y, models = series(1, 120), ModelSet(max_lags=12)
    expected = [literal_forecast(y, models, models.members[-1], 120, h) for h in (1, 2, 3)]
    np.testing.assert_allclose(combine(y, 3, method="ar").forecasts, expected, rtol=0, atol=1e-8)


def assert_optimal(forms, weights):
    """No model's slope is below the criterion's value, and those with weight are at it."""
    slopes = np.einsum("...ij,...j->...i", forms, weights)
    value = (slopes * weights).sum(axis=-1, keepdims=True)
    excess = (slopes - value) / np.sqrt(value * forms.diagonal(axis1=-2, axis2=-1))
    assert weights.min() >= 0
    np.testing.assert_allclose(weights.sum(axis=-1), 1, atol=1e-12)
    assert excess.min() > -1e-9
    assert np.abs(excess[weights > 0]).max() < 1e-9


@pytest.mark.parametrize("criterion", ["mallows", "cv", "ape"])
def test_weights_satisfy_the_optimality_conditions(criterion):
    y = np.array([series(seed, 120, 0.8 + 0.002 * seed) for seed in range(101)])
    forms = criterion_forms(FittedSet(y, ModelSet(max_lags=12)), criterion, [1, 3, 6, 12], 33)
    assert_optimal(forms, choose_weights(forms, "general"))
    assert_optimal(forms[..., 13:, 13:], choose_weights(forms, "partial")[..., 13:])


def test_singular_forms_with_repeated_models_are_minimised():
    rng = np.random.default_rng(0)
    errors = rng.normal(size=(300, 12, 3)) + 1
    errors[:, 5] = errors[:, 4]
    penalties = rng.uniform(0, 0.2, size=(300, 12, 1))
    forms = errors @ errors.swapaxes(1, 2) + penalties + penalties.swapaxes(1, 2)
    assert_optimal(forms, minimise_on_simplex(forms, np.zeros(300, dtype=np.int64)))


def test_a_model_whose_errors_overflow_gets_no_weight():
    form = np.array([[np.nan] * 4, [np.nan, 2, 0, 1], [np.nan, 0, 2, 1], [np.nan, 1, 1, np.inf]])
    np.testing.assert_allclose(choose_weights(form, "general"), [0, 0.5, 0.5, 0])


@pytest.mark.parametrize("persistence", [0.5, 0.9, 1.0])
@pytest.mark.parametrize("seed", range(4))
def test_a_known_order_gives_the_closed_forms(seed, persistence):
    y, models = series(seed, 60, persistence), ModelSet(min_lags=1, max_lags=1)
    (restricted, free), _ = literal_criterion(y, models, "mallows", 1, 0)
    f = len(free) * (restricted @ restricted / (free @ free) - 1)
    assert combine(y, 1, method="mga", lags=1).weights[0, 1] == pytest.approx(max(0, 1 - 2 / f))
    assert combine(y, 1, method="ms", lags=1).weights[0, 1] == (f >= 4)

    (restricted, free), _ = literal_criterion(y, models, "ape", 2, 22)
    best = restricted @ (restricted - free) / ((restricted - free) ** 2).sum()
    weight = combine(y, 2, lags=1, start_rows=20).weights[1, 1]
    assert weight == pytest.approx(np.clip(best, 0, 1))


def test_recursive_forecasts_ignore_the_values_after_their_origin():
    y = series(2, 80)
    changed = np.concatenate((y[:60], 3 * y[60:]))
    before, after = (FittedSet(v[None], ModelSet(max_lags=4)) for v in (y, changed))
    # Errors are in units of each window's own scale, so they agree up to one factor.
    ratios = before.errors(20, [3], gap=80)[0] / after.errors(20, [3], gap=80)[0]
    np.testing.assert_allclose(ratios[..., : 60 - 20 - 2], ratios[0, 0, 0], rtol=1e-7)
    assert not np.allclose(ratios[..., 60 - 20 - 2], ratios[0, 0, 0], rtol=1e-3)


@pytest.mark.parametrize(
    ("origins", "horizons"), [(range(2, 9), [1]), (range(5, 42), [1]), (range(5, 9), [2, 1])]
)
def test_the_kernel_is_never_sent_outside_its_arrays(origins, horizons):
    with pytest.raises(IndexError):
        FittedSet(series(0, 40)[None], ModelSet(max_lags=3)).predict(origins, horizons)
