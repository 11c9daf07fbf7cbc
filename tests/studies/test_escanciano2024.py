import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Lasso as ScikitLasso

from outsample.datasets import fx
from outsample.datasets.fetching import fetch
from outsample.datasets.source import Data
from outsample.inference.risk import risk_interval
from outsample.paths import PUBLISHED
from outsample.reporting.published import read_published
from outsample.studies.escanciano2024 import estimation_risk, settings
from outsample.studies.escanciano2024.exchange_rates import correlate
from outsample.studies.escanciano2024.labels import correlation_rows, split_label
from outsample.studies.escanciano2024.lasso import LazyNoise, NoisyCopies, lasso
from outsample.studies.escanciano2024.martingale_tests import portmanteau_tests
from outsample.studies.escanciano2024.processes import PROCESSES, simulate
from outsample.studies.escanciano2024.simulation_tables import table1, table2


class Dense:
    def __init__(self, columns):
        self.columns = columns

    def products(self, vector):
        return self.columns @ vector

    def take(self, indices):
        return self.columns[indices]


class Recorded(LazyNoise):
    """Lazy noise that keeps the columns taken, so that the whole matrix can be completed."""

    def __init__(self, length, count, rng):
        super().__init__(length, count, rng)
        self.columns = np.full((count, length), np.nan)

    def take(self, indices):
        self.columns[indices] = super().take(indices)
        return self.columns[indices]

    def complete(self):
        self.take(np.flatnonzero(np.isnan(self.columns[:, 0])))
        return self.columns


@pytest.mark.parametrize(("collinear", "penalty"), [(False, 0.14), (True, 0.14), (False, 0.04)])
def test_the_lazy_lasso_solves_the_design_that_its_columns_complete(collinear, penalty):
    rng = np.random.default_rng(0)
    known, noise = rng.standard_normal((5, 200)), Recorded(200, 600, rng)
    if collinear:
        known[1:] = known[0] + 0.1 * known[1:]
    y = [1, -1, 1, -1, 1] @ known + rng.standard_normal(200)
    ours = lasso(known, NoisyCopies(known[0], 0.1, noise) if collinear else noise, y, penalty)

    rest = noise.complete()
    x = np.vstack([known, known[0] + 0.1 * rest if collinear else rest]).T
    theirs = ScikitLasso(alpha=penalty, fit_intercept=False, tol=1e-12, max_iter=100_000).fit(x, y)
    np.testing.assert_allclose(ours, theirs.coef_, atol=1e-7)
    assert np.count_nonzero(ours[5:]) > 0
    assert stats.kstest(rest.ravel(), "norm").pvalue > 0.01


@pytest.mark.parametrize("design", [estimation_risk.FAST, estimation_risk.COLLINEAR])
def test_lazy_and_full_designs_give_the_same_distribution(design):
    rng, size, train, penalty = np.random.default_rng(1), 200, 100, 0.23
    truth = np.zeros(size)
    count = estimation_risk.sparsity(design, size)
    truth[:count] = (-1.0) ** np.arange(count)
    mixing = np.eye(size)
    if design == estimation_risk.COLLINEAR:
        mixing *= 0.1
        mixing[:, 0] = 1
    lasso_settings = settings.Lasso(
        sample_sizes=(1000,), test_shares=(0.5,), penalty_factor=1, spread=0.1, errors="normal"
    )
    lazy, full = [], []
    for _ in range(500):
        error = estimation_risk._estimation_error(design, size, train, penalty, lasso_settings, rng)
        lazy.append(estimation_risk.excess_risk(design, error, 0.1))
        x = mixing @ rng.standard_normal((size, train))
        y = truth @ x + rng.standard_normal(train)
        full.append(
            np.sum(((lasso(x[:count], Dense(x[count:]), y, penalty) - truth) @ mixing) ** 2)
        )
    assert stats.ks_2samp(lazy, full).pvalue > 0.01


def test_table1_counts_the_intervals_that_risk_interval_gives():
    rng, rows, covered = np.random.default_rng(2), [], []
    for design in ("Fast rates", "Multicollinearity") * 30:
        x = rng.standard_normal((100, 2))
        result = risk_interval(ScikitLasso(0.3), x, x[:, 0] + rng.standard_normal(100))
        rows.append((design, 100, 0.2, math.sqrt(20) * (result.risk - 1), result.losses.std()))
        covered.append(result.lower <= 1 <= result.upper)
    draws = pd.DataFrame(rows, columns=["design", "size", "test_share", "delta", "loss_deviation"])
    cells = {(cell.row, cell.column): cell.value for cell in table1(draws).cells}
    assert cells[("Fast rates", "π=0.25"), ("T=100", "0.05")] == np.mean(covered[::2]) < 1


@pytest.mark.parametrize("feedback", ["shock", "innovation"])
@pytest.mark.parametrize("process", PROCESSES)
def test_processes_follow_their_equations(process, feedback):
    shocks = np.random.default_rng(3).standard_normal(150)
    e, y = [0.0] * 4 + list(shocks), [0.0] * 4
    variance = 1.0
    for _ in range(3):
        variance = 0.1 + 0.7 * variance
    for t in range(4, len(e)):
        driver = e[t - 1] ** 2 * (variance if feedback == "innovation" else 1)
        variance = 0.1 + 0.2 * driver + 0.7 * variance
        bell = math.exp(-0.5 * y[-1] ** 2)
        linear = 0.58 * y[-1] + 0.1 * y[-2] + 0.06 * y[-3] + 0.02 * y[-4]
        equations = {
            "GARCH(1,1)": e[t] * math.sqrt(variance),
            "AR(1)-GARCH(1,1)": 0.3 * y[-1] + e[t] * math.sqrt(variance),
            "EXP(1)": 0.6 * y[-1] * bell + e[t],
            "NLMA": e[t - 1] * e[t - 2] * (1 + e[t] + e[t - 2]),
            "LOG(1)": 2 * math.log(1 + y[-1] ** 2) - 0.9 * y[-1] + e[t],
            "AR(4)-EXP(1)": 10 * bell + linear + e[t],
        }
        y.append(equations[process])
    np.testing.assert_allclose(simulate(process, shocks[:, None], feedback)[:, 0], y[4:], atol=1e-6)


def test_the_size_claim_is_not_met_by_a_test_that_over_rejects():
    uniform = (np.arange(3000) + 0.5) / 3000
    ols, ridge, ap = (
        pd.DataFrame({"test": test, "pvalue": pvalues}).assign(
            process="GARCH(1,1)", size=1000, test_share=0.5
        )
        for test, pvalues in [("OLS", uniform), ("Ridge", uniform / 2), ("AP", uniform)]
    )
    claims = table2(pd.concat([ols, ridge]), ap).claims
    assert [claim.verdict for claim in claims] == ["holds", "not reproduced"]


def test_the_portmanteau_rows_of_table4_equal_the_paper(mirror, tmp_path):
    source = fx.DATASETS[0].sources[0]
    rates = source.read({file.name: fetch(file, tmp_path) for file in source.files}).frame
    published = read_published(PUBLISHED / "escanciano2024" / "table4.csv")
    assert rates["pair"].nunique() == 6
    for pair, prices in rates.groupby("pair")["price"]:
        for _, share, pvalue in portmanteau_tests(np.diff(prices), (0.5, 0.2)):
            assert f"{pvalue:.3f}" == published[f"{split_label(share)} / AP", pair].text


def test_each_correlation_of_table6_has_the_right_label():
    prices = np.random.default_rng(4).standard_normal(101).cumsum()
    data = Data(pd.DataFrame({"pair": "GBP/USD", "price": prices}), "", "")
    learners = settings.Learners(
        lags=3,
        degree=4,
        interactions=True,
        demean=False,
        standardise=True,
        smallest_penalty=1,
        largest_penalty=1,
        penalty_count=1,
        blocks=2,
        validation_share=0.2,
    )
    table = correlate(data, settings.Rates(test_shares=(0.5,), most_changes=80), learners)
    values = table.set_index([correlation_rows(table), "lag"])["correlation"]
    y = pd.Series(np.diff(prices)[:80])
    assert values["y(t−k)", 1] == pytest.approx(y[40:].corr(y.shift(1)))
    assert values["y(t−k)³", 2] == pytest.approx(y[40:].corr(y.shift(2) ** 3))
    assert values["y(t−1)·y(t−k)", 3] == pytest.approx(y[40:].corr(y.shift(1) * y.shift(3)))
