import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from outsample import Contrasts, InputError, Mean, backtest, estimate_loss
from outsample.evaluation.correlation import estimate_rho, window_correlation
from outsample.evaluation.estimates import fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import newey_west_lags, standard_errors
from outsample.evaluation.weights import affine_weights

quick = settings(max_examples=60, deadline=None, derandomize=True, database=None)


@st.composite
def schemes(draw):
    step, steps = draw(st.integers(1, 5)), draw(st.integers(1, 6))
    horizon = draw(st.integers(1, min(step * steps, 7)))
    return Scheme(draw(st.integers(1, 12)), horizon, step, step * steps)


def entries(scheme):
    """(window, position, period) of each contrast, in the order of eq. 9."""
    return np.array(
        [
            (k, j, k * scheme.step + j)
            for k in range(scheme.test_length // scheme.step + 1)
            for j in range(scheme.window + scheme.horizon)
            if k * scheme.step + j < scheme.window + scheme.test_length
        ]
    ).T


def dense(scheme, rho):
    """V of eq. 21, and B and b of eq. 16."""
    window, position, period = entries(scheme)
    v = (period[:, None] == period) * rho ** np.abs(window[:, None] - window)
    sums = (np.arange(position.max() + 1)[:, None] == position).astype(float)
    return v, sums, sums @ (position >= scheme.window) / (position >= scheme.window).sum()


def random_contrasts(scheme, seed=0, noise=0.3):
    rng = np.random.default_rng(seed)
    losses = rng.normal(size=(scheme.length, 1)) + noise * rng.normal(
        size=(scheme.length, scheme.windows)
    )
    return Contrasts.from_matrix(
        losses, window=scheme.window, horizon=scheme.horizon, step=scheme.step
    )


@quick
@given(schemes(), st.floats(-0.99, 0.99))
def test_weights_are_those_of_equation_24(scheme, rho):
    v, sums, target = dense(scheme, rho)
    inverse = np.linalg.inv(v)
    expected = inverse @ sums.T @ np.linalg.solve(sums @ inverse @ sums.T, target)
    weights, contrasts = affine_weights(scheme, rho), random_contrasts(scheme)
    np.testing.assert_allclose(weights.full()[scheme.observed()], expected, atol=1e-10)
    assert weights.variance == pytest.approx(expected @ v @ expected)
    values = contrasts.values
    assert weights.apply(values) == pytest.approx(expected @ values[scheme.observed()], abs=1e-9)


@quick
@given(schemes(), st.floats(-0.99999, 0.99999))
def test_weights_are_unbiased_and_no_worse_than_equal_ones(scheme, rho):
    v, sums, target = dense(scheme, rho)
    weights = affine_weights(scheme, rho)
    np.testing.assert_allclose(sums @ weights.full()[scheme.observed()], target, atol=1e-9)
    later = entries(scheme)[1] >= scheme.window
    assert weights.variance <= v[np.ix_(later, later)].mean() + 1e-9


@quick
@given(schemes(), st.sampled_from([1e-150, 1e-8, -3.0, 1e150]), st.floats(-100, 100))
def test_estimates_follow_an_affine_change_of_the_losses(scheme, scale, shift):
    contrasts = random_contrasts(scheme)
    plain = estimate_loss(contrasts)
    changed = estimate_loss(Contrasts(scale * (contrasts.values + shift), scheme))
    assert changed.rho == pytest.approx(plain.rho, abs=1e-6)
    assert changed.optimal / scale - shift == pytest.approx(plain.optimal, abs=1e-5)
    assert changed.std_error / abs(scale) == pytest.approx(plain.std_error, rel=1e-4, nan_ok=True)


@quick
@given(schemes(), st.sampled_from([0.05, 0.5, 5.0]), st.integers(0, 99))
def test_rho_minimises_the_literal_objective(scheme, noise, seed):
    contrasts = random_contrasts(scheme, seed, noise)
    matrix, count = contrasts.to_matrix(), scheme.windows
    terms = []
    for x in range(1, count):
        if (overlap := scheme.width - x * scheme.step) > 0:
            gaps = [np.nanmean((matrix[:, k] - matrix[:, k + x]) ** 2) for k in range(count - x)]
            target = 1 - np.mean(gaps) / (2 * np.nanvar(matrix, ddof=1))
            terms.append((x, overlap * (count - x), target))

    def objective(rho):
        return sum(w * (target - rho ** (scheme.step * x)) ** 2 for x, w, target in terms)

    searched = [
        minimize_scalar(objective, bounds=bounds, options={"xatol": 1e-10}).fun
        for bounds in ((-0.99, 0), (0, 0.99))
    ]
    assert objective(estimate_loss(contrasts).rho) <= min(searched) + 1e-9


def test_a_known_rho_is_recovered():
    rng = np.random.default_rng(1)
    losses = rng.normal(size=(20020, 21))
    for k in range(1, 21):
        losses[:, k] = 0.8 * losses[:, k - 1] + 0.6 * losses[:, k]
    contrasts = Contrasts.from_matrix(losses, window=20000)
    assert estimate_loss(contrasts).rho == pytest.approx(0.8, abs=0.005)
    assert estimate_loss(contrasts, rho_limit=0.5).rho == 0.5
    at_zero = estimate_loss(contrasts, rho_limit=0)
    assert at_zero.optimal == pytest.approx(at_zero.conventional)


@pytest.mark.parametrize("scheme", [Scheme(9, 1, 1, 8), Scheme(9, 3, 2, 8)])
def test_a_batch_gives_what_its_members_give(scheme):
    members = [random_contrasts(scheme, seed) for seed in range(5)]
    values = np.array([member.values for member in members])
    weights = fitted_weights(values, scheme, 0.99)
    singly = [estimate_loss(member) for member in members]
    np.testing.assert_allclose(estimate_rho(values, scheme, 0.99), [e.rho for e in singly])
    np.testing.assert_allclose(weights.apply(values), [e.optimal for e in singly])
    np.testing.assert_allclose(standard_errors(values, weights)[1], [e.std_error for e in singly])


def test_exact_estimator_solves_the_constrained_problem():
    scheme = Scheme(5, 2, 2, 4)
    _, sums, target = dense(scheme, 0.0)
    root = np.random.default_rng(0).normal(size=(sums.shape[1], 60))
    covariance = root @ root.T
    system = np.block([[covariance, sums.T], [sums, np.zeros((7, 7))]])
    expected = np.linalg.solve(system, np.r_[np.zeros(len(root)), target])[: len(root)]
    estimate = estimate_loss(random_contrasts(scheme), covariance=covariance)
    np.testing.assert_allclose(estimate.weights[scheme.observed()], expected, atol=1e-12)
    assert estimate.std_error**2 == pytest.approx(expected @ covariance @ expected)
    assert estimate.std_error < estimate.conventional_std_error
    losses = random_contrasts(scheme).values[scheme.observed()]
    assert estimate.optimal == pytest.approx(expected @ losses)
    assert estimate.conventional == pytest.approx(losses[entries(scheme)[1] >= 5].mean())


@pytest.mark.parametrize(("horizon", "step"), [(3, 1), (1, 2)])
def test_standard_errors_match_the_spread_when_horizon_and_step_differ(horizon, step):
    rng = np.random.default_rng(2)
    estimates = [
        estimate_loss(backtest(rng.normal(size=100), Mean(), window=60, horizon=horizon, step=step))
        for _ in range(300)
    ]
    for value, error in (("optimal", "std_error"), ("conventional", "conventional_std_error")):
        spread = np.std([getattr(e, value) for e in estimates])
        typical = np.sqrt(np.mean([getattr(e, error) ** 2 for e in estimates]))
        assert typical == pytest.approx(spread, rel=0.2)


@pytest.mark.parametrize(("horizon", "step", "lags"), [(1, 1, 3), (3, 3, 3), (3, 1, 7), (4, 2, 9)])
def test_the_conventional_standard_error_is_newey_and_wests_sum(horizon, step, lags):
    """72 periods give ⌊0.75·72^(1/3)⌋ = 3 lags; overlapping forecasts add 2(horizon − 1)."""
    scheme = Scheme(5, horizon, step, 72)
    values = random_contrasts(scheme).values
    window, position, period = (x[entries(scheme)[1] >= 5] for x in entries(scheme))
    losses = values[window, position]
    groups = position if horizon != step else np.zeros_like(position)
    centred = losses - np.array([losses[groups == group].mean() for group in groups])
    kernel = np.maximum(0, 1 - np.abs(period[:, None] - period) / (lags + 1))
    conventional, _ = standard_errors(values, affine_weights(scheme, 0.5))
    assert conventional == pytest.approx(np.sqrt(centred @ kernel @ centred) / len(losses))


@pytest.mark.parametrize("step", [1, 3])
def test_the_window_correlation_is_that_of_successive_windows_within_its_limit(step):
    scheme = Scheme(60, step, step, 60 * step)
    periods = np.random.default_rng(0).normal(size=(scheme.length, scheme.windows + 30))
    losses = lfilter([1], [1, -0.6], periods)[:, 30:]
    values = Contrasts.from_matrix(losses, window=60, horizon=step, step=step).values
    assert window_correlation(values, scheme, 0.99) == pytest.approx(0.6, abs=0.1)
    assert window_correlation(values, scheme, 0.3) == pytest.approx(0.3, abs=1e-3)


def test_constant_losses_give_that_loss_without_error():
    estimate = estimate_loss(Contrasts.from_matrix(np.full((12, 5), 3.0), window=8))
    assert (estimate.optimal, estimate.std_error) == pytest.approx((3.0, 0.0))


def test_lag_rule_is_exact_at_cubes():
    assert [newey_west_lags(n) for n in (1, 18, 19, 63, 64, 512)] == [0, 1, 2, 2, 3, 6]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rho_limit": 2}, "between 0 and 1"),
        ({"rho": 1.0}, "rho must lie"),
        ({"covariance": np.eye(3)}, "there are 8 contrasts"),
        ({"covariance": np.ones((8, 8))}, "not positive definite"),
        ({"covariance": np.tri(8)}, "not symmetric"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        estimate_loss(random_contrasts(Scheme(2, 1, 1, 2)), **arguments)
