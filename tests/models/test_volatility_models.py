"""CAW and BEKK as users call them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from outsample.errors import InputError
from outsample.models.volatility.bartlett import bartlett_factors, bartlett_residuals
from outsample.models.volatility.densities import Wishart
from outsample.models.volatility.likelihood import Likelihood
from outsample.models.volatility.losses import frobenius_loss, qlike_loss, stein_loss
from outsample.models.volatility.matrices import stack, unstack
from outsample.models.volatility.model import BEKK, CAW, ConvergenceWarning
from outsample.models.volatility.recursion import Dynamics

TRUTH = Dynamics(
    c=np.array([[0.4, 0, 0], [0.1, 0.3, 0], [0.05, 0.1, 0.35]]),
    a=np.array([[0.5, 0.12, 0], [0, 0.4, 0], [-0.1, 0, 0.55]]),
    b=np.array([[0.75, 0, 0], [0.06, 0.82, 0], [0, 0, 0.7]]),
)


def draw_covariances(periods, seed=0):
    shocks = bartlett_factors(3, 15, periods, np.random.default_rng(seed))
    factors = TRUTH.simulate(np.eye(3), shocks)
    return factors @ factors.transpose(0, 2, 1)


def draw_returns(periods, seed=0):
    shocks = np.random.default_rng(seed).standard_normal((periods, 3, 1))
    return 0.3 + TRUTH.simulate(np.eye(3), shocks)[..., 0]


COVARIANCES, RETURNS = draw_covariances(400), draw_returns(600)
BOTH = pytest.mark.parametrize(
    ("model", "data"), [(CAW, COVARIANCES), (BEKK, RETURNS)], ids=["CAW", "BEKK"]
)


@pytest.mark.parametrize(("model", "draw"), [(CAW, draw_covariances), (BEKK, draw_returns)])
def test_parameters_are_recovered(model, draw):
    fit = model("full").fit(draw(20_000))
    assert fit.converged
    for name in "cab":
        np.testing.assert_allclose(getattr(fit.dynamics, name), getattr(TRUTH, name), atol=0.04)
    residuals = fit.residuals()
    np.testing.assert_allclose(np.cov(residuals.T), np.eye(residuals.shape[1]), atol=0.04)
    if model is CAW:
        assert fit.degrees_of_freedom == pytest.approx(15, abs=0.25)
    else:
        np.testing.assert_allclose(fit.mean, 0.3, atol=0.03)


def test_reported_loglikelihood_is_scipys_and_leaves_out_the_penalty():
    fit = CAW("regularized", diagonal_penalty=2, off_diagonal_penalty=3).fit(COVARIANCES)
    v = fit.degrees_of_freedom
    pairs = zip(COVARIANCES, fit.fitted, strict=True)
    assert fit.loglikelihood == pytest.approx(
        sum(stats.wishart.logpdf(r, v, s / v) for r, s in pairs)
    )


def test_penalised_fit_is_stationary_for_the_papers_objective():
    fit = CAW("regularized", diagonal_penalty=2, off_diagonal_penalty=3, tolerance=1e-14).fit(
        COVARIANCES
    )
    c, a, b = fit.dynamics.c, fit.dynamics.a, fit.dynamics.b
    theta = np.append([c, a, b], np.log(fit.degrees_of_freedom - 2))
    _, gradient = Likelihood(COVARIANCES, Wishart).value_and_gradient(theta)
    for by_matrix, m in zip(gradient[9:-1].reshape(2, 3, 3), (a, b), strict=True):
        pull = np.where(np.eye(3), 2 * 2 * (m - m.trace() / 3), 2 * 3 * m)
        np.testing.assert_allclose(by_matrix, -pull, atol=1e-5)


@BOTH
def test_freer_forms_fit_better_and_keep_their_restrictions(model, data):
    scalar, diagonal, full = (model(form).fit(data) for form in ("scalar", "diagonal", "full"))
    assert scalar.loglikelihood < diagonal.loglikelihood < full.loglikelihood
    np.testing.assert_allclose(scalar.dynamics.a, scalar.dynamics.a[0, 0] * np.eye(3), rtol=1e-14)
    assert np.count_nonzero(diagonal.dynamics.b) == 3
    assert np.count_nonzero(full.dynamics.b) == 9


@BOTH
@pytest.mark.parametrize("huge", [1e8, 1e30, math.inf])
def test_huge_penalties_give_the_restricted_models(model, data, huge):
    for form, on_diagonal in (("scalar", huge), ("diagonal", 0)):
        fit = model("regularized", diagonal_penalty=on_diagonal, off_diagonal_penalty=huge).fit(
            data
        )
        assert fit.converged
        np.testing.assert_allclose(fit.fitted, model(form).fit(data).fitted, atol=2e-3)


def test_tuning_takes_one_penalty_after_the_other_and_scores_held_out_forecasts():
    fit = CAW("regularized", validation=100).fit(COVARIANCES)
    candidates = fit.tuning.candidates
    assert len(candidates) == 15
    stage_one = min(candidates[:8], key=lambda candidate: candidate.loss)
    assert {c.penalties.off_diagonal for c in candidates[:8]} == {math.inf}
    assert {c.penalties.diagonal for c in candidates[8:]} == {stage_one.penalties.diagonal}
    best = min(candidates, key=lambda candidate: candidate.loss)
    assert fit.penalties == best.penalties
    fixed = CAW(
        "regularized", diagonal_penalty=fit.penalties[0], off_diagonal_penalty=fit.penalties[1]
    )
    forecasts = fixed.fit(COVARIANCES[:300]).one_step(COVARIANCES[300:])
    assert qlike_loss(COVARIANCES[300:], forecasts).mean() == pytest.approx(best.loss, abs=1e-4)
    assert fit.loglikelihood == fixed.fit(COVARIANCES).loglikelihood


@pytest.mark.parametrize("units", [[1e-6] * 3, [1e4] * 3, [1e-4, 1, 1e3]])
def test_forecasts_follow_the_units(units):
    scale = np.outer(units, units)
    forecast = CAW("full").fit(COVARIANCES * scale).forecast() / scale
    np.testing.assert_allclose(forecast, CAW("full").fit(COVARIANCES).forecast(), atol=1e-3)


@BOTH
def test_one_step_forecasts_start_at_the_forecast_and_never_look_ahead(model, data):
    fit = model("full").fit(data[:300])
    forecasts, changed = fit.one_step(data[300:]), data[300:].copy()
    changed[10:] *= 2
    np.testing.assert_allclose(forecasts[0], fit.forecast()[0])
    np.testing.assert_allclose(fit.one_step(changed)[:11], forecasts[:11])
    assert not np.allclose(fit.one_step(changed)[11], forecasts[11])


def test_forecasts_are_the_mean_of_simulations_and_settle_at_the_stationary_mean():
    fit = CAW("full").fit(COVARIANCES)
    paths = np.array([fit.simulate(4, seed=seed) for seed in range(1500)])
    errors = (paths.mean(axis=0) - fit.forecast(4)) / paths.std(axis=0) * np.sqrt(1500)
    assert np.abs(errors).max() < 4
    c, a, b = fit.dynamics.c, fit.dynamics.a, fit.dynamics.b
    transition = np.kron(a, a) + np.kron(b, b)
    mean = np.linalg.solve(np.eye(9) - transition, (c @ c.T).ravel())
    np.testing.assert_allclose(fit.forecast(1000)[-1].ravel(), mean)
    assert fit.dynamics.persistence == pytest.approx(np.abs(np.linalg.eigvals(transition)).max())


def test_simulated_returns_have_the_forecast_covariance():
    fit = BEKK().fit(RETURNS)
    first = np.array([fit.simulate(1, seed=seed)[0] for seed in range(4000)])
    np.testing.assert_allclose(first.mean(axis=0), fit.mean, atol=0.07)
    np.testing.assert_allclose(np.cov(first.T), fit.forecast()[0], atol=0.1)
    np.testing.assert_array_equal(fit.simulate(5, seed=1), fit.simulate(5, seed=1))


def test_one_asset_is_the_garch_model_of_arch():
    from arch import arch_model

    returns = draw_returns(3000)[:, 1] - 0.3
    fit = BEKK(demean=False).fit(returns)
    presample = np.average(returns[:55] ** 2, weights=0.94 ** np.arange(55))
    peer = arch_model(returns, mean="Zero").fit(disp="off", backcast=presample, tol=1e-10)
    ours = np.ravel([fit.dynamics.c, fit.dynamics.a, fit.dynamics.b]) ** 2
    np.testing.assert_allclose(ours, peer.params, atol=1e-3)
    assert fit.loglikelihood == pytest.approx(peer.loglikelihood, abs=1e-3)


def test_doubts_are_reported():
    with pytest.warns(ConvergenceWarning):
        fit = CAW("regularized", max_iterations=1, tolerance=1e-15).fit(COVARIANCES)
    assert not fit.converged
    assert "NOT converged" in fit.summary()
    assert "fits that chose the penalties did not converge" in fit.summary()
    sound = CAW().fit(COVARIANCES)
    assert sound.warnings == ()
    explosive = replace(sound, dynamics=replace(sound.dynamics, b=np.eye(3)))
    assert "grow without bound" in explosive.warnings[0]


def test_bartlett_residuals_of_scipys_draws_are_standard_normal():
    mean = COVARIANCES[0]
    draws = stats.wishart.rvs(6.5, mean / 6.5, size=4000, random_state=1)
    residuals = bartlett_residuals(draws, np.broadcast_to(mean, draws.shape), 6.5)
    assert min(stats.kstest(column, "norm").pvalue for column in residuals.T) > 0.005
    np.testing.assert_allclose(np.corrcoef(residuals.T), np.eye(6), atol=0.06)
    outliers = bartlett_residuals(np.array([[[30.0]], [[1e9]]]), np.ones((2, 1, 1)), 10)
    assert outliers[0, 0] == pytest.approx(stats.norm.isf(stats.chi2.sf(300, 10)))
    assert np.isfinite(outliers).all()


def test_losses_equal_their_formulas():
    r, s = COVARIANCES[:2]
    ratios = np.linalg.eigvals(np.linalg.inv(s) @ r).real
    assert stein_loss(r, s) == pytest.approx((ratios - np.log(ratios) - 1).sum())
    assert frobenius_loss(r, s) == pytest.approx(np.trace((r - s) @ (r - s).T))
    np.testing.assert_allclose(stein_loss(COVARIANCES, COVARIANCES), 0, atol=1e-12)


def test_both_stacking_orders_are_read():
    np.testing.assert_array_equal(unstack(np.arange(6.0))[:, 0], [0, 1, 2])
    by_rows = COVARIANCES[(..., *np.tril_indices(3))]
    expected = CAW().fit(COVARIANCES).loglikelihood
    assert CAW().fit(by_rows, order="rows").loglikelihood == pytest.approx(expected)
    assert CAW().fit(stack(COVARIANCES)).loglikelihood == pytest.approx(expected)


def with_matrix(matrix):
    changed = COVARIANCES.copy()
    changed[7] = matrix
    return changed


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CAW().fit(with_matrix(np.ones((3, 3)))), "index 7 is not positive definite"),
        (lambda: CAW().fit(with_matrix(np.tri(3))), "index 7 is not symmetric"),
        (lambda: CAW().fit(with_matrix(np.nan)), "nan at index"),
        (lambda: CAW().fit(stack(COVARIANCES), order="rows"), "use order='columns'"),
        (lambda: CAW().fit(np.ones((50, 4))), "cannot be a lower triangle"),
        (lambda: CAW().fit(COVARIANCES[:10]), "20 are needed"),
        (lambda: CAW().fit(np.tile(np.eye(2), (50, 1, 1))), "same matrix in every period"),
        (lambda: CAW("regularized", validation=390).fit(COVARIANCES), "390 held out"),
        (lambda: CAW("banded"), "form must be one of"),
        (lambda: CAW("full", diagonal_penalty=1), "applies to the regularized form"),
        (lambda: CAW("regularized", off_diagonal_penalty=[1, -1]), "from 0 to infinity"),
        (lambda: CAW(tolerance=0), "tolerance must be"),
        (lambda: CAW().fit(COVARIANCES).forecast(0), "horizon must be"),
        (lambda: BEKK().fit(RETURNS[:, [0, 1, 0]]), "singular covariance"),
        (lambda: BEKK().fit(np.c_[RETURNS, np.full(600, 0.1)]), "never moves"),
        (lambda: BEKK().fit(RETURNS).one_step(RETURNS[:, :2]), "fitted to 3 assets"),
        (lambda: BEKK("full").fit(np.random.default_rng(0).normal(size=(200, 41))), "at most 40"),
        (lambda: stein_loss(np.ones((2, 2)), np.eye(2)), "Use qlike_loss"),
        (lambda: frobenius_loss(np.eye(2), np.eye(3)), "of one shape"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
