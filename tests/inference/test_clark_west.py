import numpy as np
import pytest
from scipy import stats

from outsample.inference.clark_west import cw_test
from outsample.inference.diebold_mariano import dm_test

ACTUAL, SMALL, LARGE = np.random.default_rng(0).normal(size=(3, 80))


def test_equals_a_t_test_of_the_adjusted_losses():
    adjusted = (ACTUAL - SMALL) ** 2 - ((ACTUAL - LARGE) ** 2 - (SMALL - LARGE) ** 2)
    expected = stats.ttest_1samp(adjusted, 0, alternative="greater")
    result = cw_test(ACTUAL, SMALL, LARGE, variance="hln")
    assert (result.statistic, result.pvalue) == pytest.approx((expected.statistic, expected.pvalue))


def test_keeps_its_size_for_nested_models_where_diebold_mariano_does_not():
    window, adjusted, plain = 20, [], []
    for y, x in np.random.default_rng(1).normal(size=(400, 2, 220)):
        sums = [np.convolve(z, np.ones(window), "valid")[:-1] for z in (x * y, x * x)]
        actual, forecast = y[window:], sums[0] / sums[1] * x[window:]
        adjusted.append(cw_test(actual, 0 * actual, forecast).rejects(0.1))
        plain.append(dm_test(actual**2, (actual - forecast) ** 2, alternative="greater").pvalue)
    assert 0.05 < np.mean(adjusted) < 0.13
    assert np.mean(np.less(plain, 0.1)) < 0.02


def test_units_do_not_matter():
    scaled = cw_test(1e-8 * ACTUAL, 1e-8 * SMALL, 1e-8 * LARGE)
    assert scaled.statistic == pytest.approx(cw_test(ACTUAL, SMALL, LARGE).statistic)


def test_forecasts_that_differ_by_rounding_are_identical():
    assert "identical" in cw_test(ACTUAL, SMALL, SMALL + 0.1 - 0.1).undefined
