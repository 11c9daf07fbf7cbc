import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter
from statsmodels.stats.multitest import multipletests

from outsample.evaluation.correlation import estimate_rho, window_correlation
from outsample.evaluation.scheme import Scheme
from outsample.inference.across_series import TERMS, across_series
from outsample.inference.small_sample import holm, mean_estimate, slow_terms
from outsample.numerics.long_run_variance import cosine_terms

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


@pytest.mark.parametrize("root", [0, 0.5, 0.8])
def test_the_standard_error_is_an_autoregression_s_and_the_level_holds(root):
    x = lfilter([1], [1, -root], noise(2000, 250))[:, 50:]
    estimate = mean_estimate(slow_terms(x), 200)
    true_error = 1 / (1 - root) / 200**0.5
    assert np.sqrt(np.mean(estimate.std_error**2)) == pytest.approx(true_error, rel=0.08)
    assert 0.035 < np.mean(estimate.pvalue < 0.05) < 0.075


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit):
    x = noise(6, 50)
    for test in (lambda x: mean_estimate(slow_terms(x), 50), across_series):
        assert test(unit * x).pvalue == pytest.approx(test(x).pvalue)


def test_holm_equals_statsmodels():
    pvalues = np.random.default_rng(0).uniform(size=(3, 7)) ** 3
    expected = [multipletests(row, method="holm")[1] for row in pvalues]
    assert holm(pvalues) == pytest.approx(np.array(expected))


def test_across_series_of_one_period_is_the_t_test():
    x = noise(30, 1) + 0.3
    expected = stats.ttest_1samp(x[:, 0], 0).pvalue
    assert across_series(cosine_terms(x, TERMS)).pvalue == pytest.approx(expected)


def test_across_series_allows_for_a_shared_shock_that_fools_the_t_test():
    x = noise(1000, 31, 8)
    panel = x[:, 1:] + 0.6 * x[:, :1]
    assert np.mean(stats.ttest_1samp(panel.mean(axis=2), 0, axis=1).pvalue < 0.05) > 0.4
    assert np.mean(across_series(cosine_terms(panel, TERMS)).pvalue < 0.05) < 0.06


def test_the_correlation_between_windows_is_recovered_at_a_longer_step():
    scheme = Scheme(window=60, horizon=4, step=4, test_length=200)
    chains = lfilter([1], [1, -0.7], noise(scheme.windows + 30, scheme.length + 4), axis=0)[30:]
    values = np.take_along_axis(chains, scheme.periods(), axis=1) * scheme.observed()
    assert window_correlation(values, scheme, 0.99) == pytest.approx(0.7, abs=0.04)
    assert estimate_rho(values, scheme, 0.99) == pytest.approx(0.7**0.25, abs=0.02)
