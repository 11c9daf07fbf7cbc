import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter
from statsmodels.stats.multitest import multipletests

from outsample.inference import doubts
from outsample.inference.contest import AcrossSeries, OverTime
from outsample.inference.student import by_period, holm, mean_over_time

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


@pytest.mark.parametrize(
    ("nobs", "horizon", "df"), [(125, 1, 10), (120, 12, 6), (15, 1, 4), (40, 12, 3), (13, 12, 1)]
)
def test_the_cosine_test_equals_its_formula(nobs, horizon, df):
    x, t = noise(nobs) + 0.2, np.arange(nobs) + 0.5
    terms = [(2 / nobs) ** 0.5 * x @ np.cos(np.pi * j * t / nobs) for j in range(1, df + 1)]
    statistic = nobs**0.5 * x.mean() / np.mean(np.square(terms)) ** 0.5
    estimate = mean_over_time(x, horizon)
    assert (estimate.df, estimate.statistic) == (df, pytest.approx(statistic))
    assert estimate.pvalue == pytest.approx(2 * stats.t.sf(abs(statistic), df))


@pytest.mark.parametrize("root", [0, 0.5])
def test_the_standard_error_is_an_autoregression_s_and_the_level_holds(root):
    estimate = mean_over_time(lfilter([1], [1, -root], noise(2000, 250))[:, 50:], 1)
    true_error = 1 / (1 - root) / 200**0.5
    assert np.sqrt(np.mean(estimate.std_error**2)) == pytest.approx(true_error, rel=0.05)
    assert 0.035 < np.mean(estimate.pvalue < 0.05) < 0.07


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit):
    losses = noise(2, 50) ** 2 * [[1], [4]]
    for contest in (lambda x: OverTime(["a", "b"], x, 1), lambda x: AcrossSeries(["a", "b"], x)):
        plain, scaled = (contest(k * losses).duels("a", 0.05)["b"] for k in (1, unit))
        assert (scaled.pvalue, scaled.finding) == (pytest.approx(plain.pvalue), "worse")


def test_across_series_is_the_paired_t_test():
    losses = noise(2, 30)
    duel = AcrossSeries(["a", "b"], losses).duels("a", 0.05)["b"]
    expected = stats.ttest_rel(*losses)
    assert duel.pvalue == pytest.approx(expected.pvalue)
    assert duel.interval == pytest.approx(tuple(expected.confidence_interval()))


def test_holm_equals_statsmodels():
    pvalues = np.random.default_rng(0).uniform(size=(3, 7)) ** 3
    expected = [multipletests(row, method="holm")[1] for row in pvalues]
    assert holm(pvalues) == pytest.approx(np.array(expected))


def test_pooling_keeps_the_mean_and_makes_no_shock_of_a_thin_period():
    periods, x = np.array([3, 1, 2, 3, 2, 3]), noise(1, 6)
    assert by_period(x, periods).mean() == pytest.approx(x.mean())
    assert by_period(np.full((1, 6), 7.0), periods) == pytest.approx(7)
    assert by_period(x, np.tile([1, 2, 3], 2))[0] == pytest.approx(x.reshape(2, 3).mean(axis=0))


def test_persistence_is_told_from_overlap():
    x = noise(200, 170)
    overlap, lasting = lfilter(np.ones(6), [1], x)[:, 50:], lfilter([1], [1, -0.97], x)[:, 50:]
    assert np.mean([doubts.persists(one, 6) for one in overlap]) < 0.1
    assert np.mean([doubts.persists(one, 6) for one in lasting]) > 0.9


def test_rare_losses_are_a_doubt_only_if_they_go_against_the_winner():
    spikes = np.where(np.arange(40) % 20 == 7, 9.0, 0.0)
    assert doubts.hangs_on_rare_losses(1 - spikes)
    assert not doubts.hangs_on_rare_losses(1 + spikes)
    assert not doubts.hangs_on_rare_losses(np.tile(1 - spikes, 20))


def test_shared_shocks_are_seen_though_each_series_wanders():
    walks = noise(200, 31, 12).cumsum(axis=-1)
    assert np.mean([doubts.move_together(x[1:]) for x in walks]) < 0.1
    assert np.mean([doubts.move_together(x[1:] + x[0]) for x in walks]) > 0.95


def test_pooling_keeps_a_weighted_mean():
    periods, x, weights = np.array([3, 1, 2, 3, 2, 3]), noise(1, 6), np.arange(1.0, 7.0)
    for labels in (periods, np.arange(6)):
        pooled = by_period(x, labels, weights)
        assert pooled.mean() == pytest.approx(np.average(x[0], weights=weights))


def test_shared_shocks_are_judged_by_the_correlations_whatever_the_levels():
    rng, found = np.random.default_rng(0), []
    for series, periods in [(6, 20), (20, 6)] * 100:
        panel = rng.normal(size=(series, periods)) + 0.4 * rng.normal(size=periods)
        pairs = np.corrcoef(panel)[np.triu_indices(series, 1)]
        found.append(doubts.move_together(panel + 10 * rng.normal(size=(series, 1))))
        assert found[-1] == (pairs.sum() > 2 * np.sqrt(np.square(pairs).sum()))
    assert 0.1 < np.mean(found) < 0.9


@pytest.mark.parametrize(
    ("nobs", "pvalue", "warned"), [(31, 0.03, True), (31, 0.005, False), (32, 0.03, False)]
)
def test_only_a_narrow_result_in_a_short_sample_is_tentative(nobs, pvalue, warned):
    gains = np.tile([1.0, -1.0, 0.5, -0.5], 8)[:nobs] + 0.1 * noise(nobs)
    error = mean_over_time(gains, 1)
    gains += stats.t.isf(pvalue / 2, error.df) * error.std_error - gains.mean()
    duel = OverTime(["a", "b"], np.array([5 + gains, np.full(nobs, 5)]), 1).duels("a", 0.05)["b"]
    assert (duel.finding, duel.pvalue, duel.undefined) == ("better", pytest.approx(pvalue), None)
    assert duel.warnings == ((doubts.NARROW,) if warned else ())


@pytest.mark.parametrize("benchmark", ["a", "b"])
@pytest.mark.parametrize("wandering", [0, 1])
def test_a_quiet_spell_is_suspected_of_the_winner_alone(benchmark, wandering):
    x = noise(4, 200)
    errors, losses = x[:2].copy(), 5 + 0.1 * x[2:] - [[0], [0.5]]
    errors[wandering] = errors[wandering].cumsum()
    (duel,) = OverTime(["a", "b"], losses, 1, (errors, 1)).duels(benchmark, 0.05).values()
    assert duel.warnings == ((doubts.QUIET_SPELL,) if wandering else ())


def test_across_series_no_difference_is_no_doubt_and_a_tie_says_so():
    x = noise(2, 30)
    duels = AcrossSeries(["a", "b", "c"], x[[0, 1, 0]]).duels("a", 0.05)
    assert [duel.finding for duel in duels.values()] == ["no clear difference", "undefined"]
    assert duels["c"].undefined == "the two forecasts have identical losses"
