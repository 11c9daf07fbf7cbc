"""The martingale difference tests on exchange rates (section 4.3)."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.inference.fixed_scheme import training_size
from outsample.inference.martingale.lag_features import lag_features, lag_terms
from outsample.numerics.arrays import Array
from outsample.studies.escanciano2024.martingale_tests import (
    OUTCOME,
    learner_results,
    learner_tests,
    portmanteau_tests,
)
from outsample.studies.escanciano2024.settings import Learners, Rates


def apply_tests(prices: Data, rates: Rates, learners: Learners) -> pd.DataFrame:
    """The p-values of the three tests for the changes of each exchange rate."""
    rows = []
    for pair in prices.frame["pair"].unique():
        y = _changes(prices, pair, rates)
        outcomes = itertools.chain(
            learner_tests(y, learners, rates.test_shares), portmanteau_tests(y, rates.test_shares)
        )
        rows += [(pair, y.size, *outcome) for outcome in outcomes]
    return pd.DataFrame(rows, columns=["pair", "size", *OUTCOME])


def apply_tests_jointly(prices: Data, rates: Rates, learners: Learners) -> pd.DataFrame:
    """The same on the days that all rates share, with the ``products`` y·ŷ of each learner."""
    levels = prices.frame.pivot(index="time", columns="pair", values="price").dropna()
    rows = []
    for pair in levels:
        y = np.diff(levels[pair])[: rates.most_changes]
        for test, share, result in learner_results(y, learners, rates.test_shares):
            train = result.training_size
            centre = y[learners.lags : train].mean() if learners.demean else 0.0
            products = (y[train:] - centre) * result.predictions
            rows.append((pair, y.size, test, share, result.pvalue, products))
        outcomes = portmanteau_tests(y, rates.test_shares)
        rows += [(pair, y.size, *outcome, np.empty(0)) for outcome in outcomes]
    return pd.DataFrame(rows, columns=["pair", "size", *OUTCOME, "products"])


def apply_tests_with_linear(prices: Data, rates: Rates, learners: Learners) -> pd.DataFrame:
    """The same, and a test "Linear": Ridge on the lags alone, without powers or products."""
    linear = apply_tests_jointly(prices, rates, replace(learners, degree=1, interactions=False))
    linear = linear[linear["test"] == "Ridge"].assign(test="Linear")
    return pd.concat([apply_tests_jointly(prices, rates, learners), linear], ignore_index=True)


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
