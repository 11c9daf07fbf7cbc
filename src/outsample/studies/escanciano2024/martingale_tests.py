"""The three martingale difference tests, as the study's experiments run them on one series."""

from collections.abc import Iterator, Sequence

import numpy as np

from outsample.inference.fixed_scheme import training_size
from outsample.inference.martingale import Design, MartingaleTests, MDHResult
from outsample.inference.portmanteau import portmanteau_test
from outsample.numerics.arrays import Array
from outsample.studies.escanciano2024.settings import Learners

#: A test's name, the test share and the p-value.
Outcome = tuple[str, float, float]
OUTCOME = ["test", "test_share", "pvalue"]


def learner_results(
    y: Array, learners: Learners, shares: Sequence[float]
) -> Iterator[tuple[str, float, MDHResult]]:
    """The OLS and Ridge tests at each test share."""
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
        yield "OLS", share, tests.run("ols", share)
        yield "Ridge", share, ridge


def learner_tests(y: Array, learners: Learners, shares: Sequence[float]) -> Iterator[Outcome]:
    """Their p-values."""
    for test, share, result in learner_results(y, learners, shares):
        yield test, share, result.pvalue


def portmanteau_tests(y: Array, shares: Sequence[float]) -> Iterator[Outcome]:
    """The automatic Portmanteau test on each test part."""
    for share in shares:
        yield "AP", share, portmanteau_test(y[training_size(y.size, share) :]).pvalue
