import numpy as np
import pytest
from statsmodels.stats.sandwich_covariance import S_hac_simple

from outsample.errors import InputError
from outsample.numerics.long_run_variance import (
    bartlett_covariance,
    bartlett_variance,
    cosine_terms,
    daniell_variance,
    floor_power,
    rectangular_variance,
)

N = 31
BATCH = 5 + np.random.default_rng(0).normal(size=(2, 3, N))
CENTRED = BATCH - BATCH.mean(axis=-1, keepdims=True)
LAGS = np.abs(np.subtract.outer(np.arange(N), np.arange(N)))


def weighted_autocovariances(weights):
    return np.einsum("...i,ij,...j->...", CENTRED, weights, CENTRED) / N


@pytest.mark.parametrize("bandwidth", [1, 2, 7, N, 2 * N])
def test_kernels_equal_their_dense_formulas(bandwidth):
    bartlett = weighted_autocovariances(np.maximum(1 - LAGS / bandwidth, 0))
    rectangular = weighted_autocovariances(np.less(LAGS, bandwidth))
    assert bartlett_variance(BATCH, bandwidth) == pytest.approx(bartlett)
    assert rectangular_variance(BATCH, bandwidth) == pytest.approx(rectangular, abs=1e-12)


@pytest.mark.parametrize("bandwidth", [1, 4, 15])
def test_daniell_averages_the_periodogram(bandwidth):
    frequencies = 2 * np.pi * np.arange(1, bandwidth + 1) / N
    waves = np.exp(1j * np.outer(np.arange(1, N + 1), frequencies))
    periodogram = np.abs(BATCH @ waves) ** 2 / (2 * np.pi * N)
    assert daniell_variance(BATCH, bandwidth) == pytest.approx(2 * np.pi * periodogram.mean(-1))


def test_covariance_equals_statsmodels_with_one_lag_fewer_than_the_bandwidth():
    about_mean, about_zero = (S_hac_simple(x[0].T, nlags=3) / N for x in (CENTRED, BATCH))
    assert bartlett_covariance(BATCH, 4)[0] == pytest.approx(about_mean)
    assert bartlett_covariance(BATCH[0], 4, demean=False) == pytest.approx(about_zero)


def test_bad_bandwidths_are_refused():
    with pytest.raises(InputError, match="whole number"):
        bartlett_variance(BATCH, 0)
    with pytest.raises(InputError, match="have 15"):
        daniell_variance(BATCH, 16)


def test_floor_power_is_exact_at_and_below_perfect_powers():
    for root in range(2, 200):
        assert floor_power(root**3, 2, 3) == root**2
        assert floor_power(root**3 - 1, 1, 3) == root - 1


@pytest.mark.parametrize("nobs", [1, 5, 40])
def test_cosine_terms_equal_their_formula(nobs):
    x = np.random.default_rng(0).normal(size=(3, nobs))
    j = np.arange(9)
    waves = np.cos(np.pi * np.outer(np.arange(nobs) + 0.5, j) / nobs) * np.where(j, 2**0.5, 1)
    assert cosine_terms(x, 8) == pytest.approx(x @ waves / nobs * (j < nobs))
