import numpy as np
import pytest
from scipy import stats

from outsample.inference import fixed_b
from outsample.inference.fixed_b import fixed_b_distribution, kiefer_vogelsang_critical_value
from outsample.numerics.long_run_variance import bartlett_variance


@pytest.mark.parametrize("statistic", [0.0, 1e-6, 0.3, 2.0, 8.0, 40.0])
def test_bandwidth_one_gives_students_t_far_into_the_tail(statistic):
    expected = 2 * stats.t.sf(statistic * np.sqrt(29 / 30), 29)
    assert fixed_b_distribution(30, 1).pvalue(statistic) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(("nobs", "bandwidth"), [(12, 3), (50, 7), (50, 50), (600, 9), (600, 200)])
def test_pvalues_agree_with_a_simulation(nobs, bandwidth):
    replications = 3_000_000 // nobs
    noise = np.random.default_rng(0).normal(size=(replications, nobs))
    statistics = np.abs(noise.mean(axis=1)) * np.sqrt(nobs / bartlett_variance(noise, bandwidth))
    for statistic in (0.5, 1.0, 2.0, 3.0):
        pvalue = fixed_b_distribution(nobs, bandwidth).pvalue(statistic)
        error = np.sqrt(pvalue * (1 - pvalue) / replications)
        assert np.mean(statistics > statistic) == pytest.approx(pvalue, abs=3.5 * error)


@pytest.mark.parametrize("level", [0.05, 0.10])
@pytest.mark.parametrize("b", [0.001, 0.02, 0.1, 0.3, 0.5, 0.8, 1.0])
def test_critical_values_agree_with_kiefer_and_vogelsangs_fitted_cubics(b, level):
    computed = fixed_b_distribution(10_000, round(10_000 * b)).critical_value(level)
    assert computed == pytest.approx(kiefer_vogelsang_critical_value(b, level), rel=0.02)


def test_full_bandwidth_gives_the_known_quantiles():
    # Kiefer and Vogelsang (2002), for b = 1.
    distribution = fixed_b_distribution(10**6, 10**6)
    found = [distribution.critical_value(level) for level in (0.2, 0.1, 0.05, 0.02)]
    assert found == pytest.approx([2.740, 3.764, 4.771, 6.090], abs=1e-3)


@pytest.mark.parametrize("bandwidth", [1, 5, 17, 18, 31, 400])
def test_shortcuts_for_long_samples_agree_with_the_full_matrix(bandwidth, monkeypatch):
    shortcut = fixed_b_distribution(900, bandwidth)
    monkeypatch.setattr(fixed_b, "_LARGEST_MATRIX", 900)
    full = fixed_b_distribution.__wrapped__(900, bandwidth)
    for statistic in (0.5, 1.0, 2.0, 3.0):
        assert shortcut.pvalue(statistic) == pytest.approx(full.pvalue(statistic), abs=5e-5)
