import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from outsample.errors import InputError
from outsample.inference.giacomini_white import gw_test

D, STATE = 0.2 + np.random.default_rng(0).normal(size=(2, 120))


def test_one_step_statistic_is_n_times_an_uncentred_r_squared():
    moments = np.column_stack([D[1:], D[1:] * D[:-1]])
    expected = 119 * sm.OLS(np.ones(119), moments).fit().rsquared
    result = gw_test(D)
    assert (result.statistic, result.nobs, result.df) == (pytest.approx(expected), 119, 2)
    assert result.pvalue == pytest.approx(stats.chi2.sf(expected, 2))


def test_multi_step_statistic_equals_the_literal_formula():
    moments = np.column_stack([D[3:], D[3:] * D[:-3]])
    covariance = moments.T @ moments
    for lag in (1, 2):
        products = moments[lag:].T @ moments[:-lag]
        covariance += (1 - lag / 3) * (products + products.T)
    totals = moments.sum(axis=0)
    expected = totals @ np.linalg.inv(covariance) @ totals
    assert gw_test(D, horizon=3).statistic == pytest.approx(expected)


def test_finds_an_advantage_that_averages_to_zero():
    d = 2 * (STATE - STATE.mean()) + D - D.mean()
    result = gw_test(d, instruments=STATE)
    assert result.rejects(0.001)
    assert result.coefficients == pytest.approx(np.polyfit(STATE, d, 1)[::-1])
    assert 0.4 < result.model_preferred < 0.6
    assert "favour the model" in result.summary()


def test_size_is_near_the_level():
    losses = np.random.default_rng(1).normal(size=(600, 2, 150)) ** 2
    assert 0.025 < np.mean([gw_test(*pair).rejects() for pair in losses]) < 0.075


def test_units_do_not_matter():
    scaled = gw_test(1e-16 * D, instruments=1e12 * STATE)
    assert scaled.statistic == pytest.approx(gw_test(D, instruments=STATE).statistic)


def test_degenerate_cases_are_undefined():
    assert "identical" in gw_test(D, D).undefined
    for instruments in (np.ones(120), np.zeros(120), np.column_stack([STATE, 3 * STATE])):
        assert "collinear" in gw_test(D, instruments=instruments).undefined


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instruments": STATE[1:]}, "a row for each"),
        ({"instruments": np.eye(120)}, "fewer instruments"),
        ({"bandwidth": 100}, "at most half"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        gw_test(D, **options)
