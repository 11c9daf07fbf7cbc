import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.signal import lfilter

from outsample import InputError, bias_test, encompassing_test, fluctuation_test, mz_test

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SIGNAL, OTHER, NOISE = np.random.default_rng(0).normal(size=(3, 125))
ACTUAL = 10 + SIGNAL + 0.5 * OTHER + NOISE
DF = 10
COSINES = (2 / 125) ** 0.5 * np.cos(np.pi * np.outer(range(1, DF + 1), np.arange(125) + 0.5) / 125)
# Giacomini and Rossi (2010), Table 1: two-sided, at 5%, by the window's share
CRITICAL_VALUES = {0.1: 3.393, 0.3: 3.012, 0.5: 2.779}


def t_ratio(x):
    return 125**0.5 * x.mean() / np.mean((COSINES @ x) ** 2) ** 0.5


def test_bias_equals_its_formula():
    result = bias_test(ACTUAL, 9.8 + SIGNAL)
    errors = ACTUAL - 9.8 - SIGNAL
    assert result.estimates == {"mean_error": pytest.approx(errors.mean())}
    assert result.pvalue == pytest.approx(2 * stats.t.sf(abs(t_ratio(errors)), DF))


def test_mincer_zarnowitz_equals_a_dense_sandwich():
    forecast = 10 + 1.2 * SIGNAL
    design = sm.add_constant(forecast)
    fit, bread = sm.OLS(ACTUAL, design).fit(), np.linalg.inv(design.T @ design)
    terms = COSINES @ (design * fit.resid[:, None])
    gap = fit.params - [0, 1]
    wald = gap @ np.linalg.solve(125 * bread @ terms.T @ terms @ bread / DF, gap)
    result = mz_test(ACTUAL, forecast)
    assert list(result.estimates.values()) == pytest.approx(fit.params)
    assert result.pvalue == pytest.approx(stats.f.sf(wald * (DF - 1) / (2 * DF), 2, DF - 1))
    assert mz_test(1e150 * ACTUAL, 1e150 * forecast).pvalue == pytest.approx(result.pvalue)


def test_encompassing_equals_its_formula():
    first, second = 10 + SIGNAL, 10 + OTHER
    result = encompassing_test(ACTUAL, first, second)
    e1, e2 = ACTUAL - first, ACTUAL - second
    assert result.estimates["weight"] == pytest.approx(sm.OLS(e1, e1 - e2).fit().params[0])
    assert result.pvalue == pytest.approx(stats.t.sf(t_ratio(e1 * (e1 - e2)), DF))


def test_copies_of_a_series_in_a_panel_add_no_evidence():
    twice = [np.tile(x, 2) for x in (ACTUAL, 10 + SIGNAL, np.arange(125))]
    for test in (bias_test, mz_test):
        pooled = test(*twice[:2], periods=twice[2])
        assert pooled.pvalue == pytest.approx(test(ACTUAL, 10 + SIGNAL).pvalue)


@pytest.mark.parametrize("horizon", [1, 4])
def test_sound_forecasts_pass_and_faulty_ones_fail(horizon):
    rates = []
    for shocks, extra in np.random.default_rng(1).normal(size=(300, 2, 170)):
        y = lfilter([1], [1, -0.8], shocks)
        y, best, extra = y[50:], 0.8**horizon * y[50 - horizon : -horizon], extra[50:]
        twin = lfilter(0.8 ** np.arange(horizon), [1], extra)
        results = (
            bias_test(y, best, horizon=horizon),
            mz_test(y, best, horizon=horizon),
            encompassing_test(y, best, best + extra, horizon=horizon),
            fluctuation_test((y - best) ** 2, twin**2, horizon=horizon),
            bias_test(y, best + 1.5, horizon=horizon),
            mz_test(y, 3 * best, horizon=horizon),
            encompassing_test(y, best + extra, best, horizon=horizon),
        )
        rates.append([result.rejects(0.05) for result in results])
    rates = np.mean(rates, axis=0)
    assert max(rates[:4]) < 0.11, rates
    assert min(rates[4:]) > 0.8, rates


def test_the_fluctuation_path_equals_its_formula_and_finds_a_reversal():
    d = NOISE + np.where(np.arange(125) < 80, -0.5, 1.0)
    result = fluctuation_test(d, window_share=0.2)
    path = [25**0.5 * d[t : t + 25].mean() / d.std() for t in range(101)]
    assert result.path == pytest.approx(path)
    assert result.rejects(0.05) and result.statistic > result.critical_value
    assert result.peak >= 70 and "the model leads most" in str(result)


@pytest.mark.parametrize("share", CRITICAL_VALUES)
def test_the_fluctuation_test_has_the_published_critical_values(share):
    result = fluctuation_test(np.random.default_rng(0).normal(size=1000), window_share=share)
    assert result.critical_value == pytest.approx(CRITICAL_VALUES[share], rel=0.025)


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (bias_test(ACTUAL, ACTUAL + 0.1), "does not vary"),
        (mz_test(ACTUAL, np.full(125, 0.1)), "constant"),
        (mz_test(ACTUAL, 2 * ACTUAL), "linear function"),
        (encompassing_test(ACTUAL, SIGNAL, SIGNAL), "identical"),
        (encompassing_test(ACTUAL, ACTUAL, SIGNAL), "does not vary"),
        (fluctuation_test(SIGNAL, SIGNAL), "identical"),
    ],
)
def test_an_undefined_test_says_why(result, cause):
    assert np.isnan(result.pvalue) and cause in str(result)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bias_test(ACTUAL, SIGNAL[1:]), "differ in length"),
        (lambda: mz_test(ACTUAL, SIGNAL, horizon=70), "at least 140"),
        (lambda: mz_test(ACTUAL, SIGNAL, periods=[1, 2]), "a label for each"),
        (lambda: fluctuation_test(SIGNAL, window_share=0.001), "Raise it"),
        (lambda: fluctuation_test(SIGNAL, window_share=30), "between 0 and 1"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_only_dependent_errors_get_a_warning_and_perfect_forecasts_no_test():
    assert bias_test(ACTUAL, ACTUAL - NOISE).warnings == ()
    assert len(bias_test(ACTUAL, ACTUAL - NOISE.cumsum()).warnings) == 1
    for result in (bias_test(ACTUAL, ACTUAL - 1), mz_test(ACTUAL, 2 * ACTUAL)):
        assert np.isnan(result.pvalue)
        assert result.undefined in str(result)
