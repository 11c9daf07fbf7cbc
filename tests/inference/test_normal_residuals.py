import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from outsample.errors import InputError
from outsample.inference.normal_residuals import correlation_pvalues, residual_tests

NOISE = np.random.default_rng(0).standard_normal((400, 3))


def test_statistics_equal_those_of_scipy_and_statsmodels():
    assert residual_tests(NOISE)["mean"].pvalue == pytest.approx(
        stats.ttest_1samp(NOISE.ravel(), 0).pvalue
    )
    peer = acorr_ljungbox(NOISE[:, 0], lags=[5], boxpierce=True)
    assert residual_tests(NOISE[:, 0])["autocorrelation"].pvalue == pytest.approx(peer.bp_pvalue[5])
    pairs = [stats.pearsonr(NOISE[:, i], NOISE[:, j]).pvalue for i, j in [(0, 1), (0, 2), (1, 2)]]
    np.testing.assert_allclose(correlation_pvalues(NOISE), pairs)


def test_multivariate_box_pierce_equals_its_formula():
    centred = NOISE - NOISE.mean(axis=0)
    inverse = np.linalg.inv(centred.T @ centred)
    lagged = [centred[h:].T @ centred[:-h] for h in (1, 2)]
    expected = 400 * sum(np.trace(c.T @ inverse @ c @ inverse) for c in lagged)
    assert residual_tests(NOISE, lags=2)["autocorrelation"].statistic == pytest.approx(expected)


def test_each_test_holds_its_level():
    samples = np.random.default_rng(1).standard_normal((500, 300, 2))
    rejections = [[test.rejects(0.1) for test in residual_tests(x).values()] for x in samples]
    np.testing.assert_allclose(np.mean(rejections, axis=0), 0.1, atol=0.04)


@pytest.mark.parametrize(
    ("name", "residuals"),
    [
        ("mean", NOISE + 0.2),
        ("variance", NOISE * 0.85),
        ("normality", np.vstack([NOISE, [[37.0, 0, 0]]])),
        ("autocorrelation", (NOISE + np.roll(NOISE[:, ::-1], 1, axis=0)) / np.sqrt(2)),
    ],
)
def test_each_test_finds_its_fault(name, residuals):
    assert residual_tests(residuals)[name].rejects(0.001)


@pytest.mark.parametrize("residuals", [NOISE[:3], np.ones(50), NOISE[:, [0, 0]]])
def test_degenerate_residuals_are_refused(residuals):
    with pytest.raises(InputError):
        residual_tests(residuals)


@pytest.mark.parametrize("scale", [0.96, 1.05])
def test_the_variance_test_is_two_sided(scale):
    test = residual_tests(scale * NOISE)["variance"]
    squares = stats.chi2(NOISE.size - 1)
    assert test.statistic == pytest.approx((NOISE.size - 1) * np.var(scale * NOISE, ddof=1))
    tails = squares.cdf(test.statistic), squares.sf(test.statistic)
    assert test.pvalue == pytest.approx(2 * min(tails))
