"""The study's simulations, whose batched shortcuts must equal the library's plain route."""

import numpy as np
import pytest
from scipy import stats

from outsample import AR, adm_test, aim_test, backtest, im_test, rolling_dm_test
from outsample.evaluation.correlation import estimate_rho
from outsample.evaluation.estimates import fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import standard_errors
from outsample.evaluation.weights import affine_weights
from outsample.inference.affine_tests import dm_statistics, im_statistics
from outsample.paths import PUBLISHED
from outsample.reporting.audit import verdict
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.studies.stanek2023 import efficiency, figures, rejections, tables
from outsample.studies.stanek2023.rolling_weights import rolling_weights
from outsample.studies.stanek2023.settings import Bias, Efficiency, Illustration, Rejections


def verdicts(exhibit, name):
    published = read_published(PUBLISHED / "stanek2023" / f"{name}.csv")
    return [verdict(published[key(cell.row), key(cell.column)], cell) for cell in exhibit.cells]


def test_paths_are_stationary_from_the_start():
    paths = efficiency.autoregression(np.random.default_rng(0), 0.9, 40_000, 3)
    np.testing.assert_allclose(np.cov(paths.T)[0], 0.9 ** np.arange(3) / 0.19, rtol=0.03)


@pytest.mark.parametrize(("window", "n"), [(12, 5), (6, 9)])
def test_batched_contrasts_of_figure_4_equal_backtests(window, n):
    paths = efficiency.autoregression(np.random.default_rng(0), 0.9, 3, window + n)
    batch = efficiency.fixed_scheme_contrasts(paths, Scheme(window, n, n, n))
    model = AR(1, intercept=False)
    for path, values in zip(paths, batch, strict=True):
        plain = backtest(path, model, window=window, horizon=n, step=n, frozen=True)
        np.testing.assert_allclose(values, plain.values, atol=1e-12)


@pytest.mark.parametrize("horizon", [1, 3])
def test_batched_statistics_of_table_1_equal_the_tests_on_backtests(horizon):
    def constant(predict):
        return lambda y, ahead: (np.full(len(y), predict(y)), np.full(ahead, predict(y)))

    scheme = Scheme(20 + horizon - 1, 1, 1, 10)
    paths = 0.3 + np.random.default_rng(0).normal(size=(3, scheme.length))
    batch = rejections.differential(paths, scheme, averaged=20)
    statistics = np.array(dm_statistics(batch, scheme, 1) + im_statistics(batch, scheme, 1, 2)).T
    for path, values, expected in zip(paths, batch, statistics, strict=True):
        zero = backtest(path, constant(lambda y: 0.0), window=scheme.window)
        mean = backtest(path, constant(lambda y: y[:20].mean()), window=scheme.window)
        np.testing.assert_allclose(values, (zero - mean).values, atol=1e-12)
        results = (
            rolling_dm_test(zero, mean),
            adm_test(zero, mean, rho_limit=1),
            im_test(zero, mean),
            aim_test(zero, mean, rho_limit=1),
        )
        np.testing.assert_allclose([result.statistic for result in results], expected, rtol=1e-7)


@pytest.mark.parametrize(("window", "test_length"), [(20, 5), (20, 50), (100, 37), (3, 2)])
def test_the_compiled_weights_are_the_librarys(window, test_length):
    scheme = Scheme(window, 1, 1, test_length)
    paths = np.random.default_rng(0).normal(size=(4, scheme.length))
    values = rejections.differential(paths, scheme, window)
    ours, expected = (fit(values, scheme, 1).full() for fit in (rolling_weights, fitted_weights))
    np.testing.assert_allclose(ours, expected, atol=1e-7)


@pytest.mark.parametrize(("ratio", "horizon"), [(1, 1), (1, 6), (1.5, 3)])
def test_the_constant_gives_the_intended_ratio_of_losses(ratio, horizon):
    averaged = 10
    shocks = np.eye(averaged + 2 * horizon - 1)
    noise = sum(0.5**lag * np.roll(shocks, lag, axis=0) for lag in range(horizon))[horizon - 1 :]
    error = noise[-1] - noise[:averaged].mean(axis=0)
    loss_of_zero = rejections.constant(ratio, horizon, averaged) ** 2 + noise[-1] @ noise[-1]
    assert loss_of_zero / (error @ error) == pytest.approx(ratio)


def test_rejection_rates_agree_with_table_1():
    settings = Rejections(
        averaged=100, test_lengths=(20,), loss_ratios=(1,), groups=2, replications=4000, rho_limit=1
    )
    table = tables.table1(rejections.rejection_rates(settings, horizon=3, seed=0), settings)
    assert len(table.cells) == 12
    assert "differs" not in verdicts(table, "table1")


def test_variance_ratios_agree_with_figure_4_and_only_a_fixed_rho_is_unbiased():
    shared = {"coefficient": 0.9, "rho_limit": 0.99}
    settings = Efficiency(
        windows=(100,), test_lengths=(25, 50), replications=1000, covariance_draws=10_000, **shared
    )
    bias = Bias(window=50, test_length=25, replications=50_000, fixed_rho=0.95, **shared)
    ratios, gaps = efficiency.variance_ratios(settings, 100, seed=0), efficiency.bias(bias, seed=0)
    assert "differs" not in verdicts(figures.figure4(ratios, settings, gaps, bias), "figure4")
    z = gaps["gap"] / gaps["std_error"]
    assert abs(z["fixed"]) < stats.norm.isf(0.001) < z["estimated"]


@pytest.mark.parametrize("step", [1, 4])
def test_illustrated_weights_sum_to_one_out_of_sample_and_to_zero_in_sample(step):
    settings = Illustration(window=16, test_length=4, step=step, coefficient=0.2, rho_limit=1)
    weights = efficiency.illustrate(settings, seed=0)
    sums = weights.groupby("in_sample")[["conventional", "optimal"]].sum()
    np.testing.assert_allclose(sums, [[1, 1], [0, 0]], atol=1e-9)


def test_the_erratum_on_rho_at_a_long_step():
    scheme = Scheme(100, 50, 50, 50)
    paths = efficiency.autoregression(np.random.default_rng(0), 0.9, 10_000, scheme.length)
    values = efficiency.fixed_scheme_contrasts(paths, scheme)
    as_in_package = estimate_rho(values, scheme, 0.99)
    as_in_paper = np.minimum(estimate_rho(values, scheme, 1) ** scheme.step, 0.99)
    assert np.mean(as_in_package == 0.99) > 0.9
    found = []
    for rho in (as_in_package, as_in_paper):
        weights = affine_weights(scheme, rho)
        found += [standard_errors(values, weights)[1].mean(), weights.apply(values).std()]
    assert found == pytest.approx([0.11, 0.14, 0.13, 0.14], abs=0.005)


def test_adjusted_critical_values_give_each_test_its_level_on_other_draws():
    design = Rejections(
        averaged=30, test_lengths=(10,), loss_ratios=(1,), groups=2, replications=4000, rho_limit=1
    )
    critical = rejections.null_quantiles(design, 3, seed=1)
    nominal, adjusted = (
        rejections.rejection_rates(design, 3, 0, values).query("level == 0.05")["rate"]
        for values in (None, critical)
    )
    assert nominal.max() > 0.15
    np.testing.assert_allclose(adjusted, 0.05, atol=0.015)
