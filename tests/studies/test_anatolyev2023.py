import importlib
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import chi2, norm

from outsample import BEKK, CAW, model_confidence_set, qlike_loss, stein_loss
from outsample.datasets.fetching import fetch
from outsample.datasets.realized_covariance import DATASETS
from outsample.datasets.source import Data
from outsample.inference.normal_residuals import residual_tests
from outsample.models.volatility.estimation import Stopping
from outsample.models.volatility.tuning import PENALTY_GRID
from outsample.paths import PUBLISHED
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.studies.anatolyev2023 import new_data, tables, variants
from outsample.studies.anatolyev2023.averages import SIZES, average
from outsample.studies.anatolyev2023.choices import ModelChoices
from outsample.studies.anatolyev2023.confidence_set import authors_pvalues
from outsample.studies.anatolyev2023.design import (
    LENGTHS,
    MODELS,
    Window,
    asset_set,
    set_count,
    windows,
)
from outsample.studies.anatolyev2023.experiment import covariances, evaluate_window, forecast
from outsample.studies.anatolyev2023.figures_over_time import figure4
from outsample.studies.anatolyev2023.half_years import half_width
from outsample.studies.anatolyev2023.manifest import STUDY
from outsample.studies.anatolyev2023.new_data import later_returns
from outsample.studies.anatolyev2023.new_data_exhibits import (
    table_later_covariances,
    table_new_data,
)
from outsample.studies.anatolyev2023.refitting import refit
from outsample.studies.anatolyev2023.residuals import decompose, tangent_residuals
from outsample.studies.anatolyev2023.scoring import score, vary_confidence_sets
from outsample.studies.anatolyev2023.settings import (
    ConfidenceSet,
    LaterCovariances,
    NewData,
    Refitting,
)

pytestmark = pytest.mark.xdist_group("anatolyev2023")

ORIGINAL, STAND_IN = DATASETS[0].sources
CONFIDENCE_SET = ConfidenceSet(level=0.05, statistic="range", block_size=3, replications=20)


@pytest.fixture(scope="module")
def currencies():
    return STAND_IN.read({})


@pytest.fixture(scope="module")
def offered(currencies):
    """What the rules offer the exhibits, for one pair of assets and five windows."""
    shard = forecast(currencies, 2, 0, (2, 3), Stopping(), seed=1)
    refits = refit(currencies, Refitting(assets=2, years=(5,)), Stopping())
    return {
        "refits": refits,
        "later_refits": refits,
        "later_covariances": later_covariances(0.1),
        "data": currencies,
        "shards": [shard],
        "runs": score([shard], CONFIDENCE_SET, seed=1),
        "variants": vary_confidence_sets(shard, CONFIDENCE_SET, seed=1),
        "residuals": decompose(currencies, 2, Stopping()),
        "confidence_set": CONFIDENCE_SET,
        "level": 0.01,
        "later": later_runs(1.0),
    }


def later_runs(behind, gain=0.0):
    """Runs on new data in which the full model lags, and the regularised one leads, by so much."""
    runs = pd.DataFrame(
        itertools.product(range(8, 26), range(2, 10), MODELS), columns=["test_period", "n", "model"]
    ).assign(draw=0, length=4, year=2020, converged=True)
    shift = runs["model"].map({"sCAW": 0, "dCAW": 0, "fCAW": behind, "rCAW": -gain})
    return runs.assign(qlike=shift + np.random.default_rng(0).normal(0, 0.3, len(runs)))


def later_covariances(behind, gain=0.0):
    runs = later_runs(10 * behind, 10 * gain).query("n <= 6")
    return runs.assign(stein=1 + runs["qlike"] / 10)


def test_the_design_has_33_asset_sets_and_70_windows():
    sets = {tuple(asset_set(n, draw, 1)) for n in SIZES for draw in range(set_count(n, 4))}
    assert len(sets) == 33
    assert [sum(w.length == length for w in windows()) for length in LENGTHS] == [*range(13, 6, -1)]
    assert Window(4, 1).slices(2242) == (slice(0, 504), slice(504, 630))
    assert Window(10, 13).slices(2242) == (slice(756, 2016), slice(2016, 2142))
    assert min(window.slices(2242)[0].start for window in windows()) == 0


def test_the_stored_losses_are_those_of_the_librarys_models(currencies):
    training, test = np.split(covariances(currencies, [0, 1, 2])[:200], [180])
    result = evaluate_window(training, test, Stopping())
    models = [CAW("scalar"), CAW("diagonal"), CAW("full"), CAW("regularized", validation=20)]
    for i, fit in enumerate(model.fit(training) for model in models):
        assert_allclose(result["stein"][i], stein_loss(test, fit.one_step(test)))
        assert_allclose(result["in_sample_stein"][i], stein_loss(training, fit.fitted).mean())
    assert tuple(PENALTY_GRID[i] for i in result["chosen"]) == fit.penalties
    scalar, diagonal, full, _ = result["stein"].mean(axis=1)
    assert_allclose(np.array(result["diagonal_path"])[::7, 0], [diagonal, scalar])
    assert_allclose(np.array(result["off_diagonal_path"])[::7, 0], [full, diagonal])
    assert result["off_diagonal_path"][0][1] == pytest.approx(result["frobenius"][2].mean())


def test_a_variant_with_the_papers_choices_is_the_paper_and_each_other_choice_tells(currencies):
    def shard(**choices):
        return variants.forecast(ModelChoices(**choices), currencies, 2, 0, (2,), Stopping(), 1)

    paper = shard()
    assert (paper["stein"] == forecast(currencies, 2, 0, (2,), Stopping(), 1)["stein"]).all()
    assert (shard(months_skipped=2)["dates"][:, 0] == paper["dates"][:, 6]).all()
    for choices in ({"likelihood": "Gaussian"}, {"tolerance_factor": 10**6}):
        assert (shard(**choices)["loglikelihood"] != paper["loglikelihood"]).any()
    assert (shard(validation_months=12)["stein"][:, :3] == paper["stein"][:, :3]).all()


def test_a_test_day_changes_no_loss_before_it(currencies):
    training, test = np.split(covariances(currencies, [0, 1])[:120], [100])
    shocked = test * np.where(np.arange(20) == 12, 3, 1)[:, None, None]
    before, after = (evaluate_window(training, each, Stopping()) for each in (test, shocked))
    assert (before["stein"][:, :12] == after["stein"][:, :12]).all()
    assert (before["stein"][:, 12:] != after["stein"][:, 12:]).all()


@pytest.mark.parametrize("exhibit", STUDY.exhibits, ids=lambda exhibit: exhibit.name)
def test_each_exhibit_says_its_size_and_has_a_cell_for_each_published_number(offered, exhibit):
    module, name = STUDY.source(exhibit).split(":")
    function = getattr(importlib.import_module(module), name)
    result = function(**{need: offered[need] for need in exhibit.needs})
    assert "windows" in result.size
    assert not any("nan" in claim.evidence.split() for claim in result.claims)
    path = PUBLISHED / STUDY.id / f"{exhibit.name}.csv"
    if path.exists():
        with_kind = {(key(c.row), key(c.column)) for c in result.cells if c.kind}
        assert set(read_published(path)) <= with_kind
    assert all(claim.verdict == "inconclusive" for claim in result.claims if claim.headline)


def test_ranks_sum_to_ten_and_what_was_not_run_says_so(offered):
    cells = tables.table1(offered["runs"]).cells
    ranks = [cell.value for cell in cells if (cell.row[1], cell.column) == ("2y", "n=2")]
    assert sum(ranks) == pytest.approx(10)
    assert {(cell.value, cell.note) for cell in cells if cell.column == "n=9"} == {
        (None, "not run")
    }
    assert not any(cell.comparable for cell in cells if cell.column == "all" and not cell.missing)


def test_a_known_rise_in_the_losses_is_measured_by_the_year(offered):
    shard = dict(offered["shards"][0])
    days = np.arange(shard["stein"].shape[-1])
    shard["stein"] = np.broadcast_to(1 + 0.1 * (days - days.mean()) / len(days), (5, 4, len(days)))
    assert figure4(offered["runs"], [shard]).cells[1].value == pytest.approx(20)


def test_standard_errors_match_the_spread_over_asset_sets():
    rng, means, errors = np.random.default_rng(0), [], []
    population = {n: rng.normal(size=count) for n, count in [(2, 45), (9, 10)]}
    runs = pd.DataFrame(
        itertools.product(population, range(4), [10], range(7, 14)),
        columns=["n", "draw", "length", "test_period"],
    )
    for _ in range(100):
        drawn = [rng.choice(effects, 4, replace=False) for effects in population.values()]
        mean = average(runs.assign(loss=np.repeat(drawn, 7)), "loss")
        means.append(mean.value)
        errors.append(mean.std_error)
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(np.std(means), rel=0.2)


def test_all_ten_assets_in_all_windows_have_no_sampling_error():
    runs = pd.DataFrame(map(vars, windows())).assign(n=10, draw=0, loss=np.arange(70.0))
    mean = average(runs, "loss", n=10)
    assert (mean.value, mean.std_error, mean.paper_std_error) == pytest.approx((34.5, 0, 0))
    assert average(runs[runs["test_period"] % 2 == 1], "loss", n=10).std_error > 0


@pytest.mark.parametrize(("statistic", "models"), [("max", 4), ("range", 2)])
def test_the_authors_confidence_set_is_the_usual_one_where_they_remove_alike(statistic, models):
    noise = lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=(models, 126)))
    losses = noise + 0.15 * np.arange(models)[:, None]
    settings = ConfidenceSet(level=0.05, statistic=statistic, block_size=20, replications=4000)
    usual = model_confidence_set(losses.T, statistic=statistic, block_size=20, reps=4000).pvalues
    found = authors_pvalues(losses[[*range(models), 1]], settings, np.random.default_rng(0))
    assert_allclose(found[:-1], list(usual.values()), atol=0.03)
    assert found[-1] == found[1] and 0.001 < found.min() < 0.9


def test_the_tangent_leaves_all_but_the_far_tail_and_touches_the_exact_curve(currencies):
    fit = CAW("scalar").fit(covariances(currencies, [0, 1])[:60])
    v, step = fit.degrees_of_freedom, np.array([-30, -0.01, 0, 0.01, 50, 100])
    squares = chi2.isf(1e-14, v - 1) + step
    observed = np.array([np.diag([1, square / v]) for square in squares])
    fit = replace(fit, observed=observed, fitted=np.broadcast_to(np.eye(2), observed.shape))
    tangent, exact = tangent_residuals(fit), fit.residuals()
    assert (tangent[:, :2] == exact[:, :2]).all() and (tangent[:2] == exact[:2]).all()
    slope = (exact[3, 2] - exact[1, 2]) / 0.02
    assert_allclose(tangent[2:, 2], norm.isf(1e-14) + slope * step[2:], rtol=1e-5)


def test_new_data_are_later_stocks_forecast_by_the_librarys_bekk():
    day = np.arange(14_500, 14_610 + 9 * 126, dtype=np.int32)  # 14,609 is the last day of 2009
    levels = np.exp(np.random.default_rng(0).normal(0, 0.01, (5, len(day))).cumsum(axis=1))
    rows = [
        (name, True, name == "ETF", day, y)
        for name, y in zip(["A", "B", "ETF"], levels, strict=False)
    ]
    rows += [("late", True, False, day[200:], levels[3, 200:]), ("peg", True, False, day, day**0)]
    columns = ["symbol", "in_m6", "is_etf", "day", "adjusted"]
    prices = Data(pd.DataFrame(rows, columns=columns), "simulated", "daily")
    returns = later_returns(prices)
    assert list(returns) == ["A", "B"] and str(returns.index[0].date()) == "2010-01-01"
    runs = new_data.forecast(prices, NewData(sizes=(2,), period_step=1), Stopping(), seed=1)
    values = returns[runs["assets"][0].split()].to_numpy()
    training, test = values[-126 * (runs["length"][0] + 1) : -126], values[-126:]
    for form, loss in zip(("scalar", "diagonal", "full"), runs["qlike"], strict=False):
        forecasts = BEKK(form, demean=False).fit(training).one_step(test)
        assert loss == pytest.approx(qlike_loss(test[:, :, None] * test[:, None], forecasts).mean())


def test_later_covariances_are_forecast_by_the_librarys_caw():
    data = DATASETS[1].sources[-1].read({})
    settings = LaterCovariances(sizes=(2,), asset_sets=1, period_step=12)
    runs = new_data.forecast_covariances(data, settings, Stopping(), seed=1)
    assert set(zip(runs["test_period"], runs["length"], strict=True)) == {
        (4, 4),
        (16, 4),
        (16, 6),
        (16, 8),
    }
    matrices = covariances(data, asset_set(2, 0, 1, among=6))
    training, test = matrices[8 * 18 : 16 * 18], matrices[16 * 18 : 17 * 18]
    loss = stein_loss(test, CAW("diagonal").fit(training).one_step(test)).mean()
    assert runs.query("length == 8 and model == 'dCAW'")["stein"].item() == pytest.approx(loss)


def test_the_later_stocks_are_covariances_in_the_papers_units(mirror, tmp_path):
    source = DATASETS[1].sources[0]
    data = source.read({file.name: fetch(file, tmp_path) for file in source.files})
    matrices = covariances(data, list(range(6)))
    assert len(matrices) == 2517 and np.linalg.eigvalsh(matrices).min() > 0
    assert (np.median(np.einsum("tii->ti", matrices), axis=0) > 0.1).all()


def test_each_refit_is_the_librarys_and_its_trend_that_of_the_papers_design(currencies, offered):
    matrices = covariances(currencies, [0, 1])
    training, later = matrices[2 * 18 : 12 * 18], matrices[12 * 18 : 17 * 18]
    losses = stein_loss(later, CAW("diagonal").fit(training).one_step(later))
    own = offered["refits"].query("origin == 72")
    assert list(own["month"]) == list(range(72, 102))
    assert_allclose(own["stein"], losses.reshape(30, 3).mean(axis=1))
    slope = np.polyfit(range(18), losses[:18] / losses[:18].mean(), 1)[0]
    assert_allclose(own["stein_trend"], 100 * 36 * slope)


def test_the_trial_on_covariances_sees_a_lag_and_a_gain_only_where_they_are():
    def verdicts(runs):
        return [effect.verdict for effect in table_later_covariances(runs).trial.effects]

    assert verdicts(later_covariances(0.05, gain=-0.02)) == ["holds"] * 3
    assert verdicts(later_covariances(-0.05, gain=0.05)) == ["fails"] * 3
    assert not table_later_covariances(later_covariances(0.05)).trial.obstacle
    assert table_later_covariances(later_covariances(0.05).query("n < 6")).trial.obstacle


def test_the_run_counts_in_the_erratum_are_those_that_the_printed_entries_fit():
    steps = {"table1": 0.5, "table2": 1, "table5": 0.5, "table6": 1}  # ranks may be shared
    printed = {name: read_published(PUBLISHED / STUDY.id / f"{name}.csv") for name in steps}

    def fits(n, years, count):
        return all(
            abs(round(entry.value * count / step) * step / count - entry.value) < 0.00551
            for name, step in steps.items()
            for (row, column), entry in printed[name].items()
            if column == f"n={n}" and row.endswith(f"{years}y")
        )

    design = {2: 52, 3: 44, 4: 36, 5: 28}
    odd = {(n, t) for n in range(2, 10) for t, count in design.items() if not fits(n, t, count)}
    found = {(9, 2): 78, (9, 3): 66, (9, 4): 54, (9, 5): 41, (2, 3): 42}
    found |= {(2, 2): 47, (3, 2): 50, (4, 2): 50, (5, 2): 50, (6, 2): 51}
    assert odd == set(found) and all(fits(*cell, count) for cell, count in found.items())


def test_the_trial_sees_a_lag_and_a_gain_only_where_they_are():
    def supported(runs):
        return [effect.margins[0] > 0 for effect in table_new_data(runs).trial.effects]

    assert supported(later_runs(1.0, gain=-0.1)) == [True, True, True]
    assert supported(later_runs(0.0, gain=0.5)) == [False, False, False]
    assert not table_new_data(later_runs(1.0)).trial.obstacle
    assert table_new_data(later_runs(1.0).query("n < 5")).trial.obstacle


@pytest.mark.parametrize(("root", "least"), [(0, 0.93), (0.3, 0.9)])
def test_the_interval_over_18_half_years_covers_the_mean(root, least):
    draws = lfilter([1], [1, -root], np.random.default_rng(0).normal(size=(1000, 30)))[:, 12:]
    assert least < np.mean([abs(y.mean()) < half_width(pd.Series(y)) for y in draws]) < 0.98


def test_the_scalar_model_gives_its_row_of_table_2_3(mirror, tmp_path):
    stocks = ORIGINAL.read({file.name: fetch(file, tmp_path) for file in ORIGINAL.files})
    matrices = covariances(stocks, list(range(10)))
    samples = [matrices[w.slices(len(matrices))[0]] for w in windows() if w.length == 10]
    tests = [residual_tests(CAW("scalar").fit(sample).residuals()).values() for sample in samples]
    rates = np.mean([[test.rejects(0.01) for test in own] for own in tests], axis=0)
    published = read_published(PUBLISHED / STUDY.id / "table3.csv")
    expected = [printed.value for (row, _), printed in published.items() if row == "sCAW"]
    assert_allclose(rates, expected, atol=5e-4)
