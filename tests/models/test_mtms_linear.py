"""The linear MtMs model against the dense formulas of the thesis's footnote 7."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import block_diag

from outsample import FitError, InputError, LinearMtMs, backtest
from outsample.models.mtms import LinearMtMsFit, Schedule, least_squares
from outsample.models.mtms.least_squares import Factors
from outsample.models.mtms.panel import LaggedPanel, recursive_forecasts

LAGS = 3
CENTRE, DIRECTION = np.array([0.3, 0.1, 0.1]), np.array([0.8, -0.6, 0.0])


def simulate(lengths, seed=0):
    """Autoregressions whose coefficients lie on a line, and those coefficients."""
    rng = np.random.default_rng(seed)
    coefficients = CENTRE + rng.uniform(-0.6, 0.6, (len(lengths), 1)) * DIRECTION
    y = rng.normal(size=(len(lengths), max(lengths) + 20))
    for t in range(LAGS, y.shape[1]):
        y[:, t] += (coefficients * y[:, t - LAGS : t][:, ::-1]).sum(axis=1)
    return [row[-length:] for row, length in zip(y, lengths, strict=True)], coefficients


def regression(y):
    return np.array([y[t - LAGS : t][::-1] for t in range(LAGS, len(y))]), y[LAGS:]


def scaled(y):
    return y / np.abs(np.diff(y)).mean()


def ridge(x, y, penalties):
    return np.linalg.solve(x.T @ x + np.diag(penalties), x.T @ y)


@pytest.fixture(scope="module")
def series():
    return simulate([9, 30, 17, 44, 25, 12, 60])[0]


@pytest.fixture
def factors(series):
    rng = np.random.default_rng(1)
    return Factors(rng.normal(size=(LAGS, 3)), rng.normal(size=(len(series), 2)))


def test_meta_step_is_the_kronecker_regression(series, factors):
    xs, ys = zip(*map(regression, series), strict=True)
    with_ones = np.column_stack([np.ones(len(series)), factors.mesa])
    design = block_diag(*xs) @ np.kron(with_ones, np.eye(LAGS))
    expected = ridge(design, np.concatenate(ys), [0] * LAGS + [2.5] * 2 * LAGS)
    panel = LaggedPanel(series, LAGS)
    found = least_squares.best_meta(panel, factors.mesa, np.ones(len(series)), 2.5)
    assert_allclose(found.ravel("F"), expected)


def test_mesa_step_is_a_ridge_regression_for_each_series(series, factors):
    expected = [
        ridge(x @ factors.meta[:, 1:], y - x @ factors.meta[:, 0], [0.7, 0.7])
        for x, y in map(regression, series)
    ]
    assert_allclose(least_squares.best_mesa(LaggedPanel(series, LAGS), factors.meta, 0.7), expected)


def test_gradient_equals_finite_differences(series, factors):
    members = np.array([5, 1, 3])

    def loss():
        errors = [
            regression(series[m])[0] @ factors.meta @ [1, *factors.mesa[m]] - series[m][LAGS:]
            for m in members
        ]
        return np.abs(np.concatenate(errors)).mean()

    gradient = least_squares.absolute_error_gradient(LaggedPanel(series, LAGS), factors, members)
    for part, slopes in zip(factors, gradient, strict=True):
        for index in np.ndindex(part.shape):
            before = loss()
            part[index] += 1e-7
            assert slopes[index] == pytest.approx((loss() - before) / 1e-7, abs=1e-5)


def test_fine_tuning_takes_the_steps_of_optax(series, factors):
    optax = pytest.importorskip("optax")
    panel, adam = LaggedPanel(series, LAGS), optax.adam(0.01)
    schedule = Schedule(batch_size=len(series), rates=(0.01,), epochs=5)
    found = least_squares.fine_tune(panel, factors, schedule, np.random.default_rng(0))
    state = adam.init(factors)
    for _ in range(5):
        gradient = least_squares.absolute_error_gradient(panel, factors, np.arange(len(series)))
        updates, state = adam.update(gradient, state)
        factors = Factors(*map(np.asarray, optax.apply_updates(factors, updates)))
    assert_allclose(found.parameters.meta, factors.meta, atol=1e-5)
    assert_allclose(found.parameters.mesa, factors.mesa, atol=1e-5)


def test_least_squares_minimises_the_documented_objective(series):
    fit = LinearMtMs(lags=LAGS, ridge=0.01, tolerance=1e-10, fine_tuning=None).fit(series)
    regressions = [regression(scaled(y)) for y in series]
    rows = sum(len(y) for _, y in regressions)

    def objective(centre, loadings, mesa):
        errors = [
            y - x @ (centre + loadings @ theta)
            for (x, y), theta in zip(regressions, mesa, strict=True)
        ]
        sizes = (loadings**2).sum() + (mesa**2).sum() / len(series)
        return (np.concatenate(errors) ** 2).sum() + 0.01 * rows * sizes

    rng, best = np.random.default_rng(0), (fit.centre, fit.loadings, fit.mesa)
    assert fit.converged
    for _ in range(30):
        moved = (part + rng.normal(0, 1e-5, part.shape) for part in best)
        assert objective(*moved) > objective(*best)


def test_without_mesa_parameters_it_is_the_pooled_regression(series):
    x, y = (
        np.concatenate(part) for part in zip(*map(regression, map(scaled, series)), strict=True)
    )
    fit = LinearMtMs(lags=LAGS, mesa_size=0, fine_tuning=None).fit(series)
    assert_allclose(fit.coefficients, np.tile(np.linalg.lstsq(x, y)[0], (len(series), 1)))


def test_it_recovers_the_line_on_which_the_coefficients_lie():
    panel, truth = simulate([400] * 60)
    fit = LinearMtMs(lags=LAGS, mesa_size=1, ridge=0.001).fit(panel)
    assert abs(fit.loadings[:, 0] @ DIRECTION) / np.linalg.norm(fit.loadings) > 0.995
    separate = np.array([np.linalg.lstsq(*regression(y))[0] for y in panel])
    assert np.linalg.norm(fit.coefficients - truth) < 0.7 * np.linalg.norm(separate - truth)


def test_fine_tuning_keeps_the_lowest_absolute_error(series):
    fit = LinearMtMs(lags=LAGS).fit(series)
    errors = [
        y - x @ coefficients
        for (x, y), coefficients in zip(
            map(regression, map(scaled, series)), fit.coefficients, strict=True
        )
    ]
    assert np.abs(np.concatenate(errors)).mean() == pytest.approx(min(fit.fine_tuning_losses))
    assert min(fit.fine_tuning_losses) < fit.fine_tuning_losses[0]


def test_forecasts_are_recursive():
    found = recursive_forecasts(np.array([[1.0, 1.0]]), np.array([[3.0, 2.0]]), 4)
    assert_array_equal(found, [[5, 8, 13, 21]])


def test_forecasts_follow_each_series_unit(series):
    units = 10.0 ** np.arange(-3, 4)
    rescaled = [unit * y for unit, y in zip(units, series, strict=True)]
    model = LinearMtMs(lags=LAGS)
    assert_allclose(model.fit(rescaled).forecast(5), units[:, None] * model.fit(series).forecast(5))


def test_lags_default_to_what_the_shortest_series_allows_and_it_gets_the_mean(series):
    fit = LinearMtMs(fine_tuning=None).fit(series)
    assert len(fit.centre) == 8
    assert_allclose(fit.mesa[0], fit.mesa[1:].mean(axis=0))


def test_every_layout_of_a_panel_gives_the_same_fit():
    matrix, model = np.array(simulate([30] * 5)[0]), LinearMtMs(lags=LAGS)
    named = dict(zip("abcde", matrix, strict=True))
    for panel in (matrix.tolist(), named, pd.DataFrame(named), iter(matrix)):
        assert_array_equal(model.fit(panel).forecast(3), model.fit(matrix).forecast(3))


def test_columns_may_start_late_and_end_early(series):
    table = pd.DataFrame({m: pd.Series(y, m + np.arange(len(y))) for m, y in enumerate(series)})
    model = LinearMtMs(lags=LAGS)
    assert_array_equal(model.fit(table).forecast(3), model.fit(series).forecast(3))
    table.loc[10, 1] = np.nan
    with pytest.raises(InputError, match="series 1 has nan"):
        model.fit(table)


def test_a_constant_series_does_not_spoil_the_rest(series):
    fit = LinearMtMs(lags=LAGS).fit([*series, np.full(20, 7.0), np.zeros(20)])
    assert np.isfinite(fit.forecast(3)).all()


def test_adapting_to_a_series_of_the_panel_repeats_its_fit(series):
    fit = LinearMtMs(lags=LAGS, fine_tuning=None).fit(series)
    y = series[3]
    adapted = fit.fit(y)
    assert_allclose(adapted.forecast(4), fit.forecast(4)[3])
    assert_allclose(adapted.fitted[LAGS:], regression(y)[0] @ fit.coefficients[3])
    assert_allclose(adapted.one_step(adapted.forecast(4)), adapted.forecast(4))


def test_a_fit_can_be_backtested_on_a_new_series(series):
    y = simulate([40], seed=5)[0][0]
    fit = LinearMtMs(lags=LAGS).fit(series)
    error = y[-1] - fit.fit(y[:-1]).forecast(1)
    assert_allclose(backtest(y, fit, window=39).out_of_sample, error**2)


def test_save_and_load(series, tmp_path):
    fit = LinearMtMs(lags=LAGS).fit(series)
    fit.save(tmp_path / "a model")
    loaded = LinearMtMsFit.load(tmp_path / "a model")
    assert_array_equal(loaded.forecast(3), fit.forecast(3))
    assert_array_equal(loaded.fit(series[1]).mesa, fit.fit(series[1]).mesa)
    assert loaded.fine_tuning_losses == fit.fine_tuning_losses


@pytest.mark.parametrize(
    ("options", "panel", "message"),
    [
        ({"lags": 0}, None, "lags must be a whole number"),
        ({"ridge": 0}, None, "ridge must be a positive number"),
        ({"fine_tuning": 30}, None, "Schedule"),
        ({}, [], "one or more series"),
        ({}, 3.0, "collection of series"),
        ({}, [1.0, 2.0, 3.0], r"pass \[y\]"),
        ({}, {"sales": [1, np.nan, 3]}, "series 'sales' has nan at index 1"),
        ({"lags": 5}, [range(20), range(4)], "series 1 has 4 observations; 6 are needed"),
        ({}, np.eye(8), "Choose fewer lags"),
    ],
)
def test_bad_input_names_its_cause(options, panel, message):
    with pytest.raises(InputError, match=message):
        LinearMtMs(**options).fit(panel)


def test_collinear_lags_are_a_fit_error():
    with pytest.raises(FitError, match="collinear"):
        LinearMtMs(lags=3).fit(np.ones((4, 20)))


def test_it_works_without_jax():
    script = """
import sys
sys.modules["jax"] = sys.modules["optax"] = None
import numpy as np
from outsample import LinearMtMs, MtMs
print(LinearMtMs(lags=2).fit(np.random.default_rng(0).normal(size=(5, 30))).forecast(3).shape)
try:
    MtMs()
except ImportError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.startswith("(5, 3)\nMtMs needs the 'neural' extra")
