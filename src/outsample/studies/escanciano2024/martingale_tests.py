"""The martingale difference tests on simulated series (section 4.2) and exchange rates (4.3)."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.datasets.source import Data
from outsample.inference.fixed_scheme import training_size
from outsample.inference.lag_features import lag_features, lag_terms
from outsample.inference.martingale import Design, MartingaleTests
from outsample.inference.portmanteau import portmanteau_test
from outsample.seeding import generator, shard_sizes
from outsample.studies.escanciano2024.processes import PROCESSES, simulate
from outsample.studies.escanciano2024.settings import Draws, Learners, Rates, Series

#: A test's name, the test share and the p-value.
Outcome = tuple[str, float, float]
_OUTCOME = ["test", "test_share", "pvalue"]

#: Each reading of the sensitivity table, as its changes to the settings of the learners.
_READINGS: dict[str, dict[str, Any]] = {
    "As in Tables 2 and 3": {},
    "Unscaled regressors": {"standardise": False},
    "Penalties 0.1, 1 and 10": {"smallest_penalty": 0.1, "largest_penalty": 10, "penalty_count": 3},
    "Half of a block validates": {"validation_share": 0.5},
    "No interactions": {"interactions": False},
    "Demeaned": {"demean": True},
    "Demeaned, unscaled": {"demean": True, "standardise": False},
    "Demeaned, no interactions": {"demean": True, "interactions": False},
    "Demeaned, unscaled, no interactions": {
        "demean": True,
        "standardise": False,
        "interactions": False,
    },
}
_USUAL_GARCH = "Usual GARCH variance"


def simulate_learners(
    series: Series, learners: Learners, draws: Draws, shard: int, seed: int
) -> pd.DataFrame:
    """The p-values of the OLS and Ridge tests, a row for each replication and cell."""
    rows = [
        (process, size, *outcome)
        for process, size in itertools.product(PROCESSES, series.sample_sizes)
        for y in _draw(process, size, series, draws, shard, seed, "learners")
        for outcome in _learner_tests(y, learners, series.test_shares)
    ]
    return pd.DataFrame(rows, columns=["process", "size", *_OUTCOME])


def simulate_portmanteau(series: Series, draws: Draws, shard: int, seed: int) -> pd.DataFrame:
    """The same for the automatic Portmanteau test, which is cheap enough to run apart."""
    rows = [
        (process, size, *outcome)
        for process, size in itertools.product(PROCESSES, series.sample_sizes)
        for y in _draw(process, size, series, draws, shard, seed, "portmanteau")
        for outcome in _portmanteau_tests(y, series.test_shares)
    ]
    return pd.DataFrame(rows, columns=["process", "size", *_OUTCOME])


def simulate_readings(
    series: Series, learners: Learners, draws: Draws, shard: int, seed: int
) -> pd.DataFrame:
    """The OLS and Ridge tests under each reading, at the first sample size and test share.

    All readings see the same shocks.
    """
    size, shares = series.sample_sizes[0], series.test_shares[:1]
    usual = dataclasses.replace(series, garch_feedback="innovation")
    cases = [
        (reading, process, series, dataclasses.replace(learners, **changes))
        for reading, changes in _READINGS.items()
        for process in PROCESSES
    ] + [(_USUAL_GARCH, process, usual, learners) for process in PROCESSES if "GARCH" in process]
    rows = [
        (reading, process, size, *outcome)
        for reading, process, simulated, tuned in cases
        for y in _draw(process, size, simulated, draws, shard, seed, "readings")
        for outcome in _learner_tests(y, tuned, shares)
    ]
    return pd.DataFrame(rows, columns=["reading", "process", "size", *_OUTCOME])


def apply_tests(prices: Data, rates: Rates, learners: Learners) -> pd.DataFrame:
    """The p-values of the three tests for the changes of each exchange rate."""
    rows = []
    for pair in prices.frame["pair"].unique():
        y = _changes(prices, pair, rates)
        outcomes = itertools.chain(
            _learner_tests(y, learners, rates.test_shares), _portmanteau_tests(y, rates.test_shares)
        )
        rows += [(pair, y.size, *outcome) for outcome in outcomes]
    return pd.DataFrame(rows, columns=["pair", "size", *_OUTCOME])


def correlate(prices: Data, rates: Rates, learners: Learners) -> pd.DataFrame:
    """The correlation of GBP/USD's changes with each regressor, over the first test part.

    A regressor is y(t − ``lag``) to the ``power``, times y(t − ``partner``) unless that is 0.
    """
    y = _changes(prices, "GBP/USD", rates)
    train = training_size(y.size, rates.test_shares[0])
    shape = learners.lags, learners.degree, learners.interactions
    features = lag_features(y[train - learners.lags :], *shape)
    rows = [
        (term[-1], term.count(term[-1]), term[0] if term[0] != term[-1] else 0)
        for term in lag_terms(*shape)
    ]
    return pd.DataFrame(rows, columns=["lag", "power", "partner"]).assign(
        correlation=np.corrcoef(y[train:], features, rowvar=False)[0, 1:], nobs=y.size - train
    )


def _changes(prices: Data, pair: str, rates: Rates) -> Array:
    levels = prices.frame.loc[prices.frame["pair"] == pair, "price"].to_numpy()
    return np.diff(levels)[: rates.most_changes]


def _draw(
    process: str, size: int, series: Series, draws: Draws, shard: int, seed: int, purpose: str
) -> Array:
    """One series in each row."""
    rng = generator(seed, "escanciano2024", purpose, process, size, shard)
    count = shard_sizes(draws.replications, draws.shard_size)[shard]
    shocks = rng.standard_normal((series.burn_in + size, count))
    return simulate(process, shocks, series.garch_feedback)[series.burn_in :].T


def _learner_tests(y: Array, learners: Learners, shares: Sequence[float]) -> Iterator[Outcome]:
    grid = np.geomspace(learners.smallest_penalty, learners.largest_penalty, learners.penalty_count)
    design = Design(
        lags=learners.lags,
        degree=learners.degree,
        interactions=learners.interactions,
        demean=learners.demean,
        standardise=learners.standardise,
        penalties=tuple(grid),
        blocks=learners.blocks,
        validation_share=learners.validation_share,
    )
    tests = MartingaleTests(y, design)
    for share in shares:
        ridge = tests.run("ridge", share)  # first, since OLS reuses its cross products
        yield "OLS", share, tests.run("ols", share).pvalue
        yield "Ridge", share, ridge.pvalue


def _portmanteau_tests(y: Array, shares: Sequence[float]) -> Iterator[Outcome]:
    for share in shares:
        yield "AP", share, portmanteau_test(y[training_size(y.size, share) :]).pvalue
