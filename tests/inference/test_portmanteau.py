import numpy as np
import pytest
from scipy import stats

from outsample.errors import InputError
from outsample.inference.portmanteau import portmanteau_test, price_level_warnings


def literal_test(y):
    n, e = len(y), y - y.mean()
    ratios = []
    for j in range(1, 11):
        gamma = sum(e[t] * e[t - j] for t in range(j, n)) / n
        tau = sum(e[t] ** 2 * e[t - j] ** 2 for t in range(j, n)) / (n - j)
        ratios.append(gamma**2 / tau)
    schwarz = np.sqrt(n * max(ratios)) <= np.sqrt(2.4 * np.log(n))
    q = {p: n * sum(ratios[:p]) for p in range(1, 11)}
    best = max(q, key=lambda p: q[p] - (p * np.log(n) if schwarz else 2 * p))
    return q[best], best


@pytest.mark.parametrize(("weight", "lag"), [(0.0, 1), (0.2, 2), (0.25, 4), (0.6, 7)])
@pytest.mark.parametrize("seed", range(3))
def test_equals_the_literal_formula(weight, lag, seed):
    noise = np.random.default_rng(seed).standard_normal(200 + lag)
    y = 5 + noise[lag:] + weight * noise[:-lag]
    statistic, lags = literal_test(y)
    result = portmanteau_test(y)
    assert (result.statistic, result.lags) == (pytest.approx(statistic), lags)
    assert result.pvalue == pytest.approx(stats.chi2.sf(statistic, 1))
    assert portmanteau_test(1e150 * y).statistic == pytest.approx(statistic)


def test_size_is_near_nominal_under_heteroskedasticity():
    noise = np.random.default_rng(0).standard_normal((1000, 1001))
    rate = np.mean([portmanteau_test(y).rejects() for y in noise[:, 1:] * noise[:, :-1]])
    assert 0.03 < rate < 0.085


def test_a_constant_series_is_undefined_and_a_short_one_refused():
    assert portmanteau_test(np.full(50, 0.1)).undefined == "the series is constant."
    with pytest.raises(InputError, match="12 are needed"):
        portmanteau_test(np.arange(11.0))


@pytest.mark.parametrize("seed", range(10))
def test_prices_are_told_from_their_changes(seed):
    changes = np.random.default_rng(seed).standard_normal(500)
    assert price_level_warnings(changes.cumsum())
    assert price_level_warnings(100 + changes[:80].cumsum())
    assert not price_level_warnings(changes)
    assert not price_level_warnings(1 + changes / 100)
