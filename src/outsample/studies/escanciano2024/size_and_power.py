"""The martingale difference tests on simulated series (section 4.2)."""

import itertools
from collections.abc import Sequence

import pandas as pd

from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.escanciano2024.martingale_tests import (
    OUTCOME,
    learner_tests,
    portmanteau_tests,
)
from outsample.studies.escanciano2024.processes import PROCESSES, simulate
from outsample.studies.escanciano2024.settings import Learners, Series
from outsample.studies.settings import Draws


def simulate_learners(
    series: Series,
    learners: Learners,
    draws: Draws,
    shard: int,
    seed: int,
    processes: Sequence[str] = PROCESSES,
) -> pd.DataFrame:
    """The p-values of the OLS and Ridge tests, a row for each replication and cell."""
    rows = [
        (process, size, *outcome)
        for process, size in itertools.product(processes, series.sample_sizes)
        for y in draw(process, size, series, draws, shard, seed, "learners")
        for outcome in learner_tests(y, learners, series.test_shares)
    ]
    return pd.DataFrame(rows, columns=["process", "size", *OUTCOME])


def simulate_portmanteau(series: Series, draws: Draws, shard: int, seed: int) -> pd.DataFrame:
    """The same for the automatic Portmanteau test, which is cheap enough to run apart."""
    rows = [
        (process, size, *outcome)
        for process, size in itertools.product(PROCESSES, series.sample_sizes)
        for y in draw(process, size, series, draws, shard, seed, "portmanteau")
        for outcome in portmanteau_tests(y, series.test_shares)
    ]
    return pd.DataFrame(rows, columns=["process", "size", *OUTCOME])


def draw(
    process: str, size: int, series: Series, draws: Draws, shard: int, seed: int, purpose: str
) -> Array:
    """The shard's series, one in each row; each ``purpose`` has shocks of its own."""
    rng = generator(seed, "escanciano2024", purpose, process, size, shard)
    count = draws.in_shard(shard)
    shocks = rng.standard_normal((series.burn_in + size, count))
    return simulate(process, shocks, series.garch_feedback)[series.burn_in :].T
