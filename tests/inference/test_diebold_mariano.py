import math
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.signal import lfilter

from outsample.errors import InputError
from outsample.inference.diebold_mariano import dm_test

VARIANCES = ["bartlett", "daniell", "hln"]
T = np.arange(1.0, 61.0)
ERRORS = np.sin(T**2) + 0.6 * np.cos(T / 3), 0.9 * np.cos(1.7 * T**2) + 0.3 * np.sin(T / 2)
LOSSES = ERRORS[0] ** 2, ERRORS[1] ** 2

# dm.test of R's forecast 8.20 on ERRORS: (horizon, power, alternative) -> (statistic, p-value).
R_DM_TEST = {
    (1, 2, "two-sided"): (3.15501071796843, 0.00252594988805665),
    (3, 2, "two-sided"): (3.43649860397578, 0.00108566485291808),
    (6, 1, "greater"): (2.57754335402414, 0.00623452316388142),
    (2, 1, "less"): (2.6744870388557, 0.995165825269105),
}


@pytest.mark.parametrize(("horizon", "power", "alternative"), R_DM_TEST)
def test_hln_equals_stored_values_from_r(horizon, power, alternative):
    losses = np.abs(ERRORS) ** power
    result = dm_test(*losses, horizon=horizon, variance="hln", alternative=alternative)
    expected = R_DM_TEST[horizon, power, alternative]
    assert (result.statistic, result.pvalue) == pytest.approx(expected, abs=1e-10)


def test_hln_equals_r_on_random_errors(tmp_path):
    if not shutil.which("Rscript"):
        pytest.skip("needs R, with the package forecast")
    errors = lfilter([1, 0.8, 0.5], [1], np.random.default_rng(0).normal(size=(2, 150)))
    np.savetxt(tmp_path / "errors.txt", errors.T)
    script = """if (!requireNamespace("forecast", quietly = TRUE)) quit(status = 77)
    e <- read.table("errors.txt")
    for (h in 1:8) cat(sprintf("%.17g", unlist(forecast::dm.test(e$V1, e$V2, h = h)[
        c("statistic", "p.value")])), "\n")"""
    (tmp_path / "dm.R").write_text(script)
    run = subprocess.run(["Rscript", "dm.R"], cwd=tmp_path, capture_output=True, text=True)
    if run.returncode == 77:
        pytest.skip("needs the R package forecast")
    results = [dm_test(*errors**2, horizon=h, variance="hln") for h in range(1, 9)]
    found = [value for result in results for value in (result.statistic, result.pvalue)]
    assert found == pytest.approx(list(map(float, run.stdout.split())), abs=1e-10)


def test_bartlett_with_normal_inference_equals_a_newey_west_regression():
    d = LOSSES[0] - LOSSES[1]
    fit = sm.OLS(d, np.ones(60)).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    result = dm_test(d, bandwidth=5, inference="normal")
    assert (result.statistic, result.pvalue) == pytest.approx((fit.tvalues[0], fit.pvalues[0]))
    assert result.interval == pytest.approx(fit.conf_int()[0])


def test_daniell_uses_t_with_twice_the_bandwidth():
    result = dm_test(*LOSSES, variance="daniell", bandwidth=4)
    assert result.pvalue == pytest.approx(2 * stats.t.sf(result.statistic, 8))


def test_default_bandwidths_follow_the_sample_and_the_horizon():
    assert dm_test(*LOSSES).distribution == "fixed-b"
    assert [dm_test(*LOSSES, horizon=h).bandwidth for h in (1, 12)] == [7, 12]
    assert [dm_test(*LOSSES, horizon=h, variance="daniell").bandwidth for h in (1, 12)] == [3, 2]


@pytest.mark.parametrize("variance", VARIANCES)
@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("confidence", [0.3, 0.5, 0.9])
def test_the_interval_ends_where_the_test_starts_to_reject(variance, alternative, confidence):
    options = {"variance": variance, "alternative": alternative, "horizon": 2}
    d = LOSSES[0] - LOSSES[1]
    ends = [end for end in dm_test(d, confidence=confidence, **options).interval if abs(end) < 1e9]
    assert len(ends) == (2 if alternative == "two-sided" else 1)
    for end in ends:
        assert dm_test(d - end, **options).pvalue == pytest.approx(1 - confidence)


@pytest.mark.parametrize("variance", VARIANCES)
@pytest.mark.parametrize("scale", [1e-8, 1e8, 1e-100, 1e100])
def test_the_errors_units_change_no_statistic(variance, scale):
    def statistics(factor):
        result = dm_test(*(factor * np.array(ERRORS)) ** 2, horizon=2, variance=variance)
        return result.statistic, result.pvalue, *vars(result.persistence).values()

    assert statistics(scale) == pytest.approx(statistics(1.0), rel=1e-9)


def test_the_statistic_is_positive_if_the_benchmark_loses_more():
    result, swapped = dm_test(*LOSSES), dm_test(*LOSSES[::-1])
    assert result.mean == pytest.approx(LOSSES[0].mean() - LOSSES[1].mean())
    assert result.statistic == -swapped.statistic > 0
    assert result == dm_test(LOSSES[0] - LOSSES[1])


def test_a_negative_variance_is_reported_and_the_horizon_kept():
    d = 0.2 + (-1.0) ** T + 0.1 * ERRORS[0]
    result = dm_test(d, horizon=2, variance="hln")
    assert "negative" in result.undefined
    assert "bartlett" in result.summary()
    assert (result.horizon, math.isnan(result.statistic), result.rejects()) == (2, True, False)
    assert dm_test(d, horizon=2).undefined is None


def test_a_differential_without_low_frequencies_has_zero_daniell_variance():
    assert "zero" in dm_test(0.3 + (-1.0) ** T, variance="daniell").undefined


@pytest.mark.parametrize("scale", [1.0, 1e-16])
def test_identical_and_constant_differentials_are_undefined_despite_rounding(scale):
    actual = 1000 + ERRORS[0]
    one, minus_one, two = (scale * (actual - (actual + x)) ** 2 for x in (0.1, -0.1, 0.3))
    assert "identical" in dm_test(one, minus_one).undefined
    assert "constant" in dm_test(one, two).undefined
    assert "identical" in dm_test(np.zeros(10)).undefined
    assert math.isnan(dm_test(one, two).pvalue)


def test_a_huge_loss_that_both_share_hides_no_difference():
    first, second = (np.append(loss, 1e15) for loss in LOSSES)
    assert dm_test(first, second).rejects()


@pytest.mark.parametrize("variance", VARIANCES)
def test_the_warning_tells_random_walks_from_white_noise(variance):
    noise = np.random.default_rng(0).normal(size=(100, 100))
    calm = [dm_test(d, variance=variance) for d in noise]
    walks = [dm_test(d, variance=variance) for d in noise.cumsum(axis=1)]
    assert sum(bool(result.warnings) for result in calm) <= 5
    assert sum(result.too_dependent for result in walks) >= 95
    assert "too strongly dependent" in walks[0].summary()


def test_the_warning_names_the_bandwidth_that_would_end_it():
    noise = np.random.default_rng(0).normal(size=400)
    d = lfilter([1], [1, -0.9], noise)
    enough = int(re.search(r"bandwidth of (\d+)", dm_test(d).warnings[0])[1])
    assert [dm_test(d, bandwidth=m).too_dependent for m in (enough - 1, enough)] == [True, False]
    assert "No bandwidth" in dm_test(noise.cumsum()).warnings[0]


def test_other_warnings():
    assert "below the horizon" in dm_test(*LOSSES, horizon=5, bandwidth=4).warnings[-1]
    assert "only 10 observations" in dm_test(ERRORS[1][:10]).warnings[-1]
    assert dm_test(ERRORS[1][:10], diagnose=False).persistence is None


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ([[1, 2, 3]], {}, "Too few observations"),
        (LOSSES, {"horizon": 31}, "at least 62"),
        (LOSSES, {"horizon": 0}, "horizon must be"),
        (LOSSES, {"bandwidth": 61}, "at most 60"),
        (LOSSES, {"bandwidth": 30, "variance": "daniell"}, "at most 29"),
        (LOSSES, {"bandwidth": 3, "variance": "hln"}, "takes no bandwidth"),
        (LOSSES, {"variance": "parzen"}, "bartlett, daniell, hln"),
        (LOSSES, {"inference": "t"}, "fixed, normal"),
        (LOSSES, {"alternative": "larger"}, "two-sided"),
        (LOSSES, {"confidence": 95}, "between 0 and 1"),
        ([LOSSES[0], LOSSES[1][1:]], {}, "differ in length"),
        ([np.append(T, np.nan)], {}, "nan at index 60"),
        ([pd.Series(T), pd.Series(T, index=T)], {}, "different indexes"),
    ],
)
def test_bad_input_is_refused(series, options, message):
    with pytest.raises(InputError, match=message):
        dm_test(*series, **options)


def test_errors_in_place_of_losses_get_a_warning():
    assert "negative" in dm_test(*ERRORS[:2]).warnings[0]
    assert not any("negative" in text for text in dm_test(ERRORS[0]).warnings)


def test_dependence_is_judged_beyond_what_the_horizon_explains():
    noise = np.random.default_rng(0).normal(size=(60, 200))
    overlapping = lfilter(np.ones(12), [1], noise)[:, -120:]
    assert sum(dm_test(d, horizon=12).too_dependent for d in overlapping) <= 9
    assert sum(dm_test(d, horizon=1).too_dependent for d in overlapping) >= 57
    assert sum(dm_test(d, horizon=4).too_dependent for d in noise.cumsum(axis=1)) >= 57
